import { resolve } from "node:path";
import { RULE_NAMES } from "../advice/findings";
import type { RuleName } from "../advice/rule";
import type { Machine } from "../cache/machine";
import { parseCache } from "../cache/machines";
import { InputError } from "../runtime/errors";
import { MOST_THREADS } from "../trace/team";
import { CONDITION_KINDS, type ConditionKind } from "../transform/transform";
import { machineFrom } from "./machine-file";

/** What the command line, the editor and `stridewise.json` can each set. */
export interface Settings {
  readonly machine?: Machine;
  /** For OpenMP loops that have no `num_threads` of their own. */
  readonly threads?: number;
  readonly includePaths?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** Values for variables, which override those found in the source. */
  readonly assume?: Readonly<Record<string, number>>;
  /** Conditions that the user says always hold. They no longer make a fix unsafe. */
  readonly vouch?: readonly ConditionKind[];
}

/** Rules that are silenced, or that speak no louder than a hint. */
export type RuleLevels = Readonly<Partial<Record<RuleName, "off" | "hint" | "on">>>;

/** A mistake in one element of a list or one member of a map. */
export class MemberError extends InputError {
  constructor(
    readonly member: string | number,
    message: string,
  ) {
    super(message);
  }
}

export function checkedDefine(define: string): string {
  if (/^[A-Za-z_]\w*(\([^()]*\))?(=.*)?$/.test(define)) return define;
  throw new InputError(`bad macro definition ${JSON.stringify(define)}: write NAME or NAME=VALUE`);
}

export function checkedAssumption(name: string, value: unknown): [string, number] {
  if (!/^[A-Za-z_][\w$]*((\.|%|->)[A-Za-z_][\w$]*)*$/.test(name)) {
    throw new InputError(`${JSON.stringify(name)} is not the name of a variable`);
  }
  if (!Number.isSafeInteger(value))
    throw new InputError(`the value assumed for ${name} must be a whole number`);
  return [name, value as number];
}

export function checkedCondition(name: string): ConditionKind {
  const kind = CONDITION_KINDS.find((each) => each === name);
  if (kind) return kind;
  throw new InputError(
    `cannot vouch for ${JSON.stringify(name)}: the conditions are ${CONDITION_KINDS.join(", ")}`,
  );
}

export function checkedThreads(value: unknown): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MOST_THREADS)
    return value;
  throw new InputError(`the number of threads must be a whole number from 1 to ${MOST_THREADS}`);
}

function checkedLevel(name: string, level: unknown): [string, unknown] {
  if (!RULE_NAMES.some((rule) => rule === name))
    throw new InputError(`unknown rule ${JSON.stringify(name)}: the rules are ${RULE_NAMES.join(", ")}`);
  if (level === "off" || level === "hint" || level === "on") return [name, level];
  throw new InputError(`${name} must be "off", "hint" or "on"`);
}

export const isObject = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function blaming<T>(member: string | number, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof InputError ? new MemberError(member, error.message) : error;
  }
}

function asString(value: unknown): string {
  if (typeof value === "string") return value;
  throw new InputError("it must be a string");
}

function asList<T>(value: unknown, check: (item: string) => T): T[] {
  if (!Array.isArray(value) || !value.every((item) => typeof item === "string"))
    throw new InputError("it must be a list of strings");
  return value.map((item, at) => blaming(at, () => check(item)));
}

function asMap<T>(
  value: unknown,
  shape: string,
  check: (name: string, member: unknown) => [string, T],
): Record<string, T> {
  if (!isObject(value)) throw new InputError(`it must map ${shape}`);
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => blaming(name, () => check(name, member))),
  );
}

/** Finds a setting in JSON from some source and checks it; nothing if it is absent. */
export type SettingReader = <T>(name: string, check: (value: unknown) => T) => T | undefined;

/** Relative paths start at `folder`. */
export function readSettings(read: SettingReader, folder: string): Settings {
  const named = read("machine", (value) => machineFrom(asString(value), folder));
  return {
    machine: read("cache", (value) => parseCache(asString(value))) ?? named,
    includePaths: read("includePaths", (value) =>
      asList(value, (path) => resolve(folder, path.replace("${workspaceFolder}", "."))),
    ),
    defines: read("defines", (value) => asList(value, checkedDefine)),
    assume: read("assume", (value) =>
      asMap(value, 'names to numbers, as in { "n": 4096 }', checkedAssumption),
    ),
    vouch: read("vouch", (value) => asList(value, checkedCondition)),
    threads: read("threads", checkedThreads),
  };
}

export const asPatterns = (value: unknown): string[] =>
  asList(value, (pattern) => {
    if (/^(?!!|\.\.\/)./.test(pattern)) return pattern;
    throw new InputError('a pattern cannot be empty, or start with "!" or "../"');
  });

export const asRuleLevels = (value: unknown): RuleLevels =>
  asMap(value, 'rules to levels, as in { "set-conflict": "off" }', checkedLevel);
