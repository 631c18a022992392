/**
 * Counts are one row of numbers for each site, laid out as the engine keeps them (engine/counters.ts):
 * the site's own fields, one that is the engine's, then the fields of each level.
 */
export const ACCESSES = 0;
/** Accesses that reached a sampled set. */
export const SAMPLED = 1;
/** First-level lines that the site fetched and that have left, and the bytes used of them. */
export const RETIRED_LINES = 2;
export const USED_BYTES = 3;
export const RESERVED = 4;
const SITE_FIELDS = 5;

export const MISSES = 0;
export const COMPULSORY = 1;
export const CONFLICT = 2;
export const WRITE_BACKS = 3;
export const LEVEL_FIELDS = 4;

export const rowLength = (levels: number): number => SITE_FIELDS + LEVEL_FIELDS * levels;

/** Where a level's field lies in a row. */
export const column = (level: number, field: number): number => rowLength(level) + field;

/** Sites `first` up to `first + count`. */
export interface SiteRange {
  readonly first: number;
  readonly count: number;
}
