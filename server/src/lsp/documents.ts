import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type { Range } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Language, languageOf, type Source } from "../analysis";

/** Ids that name a source form. Plain `fortran` does not: editors use it for both. */
const LANGUAGE_IDS = new Map<string, Language>([
  ["c", "c"],
  ["FortranFreeForm", "fortran-free"],
  ["fortran-modern", "fortran-free"],
  ["FortranFixedForm", "fortran-fixed"],
  ["fortran_fixed-form", "fortran-fixed"],
]);

const PROJECT_FILES = ["stridewise.json", "compile_commands.json"];
const MACHINE_SUFFIX = ".machine.json";

export const holdsSettings = (path: string): boolean =>
  PROJECT_FILES.includes(basename(path)) || path.endsWith(MACHINE_SUFFIX);

const SUFFIXES = "c h f90 f95 f03 f08 f18 f for f77 ftn fpp inc fi fh def".split(" ");

/** Files whose change on disk may alter the analysis of another. */
export const WATCHED_FILES = [
  `**/*.{${SUFFIXES.flatMap((suffix) => [suffix, suffix.toUpperCase()]).join(",")}}`,
  `**/{${PROJECT_FILES.join(",")}}`,
  `**/*${MACHINE_SUFFIX}`,
];

/** A document that is not on disk goes by its URI. */
export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

/** Nothing for a document that is neither C nor Fortran. */
export function sourceOf(document: TextDocument): Source | undefined {
  const { uri, languageId } = document;
  const path = pathOf(uri);
  const language =
    LANGUAGE_IDS.get(languageId) ??
    languageOf(path) ??
    (languageId === "fortran" ? "fortran-free" : undefined);
  return language && { path, text: document.getText(), language };
}

export function rangeOf(document: TextDocument, { start, end }: { start: number; end: number }): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}
