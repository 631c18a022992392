// What the package exports.
import { analyze as analyzeSource } from "./analysis/analyze";
import type { AnalysisHooks, Source } from "./analysis/options";
import { type Options, requestOf } from "./analysis/request";
import type { FileReport } from "./analysis/result";
import { functionWorkload as workloadOfSource, type Workload } from "./lab";
import { compileGrammarsAsGuest } from "./runtime/webassembly";

export type { AnalysisOptions } from "./analysis/options";
export type * from "./analysis/result";
export { AccessBatch, type AccessStream, FETCH, READ, WRITE } from "./cache/accesses";
export type { Machine } from "./cache/machine";
export { MACHINE_PRESETS, machineNamed, parseCache } from "./cache/machines";
export * from "./designs/design";
export * from "./designs/parameters";
export { EMPTY, TagArray } from "./designs/parts/tag-array";
export * from "./lab";
export { applyEdits, type Edit } from "./program/span";
export { machineFrom } from "./project/machine-file";
export { Cancelled, InputError } from "./runtime/errors";
export type { Options, Source };

export type Hooks = Pick<AnalysisHooks, "checkpoint" | "readFile" | "onPartial" | "onProgress">;

compileGrammarsAsGuest();

/** Finds the cache waste in a file, or in a text, and the fixes for it. */
export async function analyze(
  source: string | Source,
  options: Options = {},
  hooks: Hooks = {},
): Promise<FileReport> {
  return analyzeSource(...requestOf(source, options), hooks);
}

/** The accesses of one function, for `compare`. With `nestAt`, only those of the nest at that offset. */
export async function functionWorkload(
  source: string | Source,
  options: Options & { readonly nestAt?: number } = {},
  hooks: Hooks = {},
): Promise<Workload> {
  return workloadOfSource(...requestOf(source, options), hooks);
}
