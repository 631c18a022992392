import { resolve } from "node:path";
import type { Kernel, Nest } from "../bind/kernel";
import { languageOf } from "../frontend/language";
import type { Reader, ReadOptions } from "../frontend/reader";
import type { Program, Routine } from "../program/program";
import type { Catalogue } from "../project/catalogue";
import { callsIn, link, type Partner } from "../project/link";
import { partnersOf, type Wants } from "../project/partners";
import { withWorkspace } from "../project/surroundings";

type Binder = (routine: Routine) => Kernel;

const LARGEST_PARTNER = 60_000;
const MOST_KEPT = 32;

/** Programs of other files, the oldest first, each with the text of every path that its reading tried. */
const kept = new Map<string, { program: Program; texts: ReadonlyMap<string, string | undefined> }>();

function wantsOf({ routines, globals, language }: Program): Wants {
  const own = routines.filter(({ included }) => !included);
  const defined = new Set(routines.map(({ name }) => name));
  return {
    routines: own.filter(({ exposed, entry }) => exposed && !entry).map(({ name }) => name),
    callees: [...new Set(own.flatMap(({ body }) => callsIn(body).map(({ callee }) => callee)))].filter(
      (name) => !defined.has(name),
    ),
    globals: globals
      .filter((each) => each.storage === "global" && each.kind === "scalar" && each.type.kind !== "real")
      .map(({ name }) => (language === "c" ? name : name.toLowerCase())),
    isProgram: own.some(({ entry }) => entry),
  };
}

/** Reads the few files that may know a program's sizes. They are read with its own options. */
export function readPartners(
  program: Program,
  reader: Reader,
  options: ReadOptions,
  catalogue: () => Catalogue,
): Partner[] {
  const wants = wantsOf(program);
  const asks = wants.isProgram ? wants.callees : wants.routines;
  if (asks.length + wants.globals.length === 0) return [];
  const from = resolve(options.path);
  const neighbours = catalogue().neighboursOf(from, program.language === "c" ? "c" : "fortran");

  return partnersOf(from, wants, neighbours).flatMap((path) => {
    const text = options.readFile(path);
    if (text === undefined || text.length > LARGEST_PARTNER) return [];
    const isLikeOwn = languageOf(path) === languageOf(from);
    const language = isLikeOwn ? options.language : (languageOf(path) ?? options.language);
    const key = JSON.stringify([path, language, options.includePaths, options.defines, catalogue().revision]);
    const known = kept.get(key);
    if (known && [...known.texts].every(([file, seen]) => options.readFile(file) === seen))
      return { path, program: known.program };

    const texts = new Map<string, string | undefined>([[path, text]]);
    const readFile = (file: string): string | undefined => texts.set(file, options.readFile(file)).get(file);
    const read = reader(text, withWorkspace({ ...options, path, language, readFile }, text, catalogue));
    kept.set(key, { program: read, texts });
    if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
    return { path, program: read };
  });
}

const guessesIn = ({ nests }: Kernel): Set<string> =>
  new Set(
    nests
      .flatMap((nest) => (nest.status === "analyzed" && nest.assumed) || [])
      .flatMap(({ name, value }) => (typeof value === "number" ? name : [])),
  );

const runs = (nest: Nest): boolean => nest.status === "analyzed" && nest.body.length > 0;

/** Callers that only pass unknown sizes on, or that pick one path of several, tell nothing worth having. */
function knowsMore(linked: Kernel, alone: Kernel): boolean {
  const left = guessesIn(linked).size;
  const isLost = (nest: Nest, at: number): boolean =>
    runs(alone.nests[at]) && (nest.status === "skipped" || (left > 0 && !runs(nest)));
  return left < guessesIn(alone).size && linked.nests.some(runs) && !linked.nests.some(isLost);
}

const linkedKernels = new WeakSet<Kernel>();

/** Whether a kernel has sizes from other files. */
export const isLinked = (kernel: Kernel): boolean => linkedKernels.has(kernel);

/** Binds a routine in its own file, and among its partners only if a size would have to be assumed. */
export function bindAcrossFiles(
  program: Program,
  binderOf: (program: Program) => Binder,
  partners: () => readonly Partner[],
): { bind: Binder; bindAlone: Binder } {
  const bindAlone = binderOf(program);
  let bindLinked: Binder | undefined;
  const bind: Binder = (routine) => {
    const alone = bindAlone(routine);
    if (guessesIn(alone).size === 0) return alone;
    try {
      if (partners().length === 0) return alone;
      bindLinked ??= binderOf(link(program, partners()));
    } catch (error) {
      // Another file is nested too deeply.
      if (error instanceof RangeError) return alone;
      throw error;
    }
    const linked = bindLinked(routine);
    if (!knowsMore(linked, alone)) return alone;
    linkedKernels.add(linked);
    return linked;
  };
  return { bind, bindAlone };
}
