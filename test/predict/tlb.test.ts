import { describe, expect, test } from "vitest";
import { analyze, machineNamed, parseCache } from "../../server/src/analysis";

const GENERIC = machineNamed("generic");

/** Each row starts on a page of its own, and 576 B of it are used, so the walk touches one page a row. */
const columns = (rows, passes = 1) => `void f(double (*a)[${3 * 512}]) {
  for (int pass = 0; pass < ${passes}; pass++)
    for (int j = 0; j < 72; j++)
      for (int i = 0; i < ${rows}; i++) a[i][j] = pass;
}`;

async function nestOf(text, options = {}) {
  return (await analyze({ path: "a.c", text }, { machine: GENERIC, ...options })).nests[0];
}

const exactly = (misses) => ({ misses, low: misses, high: misses });

describe("TLB misses", () => {
  // An LRU cache that is walked in a cycle misses always if the cycle is longer than it, and else only at first.
  test.each([
    [64, 64, 64],
    [80, 72 * 80, 80],
    [2048, 72 * 2048, 2048],
    [2176, 72 * 2176, 72 * 2176],
  ])("of %i rows are those counted on paper", async (rows, first, second) => {
    const { tlb, references } = await nestOf(columns(rows), { exact: true });
    expect(tlb).toEqual({ DTLB: exactly(first), STLB: exactly(second) });
    expect(references[0].tlb).toEqual(tlb);
  });

  test.each([
    [1000, 72_000_000, 1000],
    [3000, 216_000_000, 216_000_000],
  ])("of %i rows in many passes are estimated round that count", async (rows, first, second) => {
    const { tlb } = await nestOf(columns(rows, 1000));
    for (const [{ misses, low, high }, expected] of [
      [tlb.DTLB, first],
      [tlb.STLB, second],
    ]) {
      expect(low <= expected && expected <= high).toBe(true);
      expect(misses / expected).toBeCloseTo(1, 2);
    }
  });

  test("follow the size of a page", async () => {
    // 3,000 rows of 12 KiB lie on 18 pages of 2 MiB, which the DTLB holds; with 64 KiB pages, on 563.
    const withPages = (pageBytes) =>
      nestOf(columns(3000), { machine: { ...GENERIC, pageBytes }, exact: true });
    expect((await withPages(2 ** 21)).tlb).toBeUndefined();
    expect((await withPages(2 ** 16)).tlb).toEqual({ DTLB: exactly(72 * 563), STLB: exactly(563) });
  });

  test("are left out of a contiguous walk, and on caches alone", async () => {
    const rows =
      "double a[999][999];\nvoid f(void) { for (int i = 0; i < 999; i++) for (int j = 0; j < 999; j++) a[i][j] = 0; }";
    expect(await nestOf(rows)).toMatchObject({ status: "analyzed", tlb: undefined });
    expect(await nestOf(columns(80), { machine: parseCache("L1=32K:8:64") })).toMatchObject({
      status: "analyzed",
      tlb: undefined,
    });
  });
});
