import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { accessing, languageOf } from "../analysis";
import { InputError } from "../runtime/errors";

/** Links to folders are not followed, as they may form a cycle. */
function sourcesUnder(folder: string): string[] {
  return accessing(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return sourcesUnder(path);
      return languageOf(path) ? [path] : [];
    });
}

function sourcesAt(path: string): string[] {
  if (accessing(path, () => statSync(path)).isDirectory()) {
    const sources = sourcesUnder(path);
    if (sources.length === 0) throw new InputError(`no C or Fortran files in ${path}`);
    return sources;
  }
  if (languageOf(path)) return [path];
  throw new InputError(`${path} has no C or Fortran suffix, such as .c, .f90 or .f`);
}

/** The source files that the arguments name, each once. */
export function findSources(paths: readonly string[]): string[] {
  return [...new Map(paths.flatMap(sourcesAt).map((path) => [resolve(path), path])).values()];
}
