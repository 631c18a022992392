import { OPPOSITES } from "../program/arithmetic";
import type { Scalar } from "../program/expression";
import { CERTAIN, scaledMean } from "./chance";
import { arbitrary, guessed, withoutGuesses } from "./datum";
import { indexAfter, isAtLeastZero, type Iteration, totalBefore } from "./iteration";
import type { Run } from "./run";
import { read } from "./scalars";
import type { Changes, Value } from "./state";
import * as sums from "./symbolic";
import { atIndex, type Carried, data, minus, ONE, operate, solved, type Sum, times } from "./symbolic";

/** A scalar that a loop's body assigns. */
export interface Recurrence {
  readonly variable: Scalar;
  readonly atom: Carried;
  /** Its value before the loop. */
  readonly before: Value;
  /** Nothing had set it, so the program cannot be relying on `before`. */
  readonly unset: boolean;
}

/** Gives the scalar a placeholder for the value with which an iteration starts. */
export function openRecurrence(run: Run, variable: Scalar): Recurrence {
  const unset = !run.state.get(variable) && !run.world.survey.outlivesCalls(variable);
  const before = read(run, variable);
  const atom: Carried = { kind: "carried", key: sums.freshKey() };
  run.state.set(variable, { block: before.block, sum: sums.ofAtom(atom) });
  return { variable, atom, before, unset };
}

const irregular = ({ name }: Scalar): Sum => data(`\`${name}\`, which changes in no regular way`);

/** Finds a closed form for each placeholder, from what one iteration leaves in its variable. */
export function solveRecurrences(all: readonly Recurrence[], changes: Changes, iteration: Iteration): void {
  const byAtom = new Map<sums.Atom, Recurrence>(all.map((each) => [each.atom, each]));
  const visited = new Set<Recurrence>();
  const solve = (recurrence: Recurrence): void => {
    if (visited.has(recurrence)) return;
    visited.add(recurrence);
    const { variable, atom, before } = recurrence;
    const after = changes.get(variable) ?? before;
    const source = sums.soleAtom(after.sum);
    if (before.block && after.block && after.block !== before.block && source && byAtom.has(source)) {
      atom.solution = before.sum;
      atom.assumption = `\`${variable.name}\` is assumed to point to the same array in every iteration.`;
      return;
    }
    for (const leaf of sums.leavesOf(after.sum)) {
      const needed = byAtom.get(leaf);
      if (needed) solve(needed);
    }
    const next = solved(after.sum);
    const circular = sums.leavesOf(next).some((leaf) => leaf !== atom && byAtom.has(leaf));
    const solvable = !circular && !sums.isOpaque(next) && after.block === before.block;
    const solution =
      solvable && (closedForm(recurrence, next, iteration) ?? evenForm(recurrence, next, iteration));
    if (solution) atom.solution = solution;
    else if (variable.type.kind === "pointer") atom.solution = irregular(variable);
    else atom.solution = arbitrary(`\`${variable.name}\``, iteration.depth + 1);
  };
  all.forEach(solve);
}

/** Drops a test of the counter that only stops it, as the test of a `while` does. */
function whileRunning(next: Sum, counter: Carried): Sum {
  const [a, b] = [ONE, sums.ZERO].map((outcome) =>
    sums.replace(
      next,
      () => undefined,
      (test) =>
        test.operator in OPPOSITES && sums.leavesOfAtom(test).includes(counter) ? outcome : undefined,
    ),
  );
  return sums.soleAtom(a) === counter ? b : sums.soleAtom(b) === counter ? a : next;
}

/** Models a counter whose steps depend on data, or add up to no closed form. */
function evenForm({ variable, atom, before }: Recurrence, next: Sum, iteration: Iteration): Sum | undefined {
  const powers = sums.powersOf(whileRunning(withoutGuesses(next), atom), (each) => each === atom);
  if (powers?.length !== 2 || powers[1].key !== "1") return undefined;
  // The trips of an inner loop are a polynomial, once they are taken not to be negative.
  const step = sums.replace(
    powers[0],
    () => undefined,
    ({ operator, left, right }) => (operator === "max" && right.key === "0" ? left : undefined),
  );
  const { depth, trips } = iteration;
  const middle = indexAfter(iteration, operate("/", trips, sums.number(2)));
  const mean = scaledMean(step);
  const amount = mean ?? step;
  const sum = totalBefore(amount, iteration) ?? totalBefore(atIndex(amount, depth, middle), iteration);
  const total = sum && mean ? operate("/", sum, sums.number(CERTAIN)) : sum;
  const label = `\`${variable.name}\``;
  return total && guessed(sums.plus(before.sum, total), label, `${label} is assumed to advance evenly.`);
}

function closedForm({ atom, before, unset }: Recurrence, next: Sum, iteration: Iteration): Sum | undefined {
  const { depth, first, step } = iteration;
  const counter = sums.index(depth);
  const done = operate("/", minus(counter, first), step);
  const steady = (sum: Sum): boolean => !sums.leavesOf(sum).some((l) => l === atom || sums.isIndex(l, depth));
  const sole = sums.soleAtom(next);
  if (sole?.kind === "operation" && sums.soleAtom(sole.left) === atom && steady(sole.right)) {
    if (sole.operator === "/") return operate("/", before.sum, operate("pow", sole.right, done));
    if (sole.operator === ">>") return operate(">>", before.sum, times(sole.right, done));
  }
  const powers = sums.powersOf(next, (each) => each === atom);
  if (powers?.length === 1 && !unset) {
    return sums.choose(operate("==", counter, first), before.sum, atIndex(next, depth, minus(counter, step)));
  }
  if (powers?.length !== 2) return undefined;
  const [increment, ratio] = powers;
  if (ratio.key === "1") {
    const total = totalBefore(increment, iteration);
    return total && sums.plus(before.sum, total);
  }
  return increment.key === "0" && steady(ratio) ? times(before.sum, operate("pow", ratio, done)) : undefined;
}

/** What the scalar holds when the loop has run to its end. */
export function finalValue(run: Run, recurrence: Recurrence, after: Value, iteration: Iteration): Value {
  const { variable, atom, before, unset } = recurrence;
  const { depth, trips } = iteration;
  if (atom.assumption) return before;
  if (sums.leavesOf(after.sum).includes(atom) && atom.solution) {
    return { block: after.block, sum: atIndex(atom.solution, depth, indexAfter(iteration, trips)) };
  }
  const last = atIndex(solved(after.sum), depth, indexAfter(iteration, minus(trips, ONE)));
  if (unset || trips.data || isAtLeastZero(minus(trips, ONE), run.loops))
    return { block: after.block, sum: last };
  if (trips.key === "0") return before;
  if (after.block !== before.block) return { sum: irregular(variable) };
  return { block: after.block, sum: sums.choose(trips, last, before.sum) };
}
