import { createBinder } from "../bind";
import type { Kernel } from "../bind/kernel";
import type { Machine } from "../cache/machine";
import { readerFor } from "../frontend";
import { languageOf } from "../frontend/language";
import type { ReadOptions } from "../frontend/reader";
import type { Program, Routine } from "../program/program";
import { type Catalogue, catalogueOf } from "../project/catalogue";
import type { Partner } from "../project/link";
import { withWorkspace } from "../project/surroundings";
import { InputError } from "../runtime/errors";
import { readIncluded } from "../runtime/files";
import { bindAcrossFiles, readPartners } from "./linking";
import type { Memory } from "./memory";
import type { AnalysisHooks, AnalysisOptions, Source } from "./options";

export interface Reading {
  readonly program: Program;
  readonly bind: (routine: Routine) => Kernel;
  /** The same, without asking other files for the sizes that have to be assumed. */
  readonly bindAlone: (routine: Routine) => Kernel;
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
  const named = source.language ?? languageOf(path);
  if (!named) throw new InputError(`${path}: the suffix is not that of a C or Fortran file`);
  const language = named === "c" ? named : (options.sourceForm ?? named);
  const { includePaths = [], defines = [], assume = {}, workspace } = options;
  const { checkpoint = () => {}, memory } = hooks;
  // Everything further down takes a line to end in a line feed. Offsets stay the same.
  const text = source.text.replace(/\r(?!\n)/g, "\n");
  const reader = await readerFor(language);

  const included = new Map<string, string>();

  function readFile(file: string): string | undefined {
    const text = included.get(file) ?? (hooks.readFile ?? readIncluded)(file);
    if (text !== undefined) included.set(file, text);
    return text;
  }

  const catalogue =
    workspace &&
    ((): Catalogue => {
      checkpoint();
      hooks.onSearch?.();
      return catalogueOf(workspace, hooks.revision);
    });
  const plain: ReadOptions = { path, language, includePaths, defines, readFile };
  const readOptions = catalogue ? withWorkspace(plain, text, catalogue) : plain;

  let partners: readonly Partner[] | undefined;

  function read(text: string): Reading {
    checkpoint();
    const program = reader(text, readOptions);
    checkpoint();
    const binders = bindAcrossFiles(
      program,
      (whole) => createBinder(whole, { assume }),
      () => (partners ??= catalogue ? readPartners(program, reader, plain, catalogue) : []),
    );
    return { program, ...binders };
  }
  return {
    text,
    machine: options.machine,
    threads: options.threads,
    read,
    included,
    checkpoint,
    memory,
  };
}
