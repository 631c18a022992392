import { TRIPS } from "../program/annotations";
import type { Scalar } from "../program/expression";
import { arbitrary, capitalised, guessed, orArbitrary } from "./datum";
import { valueIn } from "./expressions";
import type { Block } from "./plan";
import { frameOf, type Run } from "./run";
import type { Slot, Value } from "./state";
import { isReal } from "./survey";
import {
  choose,
  connectiveIn,
  data,
  freshKey,
  isOpaque,
  leavesOf,
  minus,
  number,
  numberIn,
  soleAtom,
  type Sum,
  unknown,
  ZERO,
} from "./symbolic";

export function newBlock(run: Run, origin: Block["origin"], traits: Partial<Block> = {}): Value {
  return { sum: ZERO, block: { key: freshKey(), origin, position: run.world.blocksMade++, ...traits } };
}

export function standIn(run: Run, slot: Slot, make: () => Value): Value {
  const value = run.world.standIns.get(slot) ?? make();
  run.world.standIns.set(slot, value);
  return value;
}

export function read(run: Run, variable: Scalar): Value {
  if (isReal(variable.type)) return { sum: data(`\`${variable.name}\`, which is not an integer`) };
  const { survey } = run.world;
  // An annotation also overrides what a caller left in a global.
  const isInherited =
    survey.outlivesCalls(variable) && !survey.effectsOf(frameOf(run).routine.body).assigned.has(variable);
  return (
    (isInherited ? givenValue(run, variable) : undefined) ??
    run.state.get(variable) ??
    givenValue(run, variable) ??
    initialValue(run, variable) ??
    standIn(run, variable, () => unknownValue(run, variable))
  );
}

export function assign(run: Run, variable: Scalar, value: Value): void {
  if (isReal(variable.type)) return;
  if (run.nest) return run.state.set(variable, followable(run, variable, value));
  const usable = value.sum.data ? unknownValue(run, variable) : value;
  run.state.set(variable, givenValue(run, variable) ?? usable);
}

/** Inside a nest, an integer that cannot be computed is left to a model. A count of trips gets a default. */
export function followable(run: Run, variable: Scalar, value: Value): Value {
  if (!isOpaque(value.sum) || connectiveIn(value.sum)) return value;
  if (variable.type.kind === "pointer" && !value.block) return value;
  const given = value.block ? undefined : givenValue(run, variable);
  if (given) return given;
  if (TRIPS.test(variable.name)) return standIn(run, variable, () => unknownValue(run, variable));
  const label = variable.storage === "hidden" ? undefined : `\`${variable.name}\``;
  const sum = value.block
    ? guessed(ZERO, "a pointer", `\`${variable.name}\` is assumed to point to the start of its array.`)
    : orArbitrary(value.sum, run.loops.length, label);
  return { block: value.block, sum };
}

const TYPICAL_TRIPS = 10;

export function givenValue(run: Run, variable: Scalar): Value | undefined {
  const given =
    variable.type.kind === "pointer"
      ? undefined
      : run.world.survey.given(variable.name, frameOf(run).routine);
  return given === undefined ? undefined : { sum: number(given) };
}

/** The variable now holds something that cannot be followed, for the reason given. */
export function forget(run: Run, variable: Scalar, why: string): void {
  assign(run, variable, { sum: data(`\`${variable.name}\`, which ${why}`) });
}

/** Code that is not followed may have changed it, so a known size becomes a stated assumption. */
export function doubt(run: Run, variable: Scalar): void {
  const { block, sum } = read(run, variable);
  const hint = block || run.nest ? undefined : hintOf(sum);
  if (hint) assign(run, variable, { sum: unknown(variable.name, { hint }) });
}

function initialValue(run: Run, variable: Scalar): Value | undefined {
  const { survey } = run.world;
  const initial = variable.initial ?? survey.program.initials?.get(variable);
  if (!initial) return undefined;
  // Storing a stand-in first ends an initialiser that names its own variable.
  const key = standIn(run, variable, () => unknownValue(run, variable));
  if (initialising.has(variable)) return key;
  initialising.add(variable);
  const value = valueIn(run, initial);
  initialising.delete(variable);
  return !value.sum.data && (run.fromEntry || !survey.isAssigned(variable)) ? value : undefined;
}

const initialising = new WeakSet<Scalar>();

function unknownValue(run: Run, { name, type, initial }: Scalar): Value {
  if (type.kind === "pointer") return newBlock(run, "unknown");
  const loop = TRIPS.exec(name)?.[1];
  if (loop) {
    const sentence = (trips: number): string => `${capitalised(loop)} is assumed to run ${trips} times.`;
    return { sum: unknown(name, { model: { typical: TYPICAL_TRIPS, sentence } }) };
  }
  return {
    sum: unknown(name, { hint: initial?.kind === "constant" ? hintOf(number(initial.value)) : undefined }),
  };
}

function hintOf(sum: Sum): number | undefined {
  const atom = soleAtom(sum);
  const value = atom?.kind === "unknown" ? atom.hint : numberIn(sum);
  return value !== undefined && value > 0 ? value : undefined;
}

/** Data picks one of two values. A step is taken to be made; a search, as for a pivot, may end anywhere. */
function eitherOf(run: Run, slot: Slot, then: Value, otherwise: Value): Sum {
  const label = typeof slot === "string" ? "a choice on data" : `\`${slot.name}\``;
  const gap = minus(then.sum, otherwise.sum);
  if (isOpaque(gap) && then.block) return gap;
  const isSearch = isOpaque(gap) || leavesOf(gap).some(({ kind }) => kind === "carried");
  if (isSearch && !then.block) return arbitrary(label, run.loops.length);
  const changed = run.state.get(slot)?.sum.key === then.sum.key ? otherwise : then;
  const claim = typeof slot === "string" ? "give its first value" : "change whenever data may change it";
  return guessed(changed.sum, label, `${capitalised(label)} is assumed to ${claim}.`);
}

/** What a slot holds where two arms meet. An arm that leaves it unset has no say. */
export function join(
  run: Run,
  slot: Slot,
  condition: Sum,
  then?: Value,
  otherwise?: Value,
): Value | undefined {
  if (typeof slot !== "string" && !(then && otherwise)) {
    const initial = initialValue(run, slot);
    [then, otherwise] = [then ?? initial, otherwise ?? initial];
  }
  if (!then || !otherwise) return then ?? otherwise;
  const name = typeof slot === "string" ? undefined : slot.name;
  if (then.block !== otherwise.block) {
    if (!then.block && then.sum.key === "0") return otherwise;
    if (!otherwise.block && otherwise.sum.key === "0") return then;
    if (!run.nest) return newBlock(run, "unknown");
    return { sum: data(`${name ? `\`${name}\`` : "a pointer"}, which can point into either of two arrays`) };
  }
  const { block } = then;
  if (run.nest && condition.data && then.sum.key !== otherwise.sum.key) {
    return { block, sum: eitherOf(run, slot, then, otherwise) };
  }
  const value = choose(condition, then.sum, otherwise.sum);
  if (run.nest || then.sum.key === otherwise.sum.key || !name) return { block, sum: value };
  if (block) return value.data ? newBlock(run, "unknown") : { block, sum: value };
  const hint = Math.max(hintOf(then.sum) ?? 0, hintOf(otherwise.sum) ?? 0) || undefined;
  return { sum: unknown(name, { hint, fork: value.data ? undefined : { condition, value } }) };
}
