export interface CacheLevel {
  /** `L1`, `L2` and so on. */
  readonly name: string;
  readonly bytes: number;
  readonly ways: number;
  /** A power of two. The number of sets, `bytes / (ways * lineBytes)`, is any whole number. */
  readonly lineBytes: number;
  /** Cycles for a load that hits here. */
  readonly latency: number;
  /** Non-inclusive if absent. */
  readonly inclusion?: Inclusion;
}

/** Whether a level holds all that the levels above it do, is merely filled beside them, or takes only their victims. */
export type Inclusion = "inclusive" | "non-inclusive" | "victim";

/** A cache of address translations, one for each page. */
export interface Tlb {
  readonly name: string;
  readonly entries: number;
  /** Equal to `entries` if it is fully associative. */
  readonly ways: number;
  /** Cycles that a miss adds: to ask the next TLB, or after the last to walk the page table. */
  readonly missCycles: number;
}

export interface Prefetcher {
  /** How many walks it follows at once; 0 if there is no prefetcher. */
  readonly streams: number;
  readonly largestStrideBytes: number;
  /** It stops at every multiple of this, and has to pick the walk up again. Absent if it never does. */
  readonly boundaryBytes?: number;
}

export interface Machine {
  readonly name: string;
  readonly description?: string;
  /** Nearest first. */
  readonly levels: readonly CacheLevel[];
  /** Cycles for a load that misses every level. */
  readonly memoryLatency: number;
  /** Given wherever there are TLBs. */
  readonly pageBytes?: number;
  /** Nearest first. Without any, translation is free. */
  readonly tlbs?: readonly Tlb[];
  /** If absent, any number of walks from one line to the next are followed. */
  readonly prefetcher?: Prefetcher;
  /** The values that no source confirms, as in `L3.latency`. */
  readonly unconfirmed?: readonly string[];
}

export const LIMITS = {
  levels: 8,
  minLineBytes: 4,
  maxLineBytes: 1024,
  /** Lines in one level: 1 GB of 64 B lines. */
  lines: 2 ** 24,
  tlbs: 4,
  tlbEntries: 32768,
  tlbWays: 512,
} as const;

export const linesOf = (level: CacheLevel): number => level.bytes / level.lineBytes;

export const setsOf = (level: CacheLevel): number => linesOf(level) / level.ways;

/** A TLB is a cache whose lines are pages. */
export function tlbLevelsOf({ tlbs = [], pageBytes = 0 }: Machine): CacheLevel[] {
  return tlbs.map(({ name, entries, ways }) => ({
    name,
    bytes: entries * pageBytes,
    ways,
    lineBytes: pageBytes,
    latency: 0,
  }));
}
