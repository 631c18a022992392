import { statSync } from "node:fs";
import { resolve } from "node:path";
import { accessing, type Exclusion, languageOf, sourcesUnder } from "../analysis";
import { InputError } from "../runtime/errors";

function sourcesAt(path: string, isExcluded: Exclusion): string[] {
  if (accessing(path, () => statSync(path)).isDirectory()) {
    const sources = sourcesUnder(path, isExcluded);
    if (sources.length > 0) return sources;
    const why = isExcluded(path) ? ", which is excluded" : ", apart from any that are ignored or excluded";
    throw new InputError(`no C or Fortran files in ${path}${why}`);
  }
  if (languageOf(path)) return [path];
  throw new InputError(`${path} has no C or Fortran suffix, such as .c, .f90 or .f`);
}

/** The source files that the arguments name, each once. One that is named itself is never excluded. */
export function findSources(paths: readonly string[], isExcluded: Exclusion): string[] {
  const sources = paths.flatMap((path) => sourcesAt(path, isExcluded));
  return [...new Map(sources.map((path) => [resolve(path), path])).values()];
}
