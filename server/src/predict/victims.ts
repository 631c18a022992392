import { type CacheLevel, setsOf } from "../cache/machine";

/** Wider sets are slow to simulate. */
const MOST_WAYS = 32;

/**
 * Ordinary levels that miss as the given ones do. A victim level holds no line of the level above, so the two act as
 * one LRU cache of both sizes: with more ways if the one above makes a few whole ways, and else with more sets.
 */
export function withVictimsMerged(levels: readonly CacheLevel[]): CacheLevel[] {
  const merged: CacheLevel[] = [];
  for (const level of levels) {
    const gained = level.inclusion === "victim" ? (merged.at(-1)?.bytes ?? 0) : 0;
    const ways = gained / (setsOf(level) * level.lineBytes);
    merged.push(
      Number.isInteger(ways) && level.ways + ways <= MOST_WAYS
        ? { ...level, bytes: level.bytes + gained, ways: level.ways + ways }
        : { ...level, bytes: level.bytes + gained - (gained % (level.ways * level.lineBytes)) },
    );
  }
  return merged;
}
