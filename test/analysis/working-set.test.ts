import { expect, test } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { CACHE, COLUMNS, ROWS } from "../cli/fixtures";

const nestsOf = async (text) =>
  (await analyze({ path: "a.c", language: "c", text }, { machine: parseCache(CACHE) })).nests;

test("the order of a walk changes its cost, and not its working set", async () => {
  const [[columns], [rows]] = [await nestsOf(COLUMNS), await nestsOf(ROWS)];
  for (const nest of [columns, rows]) expect(nest.workingSet).toEqual({ bytes: 8e6, method: "exact" });
  expect(columns.cycles).toBeGreaterThan(3 * rows.cycles);
  expect(rows.cycles).toBeGreaterThan(0);
});

test("a sampled nest's working set is marked as an estimate", async () => {
  const [{ workingSet }] = await nestsOf(COLUMNS.replaceAll("1000", "10000"));
  expect(workingSet.method).toBe("estimated");
  expect(workingSet.bytes / 8e8).toBeCloseTo(1, 1);
});

// Each with the elements that it touches, listed by brute force, and how loose its bound may be.
const range = (length) => [...Array(length).keys()];
const square = (element) => range(200).flatMap((i) => range(200).flatMap((j) => element(i, j)));
test.each([
  ["for (int i = 0; i < 200; i++) a[i][5] = 0;", range(200).map((i) => 200 * i + 5), 1],
  ["for (int i = 0; i < 200; i += 3) a[i][i] = 0;", range(67).map((i) => 603 * i), 1],
  [
    "for (int i = 199; i >= 0; i--) for (int j = 6; j < 10; j++) a[i][j] = 0;",
    square((i, j) => (j >= 6 && j < 10 ? 200 * i + j : [])),
    1,
  ],
  ["for (int i = 0; i < 200; i++) for (int j = 0; j < 200; j++) a[i][j] = a[j][i];", range(40000), 1],
  [
    "for (int i = 0; i < 200; i++) for (int j = i; j < 200; j++) a[i][j] = 0;",
    square((i, j) => (j >= i ? 200 * i + j : [])),
    1.3,
  ],
])("data that an earlier nest touched is bounded: %s", async (loop, elements, slack) => {
  const text = `double a[200][200];\nvoid f(void) {\nfor (int i = 0; i < 200; i++) for (int j = 0; j < 200; j++) a[i][j] = 1;\n${loop}\n}`;
  const [, { workingSet }] = await nestsOf(text);
  const bytes = 64 * new Set(elements.map((element) => element >> 3)).size;
  expect(workingSet.method).toBe("bound");
  expect(workingSet.bytes).toBeGreaterThanOrEqual(bytes);
  expect(workingSet.bytes).toBeLessThanOrEqual(slack * bytes);
});
