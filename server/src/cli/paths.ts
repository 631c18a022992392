import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { accessing, languageOf } from "../analysis";
import { InputError } from "../runtime/errors";

type Exclusion = (path: string) => boolean;

/** Links to folders are not followed, as they may form a cycle. */
function sourcesUnder(folder: string, isExcluded: Exclusion): string[] {
  return accessing(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return isExcluded(path) ? [] : sourcesUnder(path, isExcluded);
      return languageOf(path) && !isExcluded(path) ? [path] : [];
    });
}

function sourcesAt(path: string, isExcluded: Exclusion): string[] {
  if (accessing(path, () => statSync(path)).isDirectory()) {
    const sources = sourcesUnder(path, isExcluded);
    if (sources.length === 0)
      throw new InputError(
        `no C or Fortran files in ${path}${isExcluded(path) ? ", which is excluded" : ""}`,
      );
    return sources;
  }
  if (languageOf(path)) return [path];
  throw new InputError(`${path} has no C or Fortran suffix, such as .c, .f90 or .f`);
}

/** The source files that the arguments name, each once. One that is named itself is never excluded. */
export function findSources(paths: readonly string[], isExcluded: Exclusion): string[] {
  const sources = paths.flatMap((path) => sourcesAt(path, isExcluded));
  return [...new Map(sources.map((path) => [resolve(path), path])).values()];
}
