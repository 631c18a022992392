// expected.json holds what Cachegrind counted inside each program's `kernel`, from cold caches.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CACHE } from "../cli/fixtures";
import { analyzeKernel, expectWithin } from "./support";

const FOLDER = join(__dirname, "recorded");
const EXPECTED = JSON.parse(readFileSync(join(FOLDER, "expected.json"), "utf8"));

describe.each(Object.keys(EXPECTED))("%s", (name) => {
  const { misses, rules = [], never = [], quiet } = EXPECTED[name];
  const run = (exact) => analyzeKernel(join(FOLDER, name), { cache: CACHE, exact });

  test("is within 2% when exact", async () => expectWithin(0.02, (await run(true)).misses, misses));

  test("is within 5% by default, with the right advice", async () => {
    const report = await run(false);
    expectWithin(0.05, report.misses, misses);
    const raised = report.diagnostics.map(({ rule }) => rule);
    for (const rule of rules) expect(raised).toContain(rule);
    for (const rule of never) expect(raised).not.toContain(rule);
    if (quiet) expect(report.diagnostics.filter(({ severity }) => severity === "warning")).toEqual([]);
  });
});
