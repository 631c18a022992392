import type { Span } from "../program/span";
import { exitNotTaken, type Plan, weightOf } from "./plan";
import { capture, emit, type Exits, NO_EXITS, onLine, remark, type Run } from "./run";
import { join } from "./scalars";
import type { Changes } from "./state";
import { not, numberIn, operate, settle, type Sum, varies, ZERO } from "./symbolic";

interface Fork {
  readonly condition: Sum;
  readonly span: Span;
  readonly then?: () => Exits;
  readonly otherwise: () => Exits;
  /** In place of `then`: jumps taken earlier, one of which `condition` says was taken. */
  readonly jumps?: Exits;
}

interface Arm {
  readonly plan: Plan;
  readonly changes: Changes;
  readonly exits: Exits;
}

/** Runs both arms, emits their guard, and joins what they leave behind. */
export function branch(run: Run, fork: Fork): Exits {
  const runThen = fork.then ?? (() => fork.jumps ?? NO_EXITS);
  const known = numberIn(fork.condition);
  if (known !== undefined) return known ? runThen() : fork.otherwise();
  const then = tryArm(run, runThen);
  const otherwise = tryArm(run, fork.otherwise);
  const condition = run.nest ? guard(run, fork, then, otherwise) : fork.condition;

  const settled = numberIn(condition);
  if (settled !== undefined) {
    const arm = settled ? then : otherwise;
    for (const [slot, value] of arm.changes) run.state.set(slot, value);
    return arm.exits;
  }
  for (const slot of new Set([...then.changes.keys(), ...otherwise.changes.keys()])) {
    const [a, b] = [then, otherwise].map(({ changes }) =>
      changes.has(slot) ? changes.get(slot) : run.state.get(slot),
    );
    run.state.set(slot, join(run, slot, condition, a, b));
  }
  return joinExits(condition, then.exits, otherwise.exits, fork.jumps !== undefined);
}

function tryArm(run: Run, action: () => Exits): Arm {
  let exits = NO_EXITS;
  let plan: Plan = [];
  const changes = run.state.attempt(() => (plan = capture(run, () => (exits = action()))));
  return { plan, changes, exits };
}

/** Emits the guard. Returns its condition, with an outcome picked for whatever depends on data. */
function guard(run: Run, { condition, span }: Fork, then: Arm, otherwise: Arm): Sum {
  const [thenLeaves, otherwiseLeaves] = [then, otherwise].map(({ exits }) =>
    [...exits.keys()].some((target) => target.depth < run.loops.length),
  );
  const [thenWeight, otherwiseWeight] = [weightOf(then.plan), weightOf(otherwise.plan)];
  const leaves = thenLeaves !== otherwiseLeaves;
  if (!leaves && thenWeight + otherwiseWeight === 0) {
    emit(run, [...then.plan, ...otherwise.plan]);
    return condition;
  }
  const holds = leaves ? otherwiseLeaves : thenWeight >= otherwiseWeight;
  const sentence = leaves
    ? exitNotTaken(run.world.survey.lineOf(span))
    : `The condition ${onLine(run, span)} is assumed to be ${holds}.`;
  const settled = settle(condition, holds, (part) => part.data !== undefined || (leaves && !varies(part)));
  if (settled !== condition && run.nest) {
    run.nest.guessed = true;
    remark(run, "assumption", sentence);
  }
  const fallback = { holds, sentence };
  emit(run, [{ kind: "guard", condition: settled, then: then.plan, otherwise: otherwise.plan, fallback }]);
  return settled;
}

function joinExits(condition: Sum, then: Exits, otherwise: Exits, thenImplies: boolean): Exits {
  const joined = new Map([...otherwise, ...then]);
  for (const [target, { span }] of joined) {
    const a = then.get(target)?.condition ?? ZERO;
    const b = otherwise.get(target)?.condition ?? ZERO;
    if (a.key === b.key) continue;
    const viaThen = thenImplies ? a : operate("&&", condition, a);
    const covered = viaThen.key === operate("!=", condition, ZERO).key;
    const viaOtherwise = covered ? b : operate("&&", not(condition), b);
    joined.set(target, { condition: operate("||", viaThen, viaOtherwise), span });
  }
  return joined;
}
