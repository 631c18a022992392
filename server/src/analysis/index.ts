// All that the faces may know of the inner stages. The pool is imported apart, so that it loads only when used.
import { InputError } from "../runtime/errors";
import { MOST_THREADS } from "../trace/team";
import { CONDITION_KINDS, type ConditionKind } from "../transform/transform";

export type { Machine } from "../cache/machine";
export { formatCache, machineNamed, parseCache } from "../cache/machines";
export { languageOf } from "../frontend/language";
export type { Language } from "../program/program";
export { analyze } from "./analyze";
export { accessing, decode, readIncluded, readText } from "./files";
export { applyFixes, type Fixed, type FixPolicy } from "./fixing";
export type * from "./options";
export type * from "./result";
export type { Helpers } from "./trials";

/** An entry of `AnalysisOptions.defines`, checked. */
export function checkedDefine(define: string): string {
  if (/^[A-Za-z_]\w*(\([^()]*\))?(=.*)?$/.test(define)) return define;
  throw new InputError(`bad macro definition ${JSON.stringify(define)}: write NAME or NAME=VALUE`);
}

/** An entry of `AnalysisOptions.assume`, checked. */
export function checkedAssumption(name: string, value: unknown): [string, number] {
  if (!/^[A-Za-z_][\w$]*((\.|%|->)[A-Za-z_][\w$]*)*$/.test(name)) {
    throw new InputError(`${JSON.stringify(name)} is not the name of a variable`);
  }
  if (!Number.isSafeInteger(value))
    throw new InputError(`the value assumed for ${name} must be a whole number`);
  return [name, value as number];
}

/** An entry of `AnalysisOptions.vouch`, checked. */
export function checkedCondition(name: string): ConditionKind {
  const kind = CONDITION_KINDS.find((each) => each === name);
  if (kind) return kind;
  throw new InputError(
    `cannot vouch for ${JSON.stringify(name)}: the conditions are ${CONDITION_KINDS.join(", ")}`,
  );
}

/** `AnalysisOptions.threads`, checked. */
export function checkedThreads(value: unknown): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MOST_THREADS)
    return value;
  throw new InputError(`the number of threads must be a whole number from 1 to ${MOST_THREADS}`);
}

/** One line on an error that ended an analysis. */
export function crashReason(error: unknown): string {
  if (error instanceof InputError) return error.message;
  return `internal error: ${(error instanceof Error ? error.message : String(error)).split("\n")[0]}`;
}
