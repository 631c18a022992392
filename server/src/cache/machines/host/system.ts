import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import type { Geometry } from "../geometry";

/** All that detection may ask of the computer. What cannot be had is empty. */
export interface System {
  readonly platform: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  list(folder: string): string[];
  /** The start of a file. */
  read(path: string): string;
  /** The standard output of a program, named by its absolute path and run in `folder`. */
  run(program: string, options: readonly string[], folder: string): string;
}

/** What identifies a processor. On Arm, `vendor` is the implementer and `model` the part. */
export interface Cpu {
  readonly vendor?: string;
  readonly family?: number;
  readonly model?: number;
  readonly brand?: string;
}

/** What a system says of itself. */
export interface Description {
  readonly cpu: Cpu;
  /** Nearest first, with nothing for a level that it does not describe. */
  readonly levels?: readonly (Partial<Geometry> | undefined)[];
  readonly pageBytes?: number;
}

/** Enough for the first processor of /proc/cpuinfo; reading them all is slow on a large server. */
const HEAD_BYTES = 2048;
const TIMEOUT_MS = 3000;

function orElse<T>(fallback: T, attempt: () => T): T {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

function headOf(path: string): string {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(HEAD_BYTES);
    return bytes.toString("utf8", 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

function outputOf(program: string, options: readonly string[], cwd: string): string {
  // Loaded only here, since it takes milliseconds and Linux has no use for it.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
  const how = { cwd, encoding: "utf8", timeout: TIMEOUT_MS, windowsHide: true } as const;
  return spawnSync(program, options, { ...how, stdio: ["ignore", "pipe", "ignore"] }).stdout ?? "";
}

export const THIS_SYSTEM: System = {
  platform: process.platform,
  env: process.env,
  list: (folder) => orElse([], () => readdirSync(folder)),
  read: (path) => orElse("", () => headOf(path)),
  run: (program, options, folder) => orElse("", () => outputOf(program, options, folder)),
};

/** Reads lines of `key: value`. Of two with one key, the first counts. */
export function fieldsOf(text: string): Map<string, string> {
  const matches = [...text.matchAll(/^([^:\n]+):(.*)$/gm)].reverse();
  return new Map(matches.map(([, key, value]) => [key.trim(), value.trim()]));
}
