// All that the faces may know of the inner stages. The pool is imported apart, so that it loads only when used.
import { InputError } from "../runtime/errors";

export type { Machine } from "../cache/machine";
export { formatCache, MACHINE_PRESETS, machineNamed, parseCache } from "../cache/machines";
export { languageOf } from "../frontend/language";
export type { Language } from "../program/program";
export { formatMachineFile, machineFrom } from "../project/machine-file";
export { Projects } from "../project/projects";
export * from "../project/settings";
export { type Exclusion, sourcesUnder } from "../project/sources";
export { accessing, decode, readIncluded, readText } from "../runtime/files";
export { analyze } from "./analyze";
export { applyFixes, type Fixed, type FixPolicy } from "./fixing";
export { type Locator, locatorFor } from "./locator";
export type * from "./options";
export type * from "./result";
export { PAGED_RULES, type PagedRule, rulePage, rulePagePath } from "./rule-pages";
export type { Helpers } from "./trials";

/** One line on an error that ended an analysis. */
export function crashReason(error: unknown): string {
  if (error instanceof InputError) return error.message;
  return `internal error: ${(error instanceof Error ? error.message : String(error)).split("\n")[0]}`;
}
