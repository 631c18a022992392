import { ratio } from "../parts/lines";
import type { Values } from "./parameters";

/** Counts, or rates per instruction. Those of L1 are for both of its caches. */
export interface Misses {
  readonly l1: number;
  readonly l2: number;
}

/** Cycles for a miss at each level. */
export interface Penalties {
  readonly l1: number;
  readonly l2: number;
}

const SLOWDOWN_PER_DOUBLING = 1.1;
const FASTEST_BYTES = 128 * 1024;

/** Kessler 1991, 5.5.3, 5.6.3 and Equation 5.2. */
export function penaltiesOf({ L2, hitCycles, slowdown, missCycles, bytesPerCycle }: Values): Penalties {
  const ofSize = slowdown === "size" || slowdown === "both" ? Math.log2(L2.bytes / FASTEST_BYTES) : 0;
  const ofWays = slowdown === "ways" || slowdown === "both" ? Math.log2(L2.ways) : 0;
  return {
    l1: hitCycles * SLOWDOWN_PER_DOUBLING ** (Math.max(0, ofSize) + ofWays),
    l2: missCycles + ratio(L2.lineBytes, bytesPerCycle),
  };
}

/** Equation 2.2: write-backs are free, and misses never overlap. */
export const stallCyclesOf = (misses: Misses, penalties: Penalties): number =>
  misses.l1 * penalties.l1 + misses.l2 * penalties.l2;

export const missReduction = (before: number, after: number): number => ratio(before - after, before);

/** The extra L2 hit time that would cancel a gain. It is Equation 5.1, unless inclusion has added L1 misses. */
export const breakEvenCycles = (before: Misses, after: Misses, penalties: Penalties): number =>
  ratio(stallCyclesOf(before, penalties) - stallCyclesOf(after, penalties), after.l1);
