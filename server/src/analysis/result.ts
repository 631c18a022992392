import type { RuleName, Severity } from "../advice/rule";
import type { Edit } from "../program/span";
import type { TransformName } from "../transform/transform";

/** Plain data throughout: `check --format json` prints it, and workers post it. */
export interface FileReport {
  readonly path: string;
  readonly nests: readonly NestReport[];
  readonly diagnostics: readonly Diagnostic[];
}

/** `start` and `end` are UTF-16 offsets; `line` and `column` count from 1. */
export interface Location {
  readonly line: number;
  readonly column: number;
  readonly start: number;
  readonly end: number;
}

export type NestReport = AnalyzedNestReport | SkippedNestReport;

export interface AnalyzedNestReport extends Location {
  readonly function: string;
  readonly status: "analyzed";
  /** How the misses were found. */
  readonly method: "exact" | "estimated";
  /** How their causes, the line use, the evictors and the write-backs were. */
  readonly detail: "exact" | "estimated";
  readonly assumptions: readonly string[];
  readonly accesses: number;
  /** Its modelled cost, for ranking nests. It is no run time. */
  readonly cycles: number;
  readonly workingSet: WorkingSet;
  readonly levels: Readonly<Record<string, LevelReport>>;
  /** By TLB; only where some stride could make their misses matter. */
  readonly tlb?: Readonly<Record<string, TlbReport>>;
  readonly references: readonly ReferenceReport[];
}

/** The distinct first-level lines that a nest touches, in bytes. A `bound` is an upper one. */
export interface WorkingSet {
  readonly bytes: number;
  readonly method: "exact" | "estimated" | "bound";
}

export interface SkippedNestReport extends Location {
  readonly function: string;
  readonly status: "skipped";
  /** Completes "not analysed, because ...". */
  readonly reason: string;
}

export interface LevelReport {
  readonly misses: number;
  /** The 90% interval; both equal `misses` when it is exact. */
  readonly low: number;
  readonly high: number;
  readonly compulsory: number;
  readonly capacity: number;
  readonly conflict: number;
  /** On lines that another thread's write took away; only where there are any. */
  readonly coherence?: number;
  /** Dirty lines that these accesses pushed out. */
  readonly writeBacks: number;
}

/** It may be an estimate even where the misses of the caches are exact. */
export type TlbReport = Pick<LevelReport, "misses" | "low" | "high">;

/** The read and the write of `a[i] += x` are one reference. */
export interface ReferenceReport extends Location {
  readonly text: string;
  readonly array: string;
  /** Where this file declares `array`; each unit that declares a `COMMON` member does. */
  readonly declarations: readonly Pick<Location, "start" | "end">[];
  readonly access: "read" | "write" | "update";
  readonly accesses: number;
  /** How far the innermost loop round it moves it; absent when that varies. */
  readonly stride?: { readonly loop: string; readonly bytes: number };
  /** Of the first-level lines that it fetched, the bytes used before each left; absent if it fetched none. */
  readonly lineUse?: { readonly usedBytes: number; readonly lineBytes: number; readonly sample?: LineSample };
  /** The references that evicted its first-level lines, the commonest first. */
  readonly evictedBy: readonly { readonly text: string; readonly line: number; readonly share: number }[];
  readonly levels: Readonly<Record<string, LevelReport>>;
  readonly tlb?: Readonly<Record<string, TlbReport>>;
  /** Sentences on why a cure is not offered. */
  readonly obstacles: readonly string[];
}

export type ByteRange = readonly [start: number, end: number];

/** The used bytes of one real line, where the subscripts tell them and the simulation agrees. */
export interface LineSample {
  readonly own: readonly ByteRange[];
  /** Used only by the references that move in step with it, such as other fields of its record. */
  readonly others: readonly ByteRange[];
}

export interface RelatedReference extends Location {
  readonly text: string;
  readonly role: "at-fault" | "evicts";
  readonly message: string;
}

export interface Diagnostic extends Location {
  readonly rule: RuleName | "bad-annotation";
  readonly severity: Severity;
  readonly function: string;
  /** Plain text, with the user's names between backticks. */
  readonly message: string;
  /** The other references involved, if there are any. */
  readonly related?: readonly RelatedReference[];
  /** Best first. */
  readonly fixes: readonly Fix[];
  /** Writes what the finding assumes into a comment, for the user to correct. It changes no code. */
  readonly annotation?: { readonly title: string; readonly edit: Edit };
}

export interface Fix {
  readonly transform: TransformName;
  readonly title: string;
  readonly safe: boolean;
  /** What must hold, when it is not safe. */
  readonly needs?: string;
  readonly edits: readonly Edit[];
  /** Completes a sentence about the fix: "cuts L1 misses 8.0x". */
  readonly gain: string;
  /** Of the function's modelled time. */
  readonly savedShare: number;
  /** The whole function's misses with the fix applied, by level. */
  readonly after: Readonly<Record<string, number>>;
}
