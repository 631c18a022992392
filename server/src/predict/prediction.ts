import { ACCESSES, column, COMPULSORY, CONFLICT, MISSES, rowLength, WRITE_BACKS } from "../cache/counts";
import type { Engine } from "../cache/engine";
import type { SiteRange } from "../cache/counts";

/** With `exact-misses`, the causes of the misses, line use, evictors and write-backs are estimates. */
export type Method = "exact" | "exact-misses" | "estimated";

/** Plain numbers with no tie to the text, so that it stays true while the code round it moves. */
export interface NestPrediction {
  readonly method: Method;
  /** One for each of the nest's sites, in order. */
  readonly sites: readonly SitePrediction[];
  /** Half the width of the 90% interval of the nest's misses, by level. */
  readonly margins: readonly number[];
  /** The same by TLB, where their misses were predicted. */
  readonly tlbMargins?: readonly number[];
}

export interface SitePrediction {
  readonly accesses: number;
  /** Summed over the first-level lines that it fetched. */
  readonly usedBytes: number;
  readonly levels: readonly LevelFigures[];
  /** How often each site of the same nest, counted from 0, evicted its first-level lines. */
  readonly evictors: ReadonlyMap<number, number>;
  /** The first level's coherence misses in which other threads had written none of the bytes wanted. */
  readonly falseSharing?: number;
  /** By TLB; only in nests where some stride could make them matter. */
  readonly tlb?: readonly TlbFigures[];
}

export type TlbFigures = Pick<LevelFigures, "misses" | "margin">;

export interface LevelFigures {
  readonly misses: number;
  /** Half the width of the 90% interval of `misses`. */
  readonly margin: number;
  readonly compulsory: number;
  readonly conflict: number;
  readonly writeBacks: number;
  /** Misses on a line that another thread's write took away. Only in parallel loops. */
  readonly coherence?: number;
}

export interface Hooks {
  /** Called every few milliseconds. It throws to abandon the work. */
  readonly checkpoint?: () => void;
  /** Told the share done of an exact simulation. */
  readonly onProgress?: (share: number) => void;
}

export interface Requests extends Hooks {
  /** Leaves `evictors` empty. Listing them takes time with the square of a nest's sites. */
  readonly skipsEvictors?: boolean;
}

export function rowOf(rows: Float64Array, site: number, levels: number): Float64Array {
  return rows.subarray(site * rowLength(levels), (site + 1) * rowLength(levels));
}

export function figuresOf(row: Float64Array, level: number, margin = 0): LevelFigures {
  return {
    misses: row[column(level, MISSES)],
    margin,
    compulsory: row[column(level, COMPULSORY)],
    conflict: row[column(level, CONFLICT)],
    writeBacks: row[column(level, WRITE_BACKS)],
  };
}

export function evictorsOf(
  engine: Engine,
  victim: number,
  row: Float64Array,
  nest: SiteRange,
  { skipsEvictors }: Requests = {},
): Map<number, number> {
  const evictors = new Map<number, number>();
  if (skipsEvictors || !(row[ACCESSES] > 0)) return evictors;
  for (let evictor = 0; evictor < nest.count; evictor++) {
    const count = engine.evictions(nest.first + victim, nest.first + evictor);
    if (count > 0) evictors.set(evictor, count);
  }
  return evictors;
}
