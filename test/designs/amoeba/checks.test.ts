import { describe, expect, it } from "vitest";
import { amoeba } from "../../../server/src/designs/amoeba/amoeba";
import { LOAD, STORE } from "../../../server/src/designs/amoeba/level";
import { InputError } from "../../../server/src/runtime/errors";
import { modelOf, range, repeated, run } from "../support";
import { blocksOf, cacheOf, Memory } from "./support";

const variable = (accesses, settings = {}) => run(modelOf(amoeba, settings), accesses);
const fixed = (accesses, settings = {}) => run(modelOf(amoeba, settings, { baseline: true }), accesses);
const word = (region, index) => 64 * region + 8 * index;

/** One set, whose predictor says what it is told. */
function forced(slotsPerSet = 32, options = {}) {
  let pattern = 0;
  const cache = cacheOf({ slotsPerSet, predictor: { predict: () => pattern }, ...options });
  const access = (region, index, [first, last], request = LOAD, data = undefined) => {
    pattern = 2 ** (last + 1) - 2 ** first;
    cache.access(word(region, index), 8, request, 0, data);
  };
  return { cache, access };
}

describe("utilization of fixed lines", () => {
  it.each([
    [8, 1],
    [16, 0.5],
    [32, 0.25],
    [64, 0.125],
  ])("at a stride of %i B is %f", (stride, utilization) => {
    expect(fixed(range(4096 / stride, stride))).toMatchObject({ misses: 64, counters: { utilization } });
  });

  it("is higher in words than in bytes for the paper's Listing 1.1", () => {
    const { misses, counters } = fixed(range(16, 36).map((address) => ({ address, bytes: 24 })));
    expect(misses).toBe(9);
    expect(counters).toMatchObject({ wordsUsed: 56, wordsHeld: 72, byteUtilization: 2 / 3 });
  });

  it("is charged to the site that filled the line", () => {
    const { bySite, counters } = fixed([0, { address: 8, site: 1 }, { address: 64, site: 1 }]);
    expect([...bySite.wordsUsed.slice(0, 2)]).toEqual([2, 1]);
    expect(counters).toMatchObject({ touched1: 1, touched2: 1, touched8: 0 });
  });
});

describe("the data array", () => {
  it.each([
    [32, 1, 16],
    [32, 4, 6],
    [32, 8, 3],
    [36, 1, 18],
    [36, 4, 7],
    [36, 8, 4],
  ])("packs %i slots with blocks of %i words, %i at a time", (slots, words, blocks) => {
    const { cache, access } = forced(slots);
    for (const region of range(40)) access(region, 0, [0, words - 1]);
    expect(cache.counters()).toMatchObject({
      blocksPerSet: blocks,
      evictions: 40 - blocks,
      tagShare: blocks / slots,
      dataShare: (blocks * words) / slots,
      [`size${words}`]: 40,
    });
  });

  it("merges blocks on a partial miss, and keeps their words over the reply's", () => {
    const memory = new Memory();
    const { cache, access } = forced(32, { lower: memory, carriesValues: true });
    const firstByte = (index) => {
      const data = new Uint8Array(8);
      access(0, index, [0, 7], LOAD, data);
      return data[0];
    };
    access(0, 0, [0, 2], STORE, new Uint8Array(8).fill(42));
    access(0, 6, [6, 7]);
    memory.access(0, 64, STORE, 0, new Uint8Array(64).fill(9));
    access(0, 4, [0, 7]);
    expect(blocksOf(cache)).toEqual([{ slot: 0, region: 0, first: 0, last: 7 }]);
    expect(range(8).map(firstByte)).toEqual([42, 0, 0, 9, 9, 9, 0, 0]);
    expect(cache.counters()).toMatchObject({
      fullMisses: 2,
      partialMisses: 1,
      wordsFetched: 13,
      wordsRefetched: 5,
      evictions: 0,
      wordsWrittenBack: 0,
    });
  });

  it("carries touched words and dirt into the merged block", () => {
    const trained = [];
    const patterns = [0b111, 0b11000000, 0xff, 0xff, 0xff, 0xff];
    const predictor = { predict: () => patterns.shift(), train: (...entry) => trained.push(entry) };
    const cache = cacheOf({ predictor });
    cache.access(0, 8, STORE, 0);
    for (const address of [48, 32, 64, 128, 192]) cache.access(address, 8, LOAD, 0);
    expect(trained).toEqual([[0, 0, 0b1010001]]);
    expect(cache.counters().wordsWrittenBack).toBe(8);
  });

  it("evicts until the free slots are adjacent", () => {
    const evicted = [];
    const predict = (_site, region) => (region === 16 ? 0b111 : 1);
    const cache = cacheOf({ predictor: { predict, train: (_site, region) => evicted.push(region) } });
    for (const region of [...range(16), ...range(8, 2, 1), 16]) cache.access(word(region, 0), 8, LOAD, 0);
    expect(evicted).toEqual([...range(8, 2), 1]);
    expect(blocksOf(cache)).toHaveLength(8);
    expect(blocksOf(cache)[0]).toEqual({ slot: 0, region: 16, first: 0, last: 2 });
  });

  it("takes the tree's victim under pseudo-LRU", () => {
    // After ways 0, 1, 2, 3, 0 the tree points at way 2, though way 1 is older.
    const settings = { L1: "256:4:64", tagSpace: "extra", predictor: "whole" };
    const trace = [0, 64, 128, 192, 0, 256, 64];
    expect(variable(trace, { ...settings, replacement: "pseudo-lru" }).misses).toBe(5);
    expect(variable(trace, settings).misses).toBe(6);
  });
});

