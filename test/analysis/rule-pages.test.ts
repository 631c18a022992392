import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RULE_NAMES } from "../../server/src/advice/findings";
import { analyze, machineNamed, PAGED_RULES, parseCache, rulePage } from "../../server/src/analysis";
import { CACHE, CLI } from "../cli/fixtures";

const explain = (...words) => spawnSync(process.execPath, [CLI, "explain", ...words], { encoding: "utf8" });

const plain = parseCache(CACHE);
const [first, second] = plain.levels;
const MACHINES = {
  "inclusion-victim": { ...plain, levels: [first, { ...second, bytes: 128 * 1024, inclusion: "inclusive" }] },
  "tlb-thrashing": machineNamed("generic"),
};

test("each rule has a page, each page a rule, and the overview links to all", () => {
  const rules = [...RULE_NAMES, "bad-annotation"];
  expect(readdirSync("docs/rules").sort()).toEqual(rules.map((rule) => `${rule}.md`).sort());
  for (const rule of rules) expect(readFileSync("docs/rules.md", "utf8")).toContain(`(rules/${rule}.md)`);
});

test.each(PAGED_RULES)("the example of %s raises it, and its cure does not", async (rule) => {
  const { markdown, summary } = rulePage(rule);
  expect(markdown).toMatch(new RegExp(`^# ${rule}\\n[^]*## Why[^]*## Example[^]*## Cure`));
  expect(summary).toMatch(/^[A-Z].{20,90}\.$/);
  const blocks = [...markdown.matchAll(/```(c|fortran)\n([^]*?)```/g)];
  expect(blocks.length).toBeGreaterThan(0);
  for (const [at, [, tag, text]] of blocks.entries()) {
    const source = tag === "c" ? { path: "a.c", language: "c" } : { path: "a.f90", language: "fortran-free" };
    const { diagnostics } = await analyze({ ...source, text }, { machine: MACHINES[rule] ?? plain });
    expect(diagnostics.map((each) => each.rule).includes(rule)).toBe(at === 0);
  }
});

test("explain prints a page, lists the rules, and names them after a wrong one", () => {
  expect(explain("set-conflict").stdout).toBe(readFileSync("docs/rules/set-conflict.md", "utf8"));
  expect(explain().stdout).toMatch(/^false-sharing +Threads write different bytes/m);
  const { status, stdout, stderr } = explain("../rules");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(
    /^stridewise: there is no rule "..\/rules"; the rules are low-line-utilization, .*\n$/,
  );
});
