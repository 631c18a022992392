import { resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseCache } from "../../server/src/cache/machines";
import { AnalysisPool } from "../../server/src/analysis/pool";
import { CACHE, COLUMNS } from "../cli/fixtures";

function oneThread(script) {
  const pool = new AnalysisPool(1, script);
  onTestFinished(() => pool.close());
  return (path, text = "", signal) =>
    pool.run({ source: { path, text }, options: { machine: parseCache(CACHE), exact: true } }, signal);
}

const FAULTY = resolve("test/analysis/faulty-worker.mjs");

test("cancelling an endless analysis frees its thread for the next", async () => {
  const run = oneThread();
  await run("warm.c", COLUMNS);
  const endless = run("a.c", COLUMNS.replaceAll("1000", "3000017"), AbortSignal.timeout(200));
  const next = run("b.c", COLUMNS);
  expect(await endless).toEqual({ status: "cancelled" });
  expect(await next).toMatchObject({ status: "done", report: { nests: [{ accesses: 1e6 }] } });
});

test.each([
  ["crashes", /^internal error: memory access out of bounds$/],
  ["exits", /^internal error: .*terminated.*$/],
])("a thread that %s costs one file", async (fault, reason) => {
  const run = oneThread(FAULTY);
  expect(await Promise.all([run("a.c"), run(fault), run("b.c")])).toMatchObject([
    { status: "done" },
    { status: "failed", reason: expect.stringMatching(reason) },
    { status: "done", report: { path: "b.c" } },
  ]);
});

test("a thread that ignores cancellation is replaced", async () => {
  const run = oneThread(FAULTY);
  const outcomes = await Promise.all([run("hangs", "", AbortSignal.timeout(200)), run("b.c")]);
  expect(outcomes.map((outcome) => outcome.status)).toEqual(["cancelled", "done"]);
});

test("a file goes back to the thread that had it", async () => {
  const pool = new AnalysisPool(2, FAULTY);
  onTestFinished(() => pool.close());
  const threadOf = async (path) => (await pool.run({ source: { path } })).report.threadId;
  const [a, b] = await Promise.all([threadOf("a.c"), threadOf("b.c")]);
  expect(a).not.toBe(b);
  expect([await threadOf("b.c"), await threadOf("a.c"), await threadOf("b.c")]).toEqual([b, a, b]);
});

test("a file leaves a thread that is stuck on another", async () => {
  const pool = new AnalysisPool(2, FAULTY);
  onTestFinished(() => pool.close());
  const before = await pool.run({ source: { path: "a.c" } });
  void pool.run({ source: { path: "hangs" } });
  const after = await pool.run({ source: { path: "a.c" } });
  expect(after.report.threadId).not.toBe(before.report.threadId);
});
