import type { Loop } from "../program/program";
import type { Range } from "./plan";
import * as sums from "./symbolic";
import {
  atIndex,
  isIndex,
  minus,
  number,
  numberIn,
  ONE,
  operate,
  plus,
  type Sum,
  times,
  ZERO,
} from "./symbolic";

/** How a loop runs. Its range is that of the kernel's index, which need not be the source's. */
export interface Iteration extends Range {
  readonly depth: number;
  readonly trips: Sum;
  /** The source's index, in terms of the kernel's. */
  readonly value: Sum;
}

export function iterationOf(
  progression: Loop["progression"],
  written: Range,
  outer: readonly Range[],
): Iteration {
  const { first, last, step } = written;
  const depth = outer.length;
  const counter = sums.index(depth);
  const atLeastZero = (sum: Sum): Sum => (isAtLeastZero(sum, outer) ? sum : operate("max", sum, ZERO));
  const counted = (trips: Sum, value: Sum): Iteration => {
    return { depth, first: ZERO, last: minus(trips, ONE), step: ONE, trips, value };
  };
  if (progression === "add") {
    const trips = atLeastZero(operate("/", plus(minus(last, first), step), step));
    if (sums.varies(step)) return counted(trips, plus(first, times(counter, step)));
    return { ...written, depth, trips, value: counter };
  }
  const power = operate("pow", step, counter);
  const multiplies = progression === "multiply";
  const ratio = multiplies ? operate("/", last, first) : operate("/", first, last);
  return counted(plus(operate("log", ratio, step), ONE), operate(multiplies ? "*" : "/", first, power));
}

/** The kernel's index after so many trips. */
export const indexAfter = ({ first, step }: Range, trips: Sum): Sum => plus(first, times(trips, step));

/** Proves it from the loops' bounds. Unknown sizes count as large. */
export function isAtLeastZero(sum: Sum, loops: readonly Range[]): boolean {
  let least = sum;
  for (let depth = loops.length - 1; depth >= 0; depth--) {
    const powers = sums.powersOf(least, (atom) => isIndex(atom, depth));
    if (powers?.length === 1) continue;
    const { first, last, step } = loops[depth];
    const direction = powers?.length === 2 ? numberIn(times(powers[1], step)) : undefined;
    if (direction === undefined) return false;
    least = atIndex(least, depth, direction > 0 ? first : last);
  }
  if (least.products.length === 0) return least.constant >= 0;
  return least.products.every(({ factor, atoms }) => factor > 0 && atoms.every((a) => a.kind === "unknown"));
}

/** The total of `amount` over the iterations before the current one. */
export function totalBefore(amount: Sum, iteration: Iteration): Sum | undefined {
  const { depth, first, step } = iteration;
  const counter = sums.index(depth);
  const powers = sums.powersOf(atIndex(amount, depth, indexAfter(iteration, counter)), (a) =>
    isIndex(a, depth),
  );
  if (!powers || powers.length > 3) return undefined;
  const distance = minus(counter, first);
  const done = operate("/", distance, step);
  const pairs = times(done, minus(done, ONE));
  const [each, linear = ZERO, square = ZERO] = powers;
  return [
    operate("/", times(each, distance), step),
    operate("/", times(linear, pairs), number(2)),
    operate("/", times(square, times(pairs, minus(plus(done, done), ONE))), number(6)),
  ].reduce((total, part, power) => ((powers[power] ?? ZERO).key === "0" ? total : plus(total, part)), ZERO);
}

/** Whether a condition holds in any iteration up to the index `end`, if that has a closed form. */
export function holdsBy(condition: Sum, iteration: Iteration, end: Sum): Sum | undefined {
  const { depth, first, step } = iteration;
  const moves = (sum: Sum): boolean => sums.leavesOf(sum).some((leaf) => isIndex(leaf, depth));
  if (!moves(condition)) return condition;
  const atom = sums.soleAtom(condition);
  if (atom?.kind !== "operation") return undefined;
  const { operator, left, right } = atom;
  if (operator === "||" || (operator === "&&" && !(moves(left) && moves(right)))) {
    const [a, b] = [holdsBy(left, iteration, end), holdsBy(right, iteration, end)];
    return a && b && operate(operator, a, b);
  }
  const gap = minus(left, right);
  const powers = sums.powersOf(gap, (each) => isIndex(each, depth));
  if (powers?.length !== 2) return undefined;
  if (["<", "<=", ">", ">=", "!="].includes(operator)) {
    return operate("||", atIndex(condition, depth, first), atIndex(condition, depth, end));
  }
  if (operator !== "==") return undefined;
  const [atFirst, atEnd] = [atIndex(gap, depth, first), atIndex(gap, depth, end)];
  const lands = sums.not(operate("%", atFirst, times(powers[1], step)));
  return operate("&&", operate("<=", times(atFirst, atEnd), ZERO), lands);
}
