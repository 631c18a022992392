import type { Language, Program } from "../program/program";

export interface ReadOptions {
  readonly path: string;
  readonly language: Language;
  readonly includePaths: readonly string[];
  /** As given to `-D`: `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  /** The decoded text of an included file, or nothing if it cannot be read. */
  readonly readFile: (path: string) => string | undefined;
  /** The path of the file that defines a Fortran module or submodule, whose name is in lower case. */
  readonly findModule?: (name: string) => string | undefined;
}

/** Turns text into a program. It never throws on bad code: what it cannot read becomes `unsupported`. */
export type Reader = (text: string, options: ReadOptions) => Program;
