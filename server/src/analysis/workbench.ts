import { createBinder } from "../bind";
import type { Kernel } from "../bind/kernel";
import type { Machine } from "../cache/machine";
import { readerFor } from "../frontend";
import { languageOf } from "../frontend/language";
import type { Program, Routine } from "../program/program";
import { InputError } from "../runtime/errors";
import { readIncluded } from "./files";
import type { Memory } from "./memory";
import type { AnalysisHooks, AnalysisOptions, Source } from "./options";

export interface Reading {
  readonly program: Program;
  readonly bind: (routine: Routine) => Kernel;
}

/** The means to read a file, or edited copies of it, and to simulate what is in it. */
export interface Workbench {
  readonly text: string;
  readonly machine: Machine;
  readonly threads?: number;
  readonly read: (text: string) => Reading;
  /** The text of each file that has been included, by path. */
  readonly included: ReadonlyMap<string, string>;
  readonly checkpoint: () => void;
  readonly memory?: Memory;
}

export async function openWorkbench(
  source: Source,
  options: AnalysisOptions,
  hooks: AnalysisHooks,
): Promise<Workbench> {
  const { path } = source;
  const language = source.language ?? languageOf(path);
  if (!language) throw new InputError(`${path}: the suffix is not that of a C or Fortran file`);
  const { includePaths = [], defines = [], assume = {} } = options;
  const { checkpoint = () => {}, memory } = hooks;
  const reader = await readerFor(language);

  const included = new Map<string, string>();

  function readFile(file: string): string | undefined {
    const text = included.get(file) ?? (hooks.readFile ?? readIncluded)(file);
    if (text !== undefined) included.set(file, text);
    return text;
  }
  const readOptions = { path, language, includePaths, defines, readFile };

  function read(text: string): Reading {
    checkpoint();
    const program = reader(text, readOptions);
    checkpoint();
    return { program, bind: createBinder(program, { assume }) };
  }
  return {
    text: source.text,
    machine: options.machine,
    threads: options.threads,
    read,
    included,
    checkpoint,
    memory,
  };
}
