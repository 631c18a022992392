import { expect, test } from "vitest";
import {
  conflictsOf,
  expectedConflicts,
  fewestConflicts,
  fittedPeakShare,
  mostConflicts,
  peakAvoidableShare,
  randomSweepMissShare,
  virtualSweepMissShare,
} from "../../../server/src/designs/page-placement/conflict-model";
import { spreadOf } from "../../../server/src/designs/page-placement/spread";
import { range } from "../support";

const [KB, MB] = [2 ** 10, 2 ** 20];

test.each([
  [1, 23.268, 0.3679, 0.3679],
  [2, 16.983, 0.2707, 0.2707],
  [4, 12.058, 0.1954, 0.1991],
  [8, 8.322, 0.1396, 0.1465],
  [16, 5.475, 0.0992, 0.1078],
])("Table 6.1 for %i ways", (ways, conflicts, peak, fit) => {
  expect(expectedConflicts({ pages: 64, bins: 64 / ways, ways, frames: 8192 })).toBeCloseTo(conflicts, 3);
  expect(peakAvoidableShare(ways)).toBeCloseTo(peak, 4);
  expect(fittedPeakShare(ways)).toBeCloseTo(fit, 4);
});

test("a small model", () => {
  const small = { pages: 4, bins: 4, ways: 1 };
  expect(expectedConflicts({ ...small, frames: 8 })).toBeCloseTo(6 / 7, 10);
  expect(expectedConflicts(small)).toBeCloseTo(81 / 64, 10);
  expect([fewestConflicts(small), mostConflicts(small)]).toEqual([0, 3]);
  expect(mostConflicts({ pages: 5, bins: 2, ways: 1, frames: 8 })).toBe(3);
});

test.each([
  [1, 2],
  [2, 1],
  [3, 2],
  [4, 2],
  [6, 3],
])("%i bins of %i ways agree with every choice out of 12 frames", (bins, ways) => {
  const byPages = range(13).map(() => []);
  for (const chosen of range(2 ** 12)) {
    const frames = range(12).filter((frame) => (chosen >> frame) & 1);
    const byBin = range(bins).map((bin) => frames.filter((frame) => frame % bins === bin).length);
    byPages[frames.length].push(conflictsOf(byBin, ways));
  }
  byPages.forEach((conflicts, pages) => {
    const [placement, { mean, least, most }] = [{ pages, bins, ways, frames: 12 }, spreadOf(conflicts)];
    expect(expectedConflicts(placement)).toBeCloseTo(mean, 9);
    expect([fewestConflicts(placement), mostConflicts(placement)]).toEqual([least, most]);
  });
});

test("avoidable conflicts peak where the footprint equals the cache", () => {
  const avoidable = [16, 32, 64, 128, 256].map((pages) => {
    const placement = { pages, bins: 64, ways: 1, frames: 8192 };
    return (expectedConflicts(placement) - fewestConflicts(placement)).toFixed(1);
  });
  expect(avoidable).toEqual(["1.7", "6.6", "23.3", "8.4", "1.1"]);
});

test("a sweep misses under random placement, though it fits", () => {
  const share = (bytes) => randomSweepMissShare(bytes, { bytes: MB, ways: 16 }, 4 * KB);
  expect(share(MB)).toBeCloseTo(0.53, 2);
  expect(share(768 * KB)).toBeCloseTo(0.14, 2);
  expect(share(512 * KB)).toBeCloseTo(0.006, 3);
  expect([share(0), share(64 * KB), share(2 ** 45)]).toEqual([0, 0, 1]);
});

test("with pages as large as a way, a sweep misses as under a virtual index", () => {
  // Five lines in two sets of two ways: three of them share a set.
  expect(virtualSweepMissShare(5 * 64, { bytes: 256, ways: 2 })).toBe(0.6);
  const shares = [MB, MB + 32 * KB, 2 * MB].map((bytes) =>
    randomSweepMissShare(bytes, { bytes: MB, ways: 16 }, 2 * MB),
  );
  expect(shares).toEqual([0, 17 / 33, 1]);
});

test("four runs get Student's interval, and one run none", () => {
  const spread = spreadOf([7, 1, 3, 1]);
  expect(spread).toMatchObject({ mean: 3, median: 2, least: 1, most: 7 });
  expect(spread.margin).toBeCloseTo(2.353 * Math.SQRT2, 9);
  expect(spreadOf([5]).margin).toBeUndefined();
});
