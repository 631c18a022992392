import { OPERATIONS } from "../program/arithmetic";
import type { Range } from "./plan";
import type { Atom, Sum } from "./symbolic";

/** The least and the greatest that a value can be. It may be wider than the truth. */
export type Interval = readonly [number, number];

export type Sizes = ReadonlyMap<string, number>;

const ANYTHING: Interval = [-Infinity, Infinity];

function corners(apply: (a: number, b: number) => number, a: Interval, b: Interval): Interval {
  const values = [apply(a[0], b[0]), apply(a[0], b[1]), apply(a[1], b[0]), apply(a[1], b[1])];
  return values.some(Number.isNaN) ? ANYTHING : [Math.min(...values), Math.max(...values)];
}

/** An unknown that has no size yet counts as 1. */
export function intervalOf(sum: Sum, indices: readonly Interval[], sizes: Sizes): Interval {
  let [low, high] = [sum.constant, sum.constant];
  for (const { factor, atoms } of sum.products) {
    let product: Interval = [factor, factor];
    for (const atom of atoms) product = corners(OPERATIONS["*"], product, ofAtom(atom, indices, sizes));
    low += product[0];
    high += product[1];
  }
  return [low, high];
}

function ofAtom(atom: Atom, indices: readonly Interval[], sizes: Sizes): Interval {
  if (atom.kind === "index") return indices[atom.depth] ?? ANYTHING;
  if (atom.kind === "unknown") return [sizes.get(atom.name) ?? 1, sizes.get(atom.name) ?? 1];
  if (atom.kind !== "operation") return ANYTHING;
  const { operator } = atom;
  const left = intervalOf(atom.left, indices, sizes);
  const right = intervalOf(atom.right, indices, sizes);
  if (operator === "scramble") return [0, right[1] - 1];
  if (operator === "log")
    return [-1, Math.floor(Math.log(Math.max(left[1], 1)) / Math.log(Math.max(right[0], 2)))];
  const exact = left[0] === left[1] && right[0] === right[1];
  if (exact || ["/", "pow", "min", "max", "<<", ">>"].includes(operator)) {
    return corners(OPERATIONS[operator], left, right);
  }
  if (operator === "%") return [0, Math.min(left[1], right[1] - 1)];
  if (operator === "&") return [0, Math.min(left[1], right[1])];
  return operator === "|" || operator === "^" ? [0, left[1] + right[1]] : [0, 1];
}

export function indexIntervals(loops: readonly Range[], sizes: Sizes): Interval[] {
  const indices: Interval[] = [];
  for (const { first, last, step } of loops) {
    const [from, to] = step.constant < 0 ? [last, first] : [first, last];
    const low = intervalOf(from, indices, sizes)[0];
    indices.push([low, Math.max(low, intervalOf(to, indices, sizes)[1])]);
  }
  return indices;
}
