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

export interface Machine {
  readonly name: string;
  /** Nearest first. */
  readonly levels: readonly CacheLevel[];
  /** Cycles for a load that misses every level. */
  readonly memoryLatency: number;
}

export const LIMITS = {
  levels: 8,
  minLineBytes: 4,
  maxLineBytes: 1024,
  /** Lines in one level: 1 GB of 64 B lines. */
  lines: 2 ** 24,
} as const;

export const linesOf = (level: CacheLevel): number => level.bytes / level.lineBytes;

export const setsOf = (level: CacheLevel): number => linesOf(level) / level.ways;
