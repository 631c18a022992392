import { afterEach, expect, test, vi } from "vitest";
import { largeL2 } from "../../../server/src/designs/large-l2";
import { LargeL2 } from "../../../server/src/designs/large-l2/model";
import { valuesOf } from "../../../server/src/designs/parameters";
import { SecondaryCache } from "../../../server/src/designs/parts/secondary-cache";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range, run } from "../support";
import { ledger, scattered } from "../witness";

const POLICIES = ["random", "lru", "lruno", "global-lru", "incrand"];

/** Tiny caches of any shape, and a trace that overflows them. */
const CASES = range(60).map((seed) => {
  const random = randomFrom(seed);
  const shape = (sets, ways, line) => `${sets * ways * line}:${ways}:${line}`;
  const [cores, replacement] = [random.between(1, 3), random.pick(POLICIES)];
  const settings = {
    L1: shape(random.between(1, 4), random.between(1, 3), 16),
    L2: shape(random.between(1, 6), random.between(1, 4), random.pick([16, 32, 64])),
    replacement,
    inclusion: random.pick(["none", "explicit", replacement === "incrand" ? "none" : "implicit"]),
  };
  const base = random.pick([0, 2 ** 32 - 500, cores > 1 ? 2 ** 47 : 2 ** 53 - 4096]);
  return {
    settings,
    load: { cores, sites: 4 },
    accesses: scattered(random, 500, { span: 1200, base, cores }),
  };
});

const measure = ({ settings, load, accesses }, changes = {}) =>
  run(modelOf(largeL2, { ...settings, ...changes }, load), accesses);

afterEach(() => vi.restoreAllMocks());

test("L2 reads are L1's misses, and compulsory misses are the blocks touched", () => {
  for (const each of CASES) {
    const { counters, misses, bySite } = measure(each);
    const { lineBytes } = valuesOf(largeL2, each.settings).L2;
    const touched = each.accesses.flatMap(({ address, bytes, core }) =>
      range(bytes, 1, address).map((byte) => `${core} ${Math.floor(byte / lineBytes)}`),
    );
    expect(counters.l2Accesses).toBe(counters.l1Misses);
    expect(counters.l2CompulsoryMisses).toBe(new Set(touched).size);
    expect(counters.l2CompulsoryMisses).toBeLessThanOrEqual(misses);
    expect(bySite.misses.reduce((a, b) => a + b)).toBe(misses);
    expect(Object.values(counters).every(Number.isFinite)).toBe(true);
  }
});

test("the lookup never changes a miss count", () => {
  for (const each of CASES) {
    const { levels } = measure(each);
    for (const lookup of ["naive", "mru", "partial"])
      expect(measure(each, { lookup }).levels).toEqual(levels);
  }
});

test("with one way all policies agree", () => {
  for (const each of CASES.filter(({ settings }) => settings.inclusion !== "implicit")) {
    const results = POLICIES.map((replacement) => measure(each, { replacement, L2: "192:1:32" }));
    expect(new Set(results.map(({ misses, bytes }) => `${misses} ${bytes}`)).size).toBe(1);
  }
});

test("under inclusion every line of L1 is in L2, and the presence bits are exact", () => {
  for (const { settings, load, accesses } of CASES) {
    const model = modelOf(largeL2, settings, load);
    const { data, instructions, l2, inclusion, pieces } = model.hierarchy;
    let faults = 0;
    for (const [at, { address, bytes, write, core }] of accesses.entries()) {
      if (at % 4 === 0) model.fetch(address, bytes, core);
      else model.access(address, bytes, write, 0, core);
      const lines = [...data.tags.keys, ...instructions.tags.keys].filter((line) => line >= 0);
      const held = lines.map((line) => Math.floor(line / pieces));
      if (settings.inclusion !== "none" && held.some((block) => !l2.tags.keys.includes(block))) faults++;
      const isWrong = (block, slot) => inclusion.hasPartInL1(slot) !== held.includes(block);
      if (inclusion.tracksPresence && l2.tags.keys.some(isWrong)) faults++;
    }
    expect(faults).toBe(0);
  }
});

test("explicit inclusion sends just those invalidations of implicit that remove a line", () => {
  for (const each of CASES.filter(({ settings }) => settings.replacement !== "incrand")) {
    const [implicit, explicit] = ["implicit", "explicit"].map((inclusion) => measure(each, { inclusion }));
    expect(explicit.levels).toEqual(implicit.levels);
    expect(explicit.counters.invalidationsSent).toBe(implicit.counters.invalidationsThatRemoved);
    expect(explicit.counters.invalidationsSent).toBeLessThanOrEqual(implicit.counters.invalidationsSent);
  }
});

test("without inclusion, a second L2 behind the same L1 equals a separate run", () => {
  for (const each of CASES) {
    const settings = { ...each.settings, inclusion: "none" };
    const model = modelOf(largeL2, settings, each.load);
    run(model, each.accesses);
    const { l2 } = model.hierarchy.follower;
    const separate = run(modelOf(largeL2, settings, { ...each.load, baseline: true }), each.accesses);
    expect([l2.misses, l2.bytesMoved]).toEqual([separate.misses, separate.bytes]);
  }
});

test("an L2 that is slower by the break-even time ties with the baseline", () => {
  for (const each of CASES) {
    const { stallCycles, counters } = measure(each);
    const baseline = measure({ ...each, load: { ...each.load, baseline: true } });
    expect(stallCycles + counters.breakEvenCycles * counters.l1Misses).toBeCloseTo(baseline.stallCycles, 6);
  }
});

function witnessed({ settings, load, accesses }) {
  const witness = ledger();
  run(new LargeL2(valuesOf(largeL2, settings), load, undefined, witness), accesses);
  return witness;
}

test("every load returns the last store", () => {
  for (const witness of CASES.map(witnessed)) {
    expect(witness.loadsOfStored).toBeGreaterThan(100);
    expect(witness.staleLoads).toBe(0);
  }
});

test("a hierarchy that loses dirty lines is caught", () => {
  vi.spyOn(SecondaryCache.prototype, "absorb").mockImplementation(() => {});
  expect(witnessed(CASES[0]).staleLoads).toBeGreaterThan(0);
});
