import { expect, test } from "vitest";
import { applyFixes } from "../../server/src/analysis/fixing";

/** An analyser that finds one thing at each letter that has a rule, and offers to replace it. */
function lettersAnalyser(rules) {
  const passes = [];
  async function analyze(text) {
    passes.push(text);
    const diagnostics = [...text].flatMap((letter, start) => {
      if (!rules[letter]) return [];
      const { to, routine = letter, severity = "warning", ...rest } = rules[letter];
      const edits = [{ start, end: start + 1, text: to }];
      const fixes = [{ transform: "interchange", safe: true, savedShare: 0.5, edits, ...rest }];
      return [{ function: routine, severity, fixes }];
    });
    return { diagnostics };
  }
  return { passes, run: (text, policy = {}) => applyFixes(text, policy, analyze) };
}

test("fixes in different functions share a pass, and those in one function do not", async () => {
  const { passes, run } = lettersAnalyser({ a: { to: "A" }, b: { to: "B" } });
  await run("a a b");
  expect(passes).toEqual(["a a b", "A a B", "A A B"]);
});

test("the fix that saves most goes first", async () => {
  const { passes, run } = lettersAnalyser({ a: { to: "A" }, b: { to: "B", routine: "a", savedShare: 0.6 } });
  await run("a b");
  expect(passes).toEqual(["a b", "a B", "A B"]);
});

test("a change of layout has a pass to itself", async () => {
  const { passes, run } = lettersAnalyser({ a: { to: "A", transform: "pad" }, b: { to: "B" } });
  await run("a b");
  expect(passes).toEqual(["a b", "A b", "A B"]);
});

test("hints and unsafe fixes each need their own leave", async () => {
  const { run } = lettersAnalyser({ h: { to: "H", severity: "hint" }, u: { to: "U", safe: false } });
  const policies = [{}, { hints: true }, { unsafe: true }, { hints: true, unsafe: true }];
  const results = await Promise.all(policies.map((policy) => run("h u", policy)));
  expect(results.map(({ text }) => text)).toEqual(["h u", "H u", "h U", "H U"]);
});

test("a cycle ends where a second run stays", async () => {
  const { run } = lettersAnalyser({ a: { to: "b" }, b: { to: "c" }, c: { to: "b" } });
  expect(await run("a")).toMatchObject({ text: "b", applied: { length: 1 } });
  expect(await run("b")).toMatchObject({ text: "b", applied: [] });
});

test("endless fixes stop, and say so", async () => {
  expect((await lettersAnalyser({ a: { to: "a." } }).run("a")).isSettled).toBe(false);
});
