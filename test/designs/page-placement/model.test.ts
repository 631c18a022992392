import { afterEach, describe, expect, test, vi } from "vitest";
import * as designs from "../../../server/src/designs/page-placement";
import { randomSweepMissShare } from "../../../server/src/designs/page-placement/conflict-model";
import { PhysicalModel } from "../../../server/src/designs/page-placement/physical-model";
import { hierarchicalPolicy } from "../../../server/src/designs/page-placement/policies";
import { valuesOf } from "../../../server/src/designs/parameters";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range, repeated, run } from "../support";
import { ledger, scattered } from "../witness";

const { pageRandom, pageColoring, binHopping, bestBin, hierarchical } = designs;

const measure = (design, settings, accesses, load = {}) => run(modelOf(design, settings, load), accesses);

/** Four blocks to a page, and a pool that has a frame in every bin. */
const ROOMY = { L1: "32:1:32", L2: "512:1:32", page: 128, memory: "256K", pool: "128K" };
const pagesAt = (numbers) => numbers.flatMap((number) => range(4, 32, 128 * number));

afterEach(() => vi.restoreAllMocks());

describe("conflicts", () => {
  test.each([
    [[0, 1, 2, 3], 0, 16],
    [[0, 4, 1, 2], 1, 88],
    [[0, 4, 8, 12], 3, 160],
  ])("of the coloured pages %j are %i, and become %i misses", (pages, conflicts, misses) => {
    const result = measure(pageColoring, ROOMY, repeated(10, pagesAt(pages)));
    expect([result.counters.conflicts, result.misses]).toEqual([conflicts, misses]);
  });

  test("of random placement come to the static model, and its sweeps to the closed form", () => {
    const settings = { ...ROOMY, L2: "8K:4:32", replacement: "lru", shuffles: 64 };
    const { counters } = measure(pageRandom, settings, repeated(2, pagesAt(range(64))));
    expect(Math.abs(counters.conflicts - counters.expectedRandomConflicts)).toBeLessThan(0.8);
    const share = randomSweepMissShare(8192, { bytes: 8192, ways: 4 }, 128);
    expect(counters.missesLow).toBeLessThan(256 * (1 + share + 0.02));
    expect(counters.missesHigh).toBeGreaterThan(256 * (1 + share - 0.02));
  });

  test("cost less with more ways, and nothing with one bin", () => {
    const sweeps = repeated(4, pagesAt(range(48)));
    const missesOf = (ways) =>
      measure(pageRandom, { ...ROOMY, L2: `8K:${ways}:32`, shuffles: 16 }, sweeps).misses;
    expect(missesOf(1)).toBeGreaterThan(missesOf(4));
    expect(missesOf(4)).toBeGreaterThan(192);
    expect(missesOf(64)).toBe(192);
  });

  test("of a power-of-two stride stay under Coloring, and scatter at random", () => {
    const column = repeated(10, range(8, 8192));
    const [colored, random] = [pageColoring, pageRandom].map((each) =>
      measure(each, { ...ROOMY, L2: "8K:1:32" }, column),
    );
    expect(colored.misses).toBe(80);
    expect(random.misses).toBeLessThan(40);
  });

  test("between processes are eased by hashing the colours", () => {
    const accesses = repeated(10, [0, { address: 0, core: 1 }]);
    const missesOf = (hashed) => measure(pageColoring, { ...ROOMY, hashed }, accesses, { cores: 2 }).misses;
    expect([missesOf(false), missesOf(true)]).toEqual([20, 2]);
  });

  test("stay away from a smaller cache only under Hierarchical", () => {
    const settings = { ...ROOMY, L2: "1K:1:32", bins: 64 };
    const conflictsOf = (design) => measure(design, settings, pagesAt(range(8))).counters.conflicts;
    expect(conflictsOf(hierarchical)).toBe(0);
    expect(conflictsOf(bestBin)).toBeGreaterThan(0);
  });
});

