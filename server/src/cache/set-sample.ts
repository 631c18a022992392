import { linesOf, type CacheLevel } from "./machine";

/** One set in `factor` is simulated, from `firstLevel` on. See engine/sample.ts for which. */
export interface SetSample {
  readonly firstLevel: number;
  readonly factor: number;
  /** Sets are kept or dropped in blocks of this size: the longest line of any level. */
  readonly granuleBytes: number;
  /** The choice repeats after this many groups of `factor` granules. */
  readonly period: number;
}

/** Smaller levels are cheap enough to simulate whole. */
const LARGE_LINES = 40_000;
const SAMPLE_LINES = 16_384;
const MIN_PERIOD = 32;
const MAX_PERIOD = 1024;

/** Kessler's Theorem 4.1: address bits can choose a sample only if they are index bits at every level. */
export function areIndexBits(levels: readonly CacheLevel[], lowest: number, highest: number): boolean {
  return levels.every(
    ({ bytes, ways, lineBytes }) => lineBytes <= 2 ** lowest && (bytes / ways) % 2 ** (highest + 1) === 0,
  );
}

/** The sample for a hierarchy's large levels, if it has any and their index bits leave room for one. */
export function sampleFor(levels: readonly CacheLevel[]): SetSample | undefined {
  const firstLevel = levels.findLastIndex((level, at) => at === 0 || linesOf(level) <= LARGE_LINES) + 1;
  const sampled = levels.slice(firstLevel);
  if (sampled.length === 0) return undefined;
  const granuleBytes = Math.max(...levels.map((level) => level.lineBytes));
  const spans = (granules: number): boolean =>
    areIndexBits(sampled, Math.log2(granuleBytes), Math.log2(granules * granuleBytes) - 1);
  const fewestLines = Math.min(...sampled.map(linesOf));

  let factor = 1;
  while (fewestLines / (2 * factor) >= SAMPLE_LINES && spans(2 * factor * MIN_PERIOD)) factor *= 2;
  let period = MIN_PERIOD;
  while (period < MAX_PERIOD && spans(2 * factor * period)) period *= 2;
  return factor > 1 ? { firstLevel, factor, granuleBytes, period } : undefined;
}
