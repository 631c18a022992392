import { indexIntervals, type Interval, intervalOf, type Sizes } from "./intervals";
import type { PlanAccess, PlanLoop } from "./plan";
import { leavesOf, leavesOfAtom, type Product, type Sum, unknownsIn } from "./symbolic";

/** The default for an extent. It is no power of two. */
export const EXTENT = 1000;

export interface Use {
  readonly access: PlanAccess;
  readonly loops: readonly PlanLoop[];
}

export const namesIn = (sum: Sum): string[] => unknownsIn(sum).map(({ name }) => name);
export const moves = ({ atoms }: Product): boolean =>
  atoms.some((a) => leavesOfAtom(a).some((l) => l.kind === "index"));
export const factorsOf = ({ atoms }: Product): string[] =>
  atoms.flatMap((a) => (a.kind === "unknown" ? [a.name] : []));

export function reach(sum: Sum, { loops }: Use, sizes: Sizes): Interval {
  return intervalOf(sum, indexIntervals(loops, sizes), sizes);
}

/** The unknowns that a value rests on, through the bounds of its indices too. */
export function namesBehind(sum: Sum, loops: readonly PlanLoop[]): Set<string> {
  const names = new Set<string>();
  const depths = new Set<number>();
  const take = (each: Sum): void => {
    for (const leaf of leavesOf(each)) {
      if (leaf.kind === "unknown") names.add(leaf.name);
      if (leaf.kind === "index") depths.add(leaf.depth);
    }
  };
  take(sum);
  for (const { depth, first, last } of loops.toReversed()) if (depths.has(depth)) [first, last].forEach(take);
  return names;
}

export const isPowerOfTwo = (value: number): boolean => value > 4 && Number.isInteger(Math.log2(value));
