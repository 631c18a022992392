import type { Scalar } from "../program/expression";
import { valueIn } from "./expressions";
import type { Block } from "./plan";
import type { Run } from "./run";
import type { Slot, Value } from "./state";
import { isReal } from "./survey";
import { choose, data, freshKey, number, numberIn, soleAtom, type Sum, unknown, ZERO } from "./symbolic";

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
  return (
    run.state.get(variable) ??
    givenValue(run, variable) ??
    initialValue(run, variable) ??
    standIn(run, variable, () => unknownValue(run, variable))
  );
}

export function assign(run: Run, variable: Scalar, value: Value): void {
  if (isReal(variable.type)) return;
  if (run.nest) return run.state.set(variable, value);
  const usable = value.sum.data ? unknownValue(run, variable) : value;
  run.state.set(variable, givenValue(run, variable) ?? usable);
}

export function givenValue(run: Run, variable: Scalar): Value | undefined {
  const given = variable.type.kind === "pointer" ? undefined : run.world.survey.given(variable.name);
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
  if (!variable.initial) return undefined;
  const { survey } = run.world;
  // Storing a stand-in first ends an initialiser that names its own variable.
  const key = standIn(run, variable, () => unknownValue(run, variable));
  if (initialising.has(variable)) return key;
  initialising.add(variable);
  const value = valueIn(run, variable.initial);
  initialising.delete(variable);
  return !value.sum.data && (run.fromEntry || !survey.isAssigned(variable)) ? value : undefined;
}

const initialising = new WeakSet<Scalar>();

function unknownValue(run: Run, { name, type, initial }: Scalar): Value {
  if (type.kind === "pointer") return newBlock(run, "unknown");
  return {
    sum: unknown(name, { hint: initial?.kind === "constant" ? hintOf(number(initial.value)) : undefined }),
  };
}

function hintOf(sum: Sum): number | undefined {
  const atom = soleAtom(sum);
  const value = atom?.kind === "unknown" ? atom.hint : numberIn(sum);
  return value !== undefined && value > 0 ? value : undefined;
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
  const value = choose(condition, then.sum, otherwise.sum);
  if (run.nest || then.sum.key === otherwise.sum.key || !name) return { block, sum: value };
  if (block) return value.data ? newBlock(run, "unknown") : { block, sum: value };
  const hint = Math.max(hintOf(then.sum) ?? 0, hintOf(otherwise.sum) ?? 0) || undefined;
  return { sum: unknown(name, { hint, fork: value.data ? undefined : { condition, value } }) };
}
