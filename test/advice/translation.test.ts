import { describe, expect, test } from "vitest";
import { prefetchedShares } from "../../server/src/advice/prefetch";
import { fixed } from "../../server/src/bind/formula";
import { analyze, machineNamed, parseCache } from "../../server/src/analysis";

const GENERIC = machineNamed("generic");

const walk = (rows, statement) => `double a[${rows}][1001], t[1001][${rows}];
void f(void) {
  for (int pass = 0; pass < 10; pass++)
    for (int j = 0; j < 1001; j++)
      for (int i = 0; i < ${rows}; i++)
        ${statement};
}`;

const findings = async (text, machine = GENERIC) =>
  (await analyze({ path: "a.c", text }, { machine })).diagnostics;

describe("tlb-thrashing", () => {
  // 256 lines take half of L1, but their pages are four times what the DTLB holds.
  test("reports a column whose lines stay cached, and offers a swap", async () => {
    const [finding, ...others] = await findings(walk(256, "a[i][j] = pass"));
    expect(finding).toMatchObject({ rule: "tlb-thrashing", severity: "warning", line: 6 });
    expect(finding.message).toMatch(/misses the 64-entry DTLB on 100% of its accesses: .* strides 8,008 B/);
    expect(finding.fixes[0]).toMatchObject({ transform: "interchange", safe: true });
    expect(others).toEqual([]);
  });

  test("offers tiles where a swap would only move the stride", async () => {
    const slowWalks = { ...GENERIC, tlbs: [{ ...GENERIC.tlbs[0], missCycles: 30 }] };
    const [{ rule, fixes }] = await findings(walk(256, "t[j][i] = a[i][j]"), slowWalks);
    expect(rule).toBe("tlb-thrashing");
    expect(fixes.map((fix) => fix.transform)).toContain("tile");
  });

  test("is quiet while the pages fit", async () => {
    expect(await findings(walk(32, "a[i][j] = pass"))).toEqual([]);
  });

  test("leaves a walk that wastes lines to that rule, whose message tells of the TLB", async () => {
    expect(await findings(walk(1000, "a[i][j] = pass"))).toMatchObject([
      { rule: "low-line-utilization", message: expect.stringContaining("also misses the 64-entry DTLB") },
    ]);
  });
});

describe("the prefetcher", () => {
  const loop = { depth: 0, first: fixed(0), last: fixed(999), step: 1 };
  const stream = (name, bytes, constant = 0) => ({
    site: {
      loops: [loop],
      node: { region: { name }, offset: { constant, coefficients: [bytes], terms: [] } },
    },
    movingStride: { loop, bytes },
  });
  const sharesOf = (walks, prefetcher) =>
    prefetchedShares(walks, { ...parseCache("L1=32K:8:64"), prefetcher });

  test("follows strides up to its largest, and loses two lines at each boundary", () => {
    const walks = [8, -512, 1024, 1032].map((bytes) => stream("a", bytes));
    expect(sharesOf(walks, { streams: 8, largestStrideBytes: 1024, boundaryBytes: 4096 })).toEqual([
      62 / 64,
      6 / 8,
      2 / 4,
      0,
    ]);
    expect(sharesOf(walks, undefined)).toEqual([1, 0, 0, 0]);
  });

  test("shares its streams out, and takes neighbours for one", () => {
    const walks = [stream("a", 8), stream("a", 8, 8), stream("a", 8, 8000), stream("b", 8), stream("c", 8)];
    const withStreams = (streams) => sharesOf(walks, { streams, largestStrideBytes: 64 })[0];
    expect([4, 2, 0].map(withStreams)).toEqual([1, 0.5, 0]);
  });
});
