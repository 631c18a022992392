// Imported apart from the rest of the laboratory, which is too large for a hover to load.
import type { CacheLevel, Machine } from "../cache/machine";
import { randomSweepMissShare, virtualSweepMissShare } from "../designs/page-placement/conflict-model";

export const USUAL_PAGE_BYTES = 4096;
const LEAST_SPREAD = 0.05;

/** The shares of its visits to a level that a repeated sweep misses, with pages in order and placed at random. */
export interface PageSpread {
  readonly level: CacheLevel;
  readonly ordered: number;
  readonly random: number;
}

/** The outer level that so much data nearly fills, if the placement of its pages matters there. */
export function pageSpreadOf(
  bytes: number,
  { levels, pageBytes = USUAL_PAGE_BYTES }: Machine,
): PageSpread | undefined {
  return levels
    .slice(1)
    .map((level) => ({
      level,
      ordered: virtualSweepMissShare(bytes, level),
      random: randomSweepMissShare(bytes, level, pageBytes),
    }))
    .find(({ ordered, random }) => random - ordered >= LEAST_SPREAD);
}
