import { closeSync, existsSync, openSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { accessing, type Diagnostic, isObject, readText } from "../../analysis";
import { InputError } from "../../runtime/errors";
import { failureOf } from "../../runtime/files";
import { jsonText } from "../printing";
import { type Identity, keyOf } from "./identity";

export interface Entry extends Identity {
  /** From the baseline's folder, with forward slashes. */
  readonly path: string;
  readonly severity: Diagnostic["severity"];
  readonly count: number;
}

const LOCK = { tries: 200, pauseMs: 50 };

function isEntry(value: unknown): value is Entry {
  return (
    isObject(value) &&
    ["path", "rule", "function", "code", "nest"].every((name) => typeof value[name] === "string") &&
    (value.severity === "warning" || value.severity === "hint") &&
    Number.isSafeInteger(value.count) &&
    (value.count as number) > 0
  );
}

function parse(path: string, text: string): Entry[] {
  const mistake = (why: string): InputError => new InputError(`${path} is not a baseline: ${why}`);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw mistake("it is not JSON");
  }
  if (!isObject(content) || !Array.isArray(content.findings)) throw mistake('it has no list of "findings"');
  if (content.version !== 1) throw mistake('its "version" is not 1');
  const bad = content.findings.findIndex((each) => !isEntry(each));
  if (bad >= 0) throw mistake(`finding ${bad + 1} lacks a field, or has a wrong one`);
  return content.findings;
}

export const readBaseline = (path: string): Entry[] => parse(path, readText(path));

/** A file that is about to be written may be missing or empty. Any other must be a baseline already. */
export function readBaselineIfAny(path: string): Entry[] {
  const text = existsSync(path) ? readText(path) : "";
  return text.trim() === "" ? [] : parse(path, text);
}

/** Sorted, with repeats counted. */
function baselineText(entries: readonly Entry[]): string {
  const merged = new Map<string, Entry>();
  for (const entry of entries) {
    const { path, function: routine, rule, code, severity, nest } = entry;
    const key = [path, keyOf(entry), severity, nest].join("\0");
    const count = entry.count + (merged.get(key)?.count ?? 0);
    merged.set(key, { path, rule, function: routine, code, severity, nest, count });
  }
  return jsonText({ findings: [...merged.keys()].sort().map((key) => merged.get(key)) });
}

async function acquire(lock: string, path: string): Promise<void> {
  for (let tries = 0; tries < LOCK.tries; tries++) {
    try {
      return closeSync(openSync(lock, "wx"));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw failureOf(path, error, "write");
    }
    await sleep(LOCK.pauseMs);
  }
  throw new InputError(`cannot write ${path}: ${lock} is in the way; delete it if no other run is writing`);
}

/** Shards may finish at once, so they take turns. The lock is also the draft: a failure leaves the file whole. */
export async function updateBaseline(path: string, update: (entries: Entry[]) => Entry[]): Promise<void> {
  const target = existsSync(path) ? realpathSync(path) : path;
  const lock = `${target}.lock`;
  await acquire(lock, path);
  try {
    const text = baselineText(update(readBaselineIfAny(path)));
    accessing(path, () => writeFileSync(lock, text, { flush: true }), "write");
    accessing(path, () => renameSync(lock, target), "write");
  } catch (error) {
    rmSync(lock, { force: true });
    throw error;
  }
}
