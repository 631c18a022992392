import type { Machine } from "../cache/machine";
import type { Language } from "../program/program";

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
  readonly includePaths?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** Values for variables, which override those found in the source. */
  readonly assume?: Readonly<Record<string, number>>;
}

export interface AnalysisHooks {
  /** Called every few milliseconds of work. It throws `Cancelled` to stop the analysis. */
  readonly checkpoint?: () => void;
  /** Supplies included files in place of the disk. */
  readonly readFile?: (path: string) => string | undefined;
}
