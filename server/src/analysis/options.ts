import type { Machine } from "../cache/machine";
import type { Language } from "../program/program";
import type { Span } from "../program/span";
import type { ConditionKind } from "../transform/transform";
import type { Memory } from "./memory";
import type { FileReport } from "./result";
import type { Helpers } from "./trials";

export interface Source {
  readonly path: string;
  readonly text: string;
  /** Taken from the path's suffix unless given. */
  readonly language?: Language;
}

/** Plain data, so that it can be posted to a worker. */
export interface AnalysisOptions {
  readonly machine: Machine;
  /** Only this routine; any letter case in Fortran. */
  readonly function?: string;
  /** Simulate every access, however long that takes. */
  readonly exact?: boolean;
  /** Like `exact`, and even a long trace has exact causes, line use, evictors and write-backs. */
  readonly exactCauses?: boolean;
  /** For OpenMP loops that have no `num_threads` of their own. */
  readonly threads?: number;
  readonly includePaths?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** Values for variables, which override those found in the source. */
  readonly assume?: Readonly<Record<string, number>>;
  /** Conditions that the user says always hold. They no longer make a fix unsafe. */
  readonly vouch?: readonly ConditionKind[];
}

/** How far the exact simulation of one routine has come. */
export interface Progress {
  readonly function: string;
  /** From 0 to 1. */
  readonly share: number;
}

/** Apart from `readFile`, these change how soon results come, and never the final one. */
export interface AnalysisHooks {
  /** Called every few milliseconds of work. It throws `Cancelled` to stop the analysis. */
  readonly checkpoint?: () => void;
  /** Supplies included files in place of the disk. */
  readonly readFile?: (path: string) => string | undefined;
  /** Results kept from earlier analyses. */
  readonly memory?: Memory;
  /** What the user is looking at. The routines there go first. */
  readonly focus?: readonly Span[];
  /** Told what is known so far, before slow work. Routines may be missing, and findings may lack their fixes. */
  readonly onPartial?: (report: FileReport) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** Other threads that may score candidate fixes. */
  readonly helpers?: Helpers;
}
