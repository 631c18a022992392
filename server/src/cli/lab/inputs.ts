import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

import { accessing, type AnalysisOptions, languageOf, readText } from "../../analysis";
import {
  type CompareOptions,
  type Design,
  functionWorkload,
  registerDesign,
  traceWorkload,
  type Workload,
} from "../../lab";
import { assetPath } from "../../runtime/assets";
import { InputError } from "../../runtime/errors";
import { type AnalysisFlags, filesToAnalyse, givenMachine } from "../options";

export interface LabFlags extends AnalysisFlags {
  readonly design?: readonly string[];
  readonly set?: readonly string[];
  readonly maxAccesses?: string;
}

/** Reads `1000000`, `1e6` or `1M`. */
export function parseCount(text: string, option: string): number {
  const [, digits, unit = ""] = /^(\d+(?:\.\d+)?(?:e\d+)?)([kmg])?$/i.exec(text) ?? [];
  const value = Number(digits) * 1000 ** ["", "k", "m", "g"].indexOf(unit.toLowerCase());
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new InputError(
    `${option} takes a positive whole number, as in 1000000 or 1e6, not ${JSON.stringify(text)}`,
  );
}

export const mostAccessesOf = ({ maxAccesses }: LabFlags): number | undefined =>
  maxAccesses === undefined ? undefined : parseCount(maxAccesses, "--max-accesses");

export const optionsOf = (path: string, flags: LabFlags): AnalysisOptions =>
  filesToAnalyse([path], flags).get(path)!;

/** `FILE:FUNCTION` names a function for one input of a mix. */
export async function workloadOf(input: string, flags: LabFlags): Promise<Workload> {
  const [, file, routine] = /^(.*):([\w$]+)$/.exec(input) ?? [];
  const [path, name] = file && languageOf(file) ? [file, routine] : [input, flags.function];
  if (!languageOf(path)) return traceWorkload(path);
  const text = readText(path);
  return functionWorkload({ path, text }, { ...optionsOf(path, flags), function: name });
}

/** Runs a module that the user named, and adds the design or the list of designs that it exports. */
async function designsIn(path: string): Promise<Design[]> {
  accessing(path, () => statSync(path));
  let exported;
  try {
    exported = await importModule(resolve(path));
  } catch (error) {
    throw new InputError(`cannot load ${path}: ${(error as Error).message.split("\n")[0]}`);
  }
  const designs = [exported.default ?? exported].flat() as Design[];
  designs.forEach(registerDesign);
  return designs;
}

/** The command is compiled from a code cache, which leaves it no `import()` of its own. */
function importModule(path: string): Promise<{ default?: unknown }> {
  return createRequire(path)(assetPath("dist", "import.cjs"))(pathToFileURL(path).href);
}

export async function designsOf(lists: readonly string[]): Promise<(string | Design)[]> {
  const names = lists.flatMap((list) => list.split(",")).map((name) => name.trim());
  return (await Promise.all(names.map((name) => (/\.[cm]?js$/.test(name) ? designsIn(name) : name)))).flat();
}

function parseSetting(text: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(text.trim()) ?? [];
  if (value !== undefined) return [name, value];
  throw new InputError(`bad setting ${JSON.stringify(text)}: write NAME=VALUE or DESIGN.NAME=VALUE`);
}

export async function choiceOf(flags: LabFlags): Promise<CompareOptions> {
  return {
    designs: await designsOf(flags.design ?? ["all"]),
    set: Object.fromEntries((flags.set ?? []).flatMap((list) => list.split(",")).map(parseSetting)),
    machine: givenMachine(flags),
    mostAccesses: mostAccessesOf(flags),
  };
}
