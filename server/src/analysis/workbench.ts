import { createBinder } from "../bind";
import type { Kernel } from "../bind/kernel";
import { readerFor } from "../frontend";
import { languageOf } from "../frontend/language";
import type { Program, Routine } from "../program/program";
import { InputError } from "../runtime/errors";
import { readIncluded } from "./files";
import type { AnalysisHooks, AnalysisOptions, Source } from "./options";

export interface Reading {
  readonly program: Program;
  readonly bind: (routine: Routine) => Kernel;
}

/** A file as it was read, and the means to read edited copies of it in the same way. */
export interface Workbench extends Reading {
  readonly read: (text: string) => Reading;
  readonly checkpoint: () => void;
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
  const { checkpoint = () => {}, readFile = readIncluded } = hooks;
  const reader = await readerFor(language);

  const readOptions = { path, language, includePaths, defines, readFile };

  function read(text: string): Reading {
    checkpoint();
    const program = reader(text, readOptions);
    checkpoint();
    return { program, bind: createBinder(program, { assume }) };
  }
  return { ...read(source.text), read, checkpoint };
}
