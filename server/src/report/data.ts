// What the page shows. Plain data throughout: it is embedded as JSON, or posted to the panel.
import type { Diagnostic, LevelReport, Machine } from "../analysis";
import type { DesignResult } from "../lab";

/** Both count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** With the 90% interval; all three are equal when the count is exact. */
export type Misses = Pick<LevelReport, "misses" | "low" | "high">;

/** All that follows from a file's analysis without more simulation. Sentences have names between backticks. */
export interface Outline extends Place {
  readonly path: string;
  readonly function: string;
  readonly machine: Pick<Machine, "name" | "levels">;
  readonly accesses: number;
  readonly levels: Readonly<Record<string, Misses>>;
  /** Modelled, for ranking. */
  readonly cycles: number;
  readonly assumptions: readonly string[];
  readonly summary: Summary;
  readonly findings: readonly Pick<Diagnostic, "rule" | "severity" | "message" | "line" | "column">[];
  readonly fixes: readonly FixOutline[];
  /** The misses of the whole function, which is what a fix is measured on. */
  readonly functionLevels: Readonly<Record<string, Misses>>;
  readonly listing: readonly { readonly line: number; readonly text: string }[];
}

export interface Summary {
  readonly severity: Diagnostic["severity"] | "none";
  readonly what: string;
  readonly why: string;
  readonly remedy: string;
}

export interface ReferenceCost extends Place {
  readonly text: string;
  readonly accesses: number;
  /** Of the nest's modelled waiting for memory. */
  readonly share: number;
  readonly levels: Readonly<Record<string, Misses>>;
}

export interface FixOutline {
  readonly title: string;
  /** What must hold, when it is not proved safe. */
  readonly needs?: string;
  /** Each line of a hunk starts with a space, `-` or `+`; `line` is that of its first change. */
  readonly hunks: readonly { readonly line: number; readonly lines: readonly string[] }[];
}

/** What takes more simulation. */
export interface Charts {
  /** The costliest few, in order. */
  readonly references: readonly ReferenceCost[];
  /** By level. */
  readonly sets: readonly LevelSets[];
  readonly walks: readonly Walk[];
  readonly curve: readonly CurvePoint[];
  /** The whole function's misses by level after each fix of the outline; null if its text cannot be simulated. */
  readonly afterFixes: readonly (Readonly<Record<string, Misses>> | null)[];
  /** Sentences on what the heat map and the walks leave out. */
  readonly caveats: readonly string[];
}

export interface LevelSets {
  readonly level: string;
  readonly sets: number;
  readonly ways: number;
  /** So many neighbouring sets share a cell. */
  readonly setsPerCell: number;
  /** Up to as many misses as the level has lines, which is when crowding shows. */
  readonly firstFill: SetMap;
  readonly whole: SetMap;
}

/** The misses in each set, over the first `accesses` of a nest. */
export interface SetMap {
  readonly accesses: number;
  readonly total: SetRow;
  readonly arrays: readonly (SetRow & { readonly array: string })[];
}

export interface SetRow {
  readonly misses: number;
  readonly setsUsed: number;
  /** Each holds the misses of the busiest of its sets. */
  readonly cells: readonly number[];
}

/** The first elements that an array's costliest reference visits. */
export interface Walk extends Place {
  readonly text: string;
  readonly lineBytes: number;
  readonly elementBytes: number;
  readonly steps: readonly Step[];
  /** The same with the outline's first fix, where that changes them. */
  readonly fixedSteps?: readonly Step[];
}

export interface Step {
  /** Counted from the cache line in which the array, or the block that holds it, starts. */
  readonly cacheLine: number;
  readonly byte: number;
}

export interface CurvePoint extends Misses {
  readonly bytes: number;
  readonly ways: number;
  /** The machine's level of this size, if it has one. */
  readonly level?: string;
}

type Measures = Pick<DesignResult, "misses" | "bytes" | "stallCycles">;

export interface Designs {
  readonly accesses: number;
  readonly insights: readonly string[];
  readonly assumptions: readonly string[];
  readonly rows: readonly DesignRow[];
}

export interface DesignRow extends Measures, Pick<DesignResult, "name" | "paper" | "hypothetical" | "level"> {
  readonly summary: string;
  readonly baseline: Measures & { readonly label: string };
}

/** A part of the page that takes time. */
export type Slot<Value> =
  | { readonly status: "done"; readonly value: Value }
  | { readonly status: "working"; readonly share?: number }
  | { readonly status: "absent"; readonly reason?: string };

export interface NestPage {
  readonly outline: Outline;
  readonly charts: Slot<Charts>;
  readonly designs: Slot<Designs>;
}

/** The page of `check --format html`. */
export interface TreePage {
  /** Sentences on what was analysed, and on what the page leaves out. */
  readonly notes: readonly string[];
  /** The costliest first. */
  readonly nests: readonly NestPage[];
  /** Of all nests, those left out too. */
  readonly cycles: number;
  readonly skipped: readonly { readonly path: string; readonly line: number; readonly reason: string }[];
}