describe("on random traces", () => {
  const CASES = range(40).map((seed) => {
    const random = randomFrom(seed);
    const [bins, ways, cores] = [random.pick([1, 2, 3, 4, 6, 8]), random.between(1, 3), random.between(1, 3)];
    const settings = {
      L1: random.pick(["32:1:16", "96:2:16", "256:1:32"]),
      L2: `${128 * bins * ways}:${ways}:${random.pick([32, 64])}`,
      replacement: random.pick(["random", "lru"]),
      page: 128,
      memory: 128 * 24,
      pool: 128 * random.between(1, 12),
      shuffles: 3,
      seed,
    };
    const base = random.pick([0, 3 * 2 ** 32, 3 * 2 ** (cores > 1 ? 45 : 51)]);
    return {
      settings,
      load: { cores, sites: 4 },
      accesses: scattered(random, 400, { span: 4000, base, cores }),
    };
  });
  const PLENTY = { memory: 128 * 2400, pool: 128 * 1200 };

  test("frames are not shared, the trees add up, and conflicts stay within their bounds", () => {
    for (const [at, { settings, load, accesses }] of CASES.entries()) {
      const model = modelOf(Object.values(designs)[at % 5], settings, load);
      const { counters, misses, bySite } = run(model, accesses);
      expect(counters.conflicts).toBeGreaterThanOrEqual(counters.fewestConflicts);
      expect(counters.conflicts).toBeLessThanOrEqual(counters.mostConflicts);
      expect(bySite.misses.reduce((a, b) => a + b)).toBe(misses);
      model.shuffles.forEach(({ frames: { free }, faults, pageOuts }, index) => {
        const held = model.pages.all.map(({ frames }) => frames[index]).filter((frame) => frame >= 0);
        expect(new Set(held).size).toBe(faults - pageOuts);
        expect(held.length).toBe(faults - pageOuts);
        expect(free.leaves.reduce((a, b) => a + b)).toBe(settings.pool / 128);
        for (const level of free.levels) {
          const below = (node) =>
            free.leaves.reduce((sum, n, bin) => sum + (bin % level.length === node ? n : 0), 0);
          expect([...level]).toEqual(range(level.length).map(below));
        }
      });
    }
  });

  test("random placement faults as a plain LRU memory does, whatever the pool", () => {
    for (const { settings, load, accesses } of CASES) {
      let [resident, faults] = [[], 0];
      for (const { address, bytes, core } of accesses) {
        for (const page of [address, address + bytes - 1].map(
          (byte) => `${core} ${Math.floor(byte / 128)}`,
        )) {
          if (!resident.includes(page)) faults++;
          resident = [page, ...resident.filter((other) => other !== page)].slice(0, 24);
        }
      }
      expect(measure(pageRandom, settings, accesses, load).counters.pageFaults).toBe(faults);
    }
  });

  test("shuffles behind one L1 equal separate runs", () => {
    for (const { settings, load, accesses } of CASES) {
      const values = { ...settings, memory: "32K" };
      const alone = range(3, 1, settings.seed)
        .map((seed) => measure(binHopping, { ...values, shuffles: 1, seed }, accesses, load).misses)
        .sort((a, b) => a - b);
      const { missesLeast, missesMedian, missesMost } = measure(binHopping, values, accesses, load).counters;
      expect([missesLeast, missesMedian, missesMost]).toEqual(alone);
    }
  });

  test("with a frame free in every bin, Coloring is a virtual index and the others leave no avoidable conflict", () => {
    for (const { settings, load, accesses } of CASES) {
      const values = { ...settings, ...PLENTY, shuffles: 1 };
      const alone = accesses.map((access) => ({ ...access, core: 0 }));
      const [colored, virtual] = [
        measure(pageColoring, values, alone),
        measure(pageRandom, values, alone, { baseline: true }),
      ];
      expect([colored.misses, colored.bytes]).toEqual([virtual.misses, virtual.bytes]);
      for (const design of [binHopping, bestBin, hierarchical]) {
        const { counters } = measure(design, values, accesses, load);
        expect(counters).toMatchObject({ avoidableConflicts: 0, preferredBinEmpty: 0 });
      }
    }
  });

  function witnessed({ settings, load, accesses }) {
    const witness = ledger();
    const model = new PhysicalModel(valuesOf(pageRandom, settings), load, hierarchicalPolicy(0), witness);
    expect(run(model, accesses).counters.pageOuts).toBeGreaterThan(10);
    return witness;
  }

  test("every load returns the last store, through paging too", () => {
    const witnesses = CASES.map(witnessed);
    expect(witnesses.every(({ loadsOfStored }) => loadsOfStored > 20)).toBe(true);
    expect(witnesses.filter(({ staleLoads }) => staleLoads > 0)).toEqual([]);
  });

  test("a page that leaves dirty lines behind in L1 is caught", () => {
    vi.spyOn(PhysicalModel.prototype, "flush").mockImplementation(() => {});
    const far = (page) => 128 * page + 32;
    const accesses = [{ address: 0, write: true }, ...range(60, 1, 1).map(far), 256, 0];
    const settings = { ...CASES[0].settings, L1: "256:1:32", L2: "512:1:32" };
    expect(witnessed({ settings, load: { cores: 1, sites: 1 }, accesses }).staleLoads).toBeGreaterThan(0);
  });
});

test.each([
  [{ page: "3K" }, /power of two/],
  [{ page: 64 }, /no shorter than L2's line/],
  [{ page: "big" }, /a size/],
  [{ pool: "128M" }, /more frames than the pool/],
  [{ memory: "2M", pool: "1M" }, /one frame for each bin/],
  [{ memory: "512G" }, /at most/],
  [{ L2: "96K:4:64" }, /whole number of pages/],
])("%j is refused", (settings, reason) => {
  expect(() => modelOf(pageRandom, settings)).toThrow(reason);
});
