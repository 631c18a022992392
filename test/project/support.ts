import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { CLI, folderOf } from "../cli/fixtures";

export const run = (cwd, ...args) => spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8" });

export function reportIn(folder, ...args) {
  const { status, stdout, stderr } = run(folder, "check", "--format", "json", ...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

export const report = (files, ...args) => reportIn(folderOf(files), ...args);

export const firstNest = (files, ...args) => report(files, ...args).files[0].nests[0];

/** A nest whose sizes were all found. */
export const found = (accesses) => ({ accesses, assumptions: [] });
