// Turns what a program passes to the library into what the analysis needs.
import { resolve } from "node:path";
import type { Machine } from "../cache/machine";
import { machineNamed } from "../cache/machines";
import { Projects } from "../project/projects";
import { isObject, readSettings } from "../project/settings";
import { InputError } from "../runtime/errors";
import { readText } from "../runtime/files";
import type { AnalysisOptions, Source } from "./options";

export interface Options extends Omit<AnalysisOptions, "machine" | "workspace"> {
  /** `host` (the default), a preset, the path of a machine file, or a machine itself. */
  readonly machine?: string | Machine;
  /** As in `L1=32K:8:64,L2=1M:16:64`. It overrides `machine`. */
  readonly cache?: string;
}

function checked({ cache, machine, ...rest }: Options): Partial<AnalysisOptions> {
  const own = typeof machine === "object" ? machine : undefined;
  const plain: Record<string, unknown> = { ...rest, cache, machine: own ? undefined : machine };
  const settings = readSettings((name, check) => {
    try {
      return plain[name] === undefined ? undefined : check(plain[name]);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`option ${name}: ${error.message}`) : error;
    }
  }, ".");
  return { ...rest, ...settings, machine: settings.machine ?? own };
}

/** A path is read with its project's settings, as by the command. A source with its text stands alone. */
export function requestOf(source: string | Source, options: Options): [Source, AnalysisOptions] {
  const given = checked(options);
  if (typeof source !== "string") {
    if (!isObject(source) || typeof source.path !== "string" || typeof source.text !== "string")
      throw new InputError("the source must be a path, or an object with a path and a text");
    return [source, { ...given, machine: given.machine ?? machineNamed("host") }];
  }
  const text = readText(source);
  const projects = new Projects((mistake) => {
    throw new InputError(mistake);
  });
  const found = projects.optionsFor(resolve(source), given);
  return [
    { path: source, text },
    { ...found, rules: { ...found.rules, ...given.rules }, sourceForm: given.sourceForm ?? found.sourceForm },
  ];
}
