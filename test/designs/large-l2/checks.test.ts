import { describe, expect, test } from "vitest";
import { largeL2 } from "../../../server/src/designs/large-l2";
import { Differencer } from "../../../server/src/designs/large-l2/differencing";
import {
  breakEvenCycles,
  missReduction,
  penaltiesOf,
  stallCyclesOf,
} from "../../../server/src/designs/large-l2/metrics";
import { valuesOf } from "../../../server/src/designs/parameters";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range, repeated, run } from "../support";

const measure = (settings, accesses, load = {}) => run(modelOf(largeL2, settings, load), accesses);
const penalties = (settings) => penaltiesOf(valuesOf(largeL2, settings));
const blocks = (numbers) => numbers.map((number) => 32 * number);
const store = (address) => ({ address, write: true });

/** An L1 of one line, so that L2 sees every change of block. */
const ONE_SET = { L1: "32:1:32", L2: "128:4:32" };

describe("the metrics", () => {
  const l1 = (5.8 + 8.1) / 1000;

  test("give the stall cycles per instruction of Figure 5.3 and Table 5.6", () => {
    const misses = { l1, l2: 0.69 / 1000 };
    expect(stallCyclesOf(misses, penalties({}))).toBeCloseTo(0.208, 6);
    const byBlockSize = penalties({ missCycles: 64, bytesPerCycle: 2 });
    expect(byBlockSize.l2).toBe(128);
    expect(stallCyclesOf(misses, byBlockSize)).toBeCloseTo(0.227, 3);
  });

  test("give the break-even time of two ways at 1 MB", () => {
    expect(breakEvenCycles({ l1, l2: 1.45e-3 }, { l1, l2: 1.18e-3 }, penalties({}))).toBeCloseTo(1.942, 3);
    expect(missReduction(1.45, 1.18)).toBeCloseTo(0.186, 3);
  });

  test("charge 10% for each doubling", () => {
    expect(penalties({ slowdown: "ways" }).l1).toBeCloseTo(12.1, 9);
    expect(penalties({ slowdown: "size", hitCycles: 8, L2: "512K:4:128" }).l1).toBeCloseTo(9.68, 9);
  });

  test("are taken against the baseline", () => {
    const accesses = repeated(10, [0, 4 * 2 ** 20]);
    const { misses, stallCycles, counters } = measure({}, accesses);
    expect([misses, stallCycles]).toEqual([2, 400]);
    expect(measure({}, accesses, { baseline: true }).misses).toBe(20);
    expect(counters).toMatchObject({
      missReduction: 0.9,
      breakEvenCycles: 90,
      l2MissesPer1000Instructions: 40,
    });
  });

  test("go by the instruction fetches, where there are any", () => {
    const model = modelOf(largeL2);
    for (const address of range(200, 4)) model.fetch(address, 4, 0);
    const { counters, levels } = run(model, [0, 4096]);
    expect(levels).toEqual({ L1: { misses: 2 }, L1I: { misses: 25 }, L2: { misses: 8 } });
    expect(counters).toMatchObject({ instructions: 200, l2MissesPer1000Instructions: 40, missGaps4: 6 });
  });
});

describe("the lookups", () => {
  function probesOf(tag, lookup) {
    const settings = { ...ONE_SET, lookup, tagHash: false, probeCycles: 1, hitCycles: 0, missCycles: 0 };
    const held = [0x01, 0x21, 0x02, 0x03];
    return (
      1 + measure(settings, blocks([...held, tag])).stallCycles - measure(settings, blocks(held)).stallCycles
    );
  }

  test.each([
    [0x21, "partial", 3],
    [0x21, "mru", 4],
    [0x21, "traditional", 1],
    [0x04, "partial", 1],
    [0x04, "mru", 5],
    [0x04, "naive", 4],
  ])("search for tag %i with %s in %i probes", (tag, lookup, probes) => {
    expect(probesOf(tag, lookup)).toBe(probes);
  });

  test("come to Table 5.4 on random tags", () => {
    const random = randomFrom(1);
    const accesses = range(8000).flatMap(() => {
      const tags = range(4).map(() => random.between(0, 2 ** 30));
      return blocks([...tags, tags[random.between(0, 2)], ...random.shuffled(tags)]);
    });
    const { counters } = measure({ ...ONE_SET, replacement: "lru", lookup: "partial" }, accesses);
    expect(counters.naiveProbesPerHit).toBeCloseTo(2.5, 1);
    expect(counters.partialProbesPerHit).toBeCloseTo(2.046875, 2);
    expect(counters.partialProbesPerMiss).toBeCloseTo(1.125, 2);
    expect(counters).toMatchObject({ naiveProbesPerMiss: 4, mruProbesPerMiss: 5, tagMemoryBits: 20 });
  });

  test("cost MRU 2 probes on a stream, and 5 on a cycle", () => {
    expect(measure({}, range(1000, 32)).counters.mruProbesPerHit).toBe(2);
    const { counters, notes } = measure(ONE_SET, blocks(repeated(10, range(4))));
    expect(counters).toMatchObject({ mruProbesPerHit: 5, hitsAtRecency4: 36 });
    expect(notes.join()).toContain("cyclic sweep");
  });

  test("match every way on tags a power of two apart, unless they are hashed", () => {
    const accesses = blocks(repeated(10, range(4, 32)));
    expect(measure({ ...ONE_SET, tagHash: false }, accesses).counters.partialProbesPerHit).toBe(3.5);
    expect(measure(ONE_SET, accesses).counters.falsePartialMatches).toBe(0);
  });
});

