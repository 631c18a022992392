// What the package exports.
export { AccessBatch, type AccessStream, FETCH, READ, WRITE } from "./cache/accesses";
export { analyze, MACHINE_PRESETS, machineFrom, machineNamed, parseCache } from "./analysis";
export type { AnalysisHooks, AnalysisOptions, Machine, Source } from "./analysis";
export type * from "./analysis/result";
export * from "./designs/design";
export * from "./designs/parameters";
export { EMPTY, TagArray } from "./designs/parts/tag-array";
export * from "./lab";
export { Cancelled, InputError } from "./runtime/errors";
