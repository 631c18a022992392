import type { Language } from "../program/program";
import type { Span } from "../program/span";
import type { ProjectOptions } from "../project/projects";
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
export interface AnalysisOptions extends ProjectOptions {
  /** Only this routine; any letter case in Fortran. */
  readonly function?: string;
  /** Simulate every access, however long that takes. */
  readonly exact?: boolean;
  /** Like `exact`, and even a long trace has exact causes, line use, evictors and write-backs. */
  readonly exactCauses?: boolean;
}

/** How far the exact simulation of one routine has come. */
export interface Progress {
  readonly function: string;
  /** From 0 to 1. */
  readonly share: number;
}

/** Apart from `readFile` and `revision`, these change how soon results come, and never the final one. */
export interface AnalysisHooks {
  /** Called every few milliseconds of work. It throws `Cancelled` to stop the analysis. */
  readonly checkpoint?: () => void;
  /** Supplies included files in place of the disk. */
  readonly readFile?: (path: string) => string | undefined;
  /** Raised when files change on disk, so that the workspace is looked at again. */
  readonly revision?: number;
  /** Told that the result depends on what else the workspace holds. */
  readonly onSearch?: () => void;
  /** Results kept from earlier analyses. @internal */
  readonly memory?: Memory;
  /** What the user is looking at. The routines there go first. */
  readonly focus?: readonly Span[];
  /** No findings of an earlier analysis are on show, so a partial report need not repeat them. */
  readonly showsNothing?: boolean;
  /** Told what is known so far, before slow work. Routines may be missing, and findings may lack their fixes. */
  readonly onPartial?: (report: FileReport) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** Other threads that may score candidate fixes. @internal */
  readonly helpers?: Helpers;
}
