import { readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { languageOf } from "../frontend/language";
import { accessing } from "../runtime/files";
import { IgnoreRules } from "./gitignore";

export type Exclusion = (path: string) => boolean;

function walk(folder: string, rules: IgnoreRules, isExcluded: Exclusion): string[] {
  return accessing(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .filter((entry) => entry.isDirectory() || languageOf(entry.name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (rules.ignores(entry.name, entry.isDirectory()) || isExcluded(path)) return [];
      return entry.isDirectory() ? walk(path, rules.inside(entry.name), isExcluded) : [path];
    });
}

/**
 * The C and Fortran files below a folder that no `.gitignore` leaves out, in the order of their names. Links to
 * folders are not followed, as they may form a cycle.
 */
export function sourcesUnder(folder: string, isExcluded: Exclusion): string[] {
  return walk(folder, IgnoreRules.of(accessing(folder, () => realpathSync(folder))), isExcluded);
}