describe("replacement", () => {
  test.each([
    [1, 23],
    [2, 32],
    [4, 50],
  ])("by LRU in %i ways misses %i times on a loop of five blocks", (ways, misses) => {
    const settings = { ...ONE_SET, L2: `128:${ways}:32`, replacement: "lru" };
    expect(measure(settings, blocks(repeated(10, range(5)))).misses).toBe(misses);
  });

  test("at random misses 40% of that loop", () => {
    expect(measure(ONE_SET, blocks(repeated(20000, range(5)))).counters.l2LocalMissRatio).toBeCloseTo(0.4, 2);
  });

  test("counts a write-back as a use under lru, and not under lruno", () => {
    // Block 2 pushes the dirty block 0 out of L1, and then either 0 or 1 out of L2.
    const missesOf = (replacement) =>
      measure({ L1: "64:1:32", L2: "64:2:32", replacement }, [store(0), 32, 64, 0]).misses;
    expect([missesOf("lru"), missesOf("lruno")]).toEqual([3, 4]);
  });

  test("lets a stream evict a block that hits in L1, unless the policy knows of L1", () => {
    const accesses = range(100, 64, 32).flatMap((address) => [0, address]);
    const lost = (replacement) =>
      measure({ L1: "64:1:32", L2: "128:4:32", inclusion: "explicit", replacement }, accesses).counters
        .invalidationsThatRemoved;
    expect(lost("lru")).toBe(25);
    expect(lost("random")).toBeGreaterThan(10);
    expect([lost("global-lru"), lost("incrand")]).toEqual([0, 0]);
  });
});

describe("inclusion", () => {
  const reads = [0, 32, 4194368, 0];
  const under = (inclusion, accesses) => measure({ L2: "4M:1:128", inclusion }, accesses);

  test("sends 4 invalidations when implicit, and 2 when explicit", () => {
    const [implicit, explicit] = ["implicit", "explicit"].map(
      (kind) => under(kind, reads.slice(0, 3)).counters,
    );
    expect(implicit).toMatchObject({ invalidationsSent: 4, invalidationsThatRemoved: 2 });
    expect(explicit).toMatchObject({ invalidationsSent: 2, invalidationsThatRemoved: 2 });
  });

  test.each([
    ["none", 3, 2],
    ["implicit", 4, 3],
    ["explicit", 4, 3],
  ])("of kind %s leaves %i misses in L1 and %i in L2", (inclusion, l1, l2) => {
    expect(under(inclusion, reads).levels).toEqual({ L1: { misses: l1 }, L2: { misses: l2 } });
  });

  test("recovers a dirty piece, and writes it to memory", () => {
    const { counters, bytes } = under("explicit", [store(0), 4194368]);
    expect([counters.invalidationsDirty, bytes]).toEqual([1, 3 * 128]);
  });

  test("when absent lets a write-back miss, which is counted apart", () => {
    const { counters, misses, bytes } = under("none", [store(0), 4194368, 32768]);
    expect([counters.writeBackMisses, misses, bytes]).toEqual([1, 3, 4 * 128]);
  });
});

test("differences decode unchanged, with a running value for each segment", () => {
  const [addresses, encoder, decoder] = [[1000, 1008, 1016, 1024], new Differencer(2), new Differencer()];
  const differences = addresses.map((address) => {
    encoder.encode(2 ** 47 - address, 1);
    return encoder.encode(address);
  });
  expect(differences).toEqual([1000, 8, 8, 8]);
  expect(differences.map((difference) => decoder.decode(difference))).toEqual(addresses);
});

test("interleaved arrays have regular differences only by site", () => {
  const accesses = range(50, 8).flatMap((at) =>
    [0, 1].map((site) => ({ address: 99 + at + 4096 * site, site })),
  );
  expect(measure({}, accesses).counters).toMatchObject({
    repeatedDifferenceShare: 0,
    repeatedDifferenceShareBySite: 0.96,
  });
});

test("the index hash parts two processes that use the same address", () => {
  const accesses = repeated(10, [0, { address: 0, core: 1 }]);
  const missesOf = (indexHash) => measure({ L2: "4M:1:128", indexHash }, accesses, { cores: 2 }).misses;
  expect([missesOf(true), missesOf(false)]).toEqual([2, 20]);
});

test("misses drop at the size where a sweep fits", () => {
  const sweeps = repeated(4, range(2048, 128));
  expect(
    ["128K:4:128", "256K:4:128"].map((L2) => measure({ L2, replacement: "lru" }, sweeps).misses),
  ).toEqual([8192, 2048]);
});

test("unit stride favours large blocks, and a large stride small ones", () => {
  const stalls = (stride, line) =>
    measure({ L2: `256K:1:${line}`, missCycles: 64, bytesPerCycle: 2 }, range(1024, stride)).stallCycles;
  expect([stalls(8, 32), stalls(8, 512)]).toEqual([256 * 90, 256 * 10 + 16 * 320]);
  expect([stalls(512, 32), stalls(512, 512)]).toEqual([1024 * 90, 1024 * 330]);
});

test("values that do not go together are refused", () => {
  expect(() => modelOf(largeL2, { replacement: "incrand", inclusion: "implicit" })).toThrow(/presence bits/);
  expect(() => modelOf(largeL2, { L1: "32K:8:128", L2: "1M:8:64" })).toThrow(/at least as long/);
});