describe("the predictors", () => {
  it("fetch from the lowest to the highest word of the last evicted pattern", () => {
    const trace = [word(0, 0), word(0, 2), word(0, 5), word(1, 2), word(2, 2), word(2, 7)];
    expect(variable(trace, { L1: "64:1:64", tagSpace: "extra" })).toMatchObject({
      misses: 4,
      counters: { partialMisses: 1, wordsFetched: 30, wordsUsed: 6, wordsHeld: 24, size6: 1, unpredicted: 2 },
    });
  });

  const oneField = repeated(4, range(2048, 64));

  it("leave a fixed cache to fetch whole structs for one field", () => {
    expect(fixed(oneField)).toMatchObject({
      misses: 8192,
      counters: { wordsFetched: 65536, utilization: 0.125 },
    });
  });

  it.each([
    ["oracle", 2048, 2048],
    ["pc", 2305, 7688],
    ["region", 3584, 17920],
    ["both", 3584, 17920],
  ])("by %s miss %i times for %i words on one field", (predictor, misses, wordsFetched) => {
    expect(variable(oneField, { predictor })).toMatchObject({ misses, counters: { wordsFetched } });
  });

  it.each([
    ["pc", 2],
    ["region", 2],
    ["both", 3],
  ])("by %s lack an entry for %i of three misses", (predictor, unpredicted) => {
    // Site 1 has missed in region 1, and site 0 in region 0, when site 1 comes to region 0.
    const [first, other] = [{ address: 0 }, { address: 64, site: 1 }];
    const last = predictor === "pc" ? { address: 128 } : { address: 0, site: 1 };
    const { counters } = variable([first, other, last], { L1: "64:1:64", tagSpace: "extra", predictor });
    expect(counters.unpredicted).toBe(unpredicted);
  });

  it("give the oracle each stay of a line by itself", () => {
    const trace = [word(0, 1), word(0, 3), ...range(16, 64, 64), word(0, 7)];
    const { counters } = variable(trace, { L1: "256:4:64", predictor: "oracle" });
    expect(counters).toMatchObject({ size3: 1, size1: 17, hits: 1 });
  });
});

describe("trends", () => {
  it("saves traffic but no misses where the used words do not fit", () => {
    const structs = repeated(4, range(8192, 64));
    const columns = range(256, 8).flatMap((column) => range(256, 2048, column));
    for (const trace of [structs, columns]) {
      const { length } = trace;
      expect(fixed(trace)).toMatchObject({ misses: length, bytes: 64 * length });
      expect(variable(trace, { predictor: "oracle" })).toMatchObject({ misses: length, bytes: 8 * length });
    }
  });

  it("loses a way to tags on dense data", () => {
    const dense = repeated(4, range(8192, 8));
    const results = [fixed(dense), variable(dense), variable(dense, { tagSpace: "extra" })];
    expect(results.map((each) => each.misses)).toEqual([1024, 4096, 1024]);
  });

  it("fetches the gap between two words", () => {
    const ends = range(4096, 64).flatMap((address) => [address, address + 56]);
    expect(variable(ends, { predictor: "oracle" }).counters.utilization).toBe(0.25);
  });

  it("passes the saving on to the L2", () => {
    // 2 MB of structs are 16 to a set of the L2, which holds 8 lines or 32 words.
    const trace = repeated(2, range(32768, 64));
    expect(variable(trace, { predictor: "oracle" })).toMatchObject({
      levels: { L2: { misses: 32768 } },
      stallCycles: 65536 * 14 + 32768 * 200,
    });
    expect(variable(trace, { predictor: "oracle", l2Blocks: "fixed" }).levels.L2.misses).toBe(65536);
  });
});

describe("bad settings", () => {
  it.each([
    [{ L1: "16K:1:64" }, /direct-mapped L1.*tagSpace=extra/],
    [{ L2: "1M:8:512" }, /L2 needs lines of 8 to 256 B/],
    [{ L2: "128M:8:64" }, /at most 64 MB/],
    [{ predictor: "oracle", oracleLimit: 9 }, /at most 9 requests/],
  ])("%j is refused", (settings, reason) => {
    expect(() => variable(range(10), settings)).toThrow(InputError);
    expect(() => variable(range(10), settings)).toThrow(reason);
  });
});
