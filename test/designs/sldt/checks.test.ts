import { describe, expect, it } from "vitest";
import { valuesOf } from "../../../server/src/designs/parameters";
import { LARGE, REUSED } from "../../../server/src/designs/sldt/detector";
import { levelOf } from "../../../server/src/designs/sldt/levels";
import { sldt, sldtMat } from "../../../server/src/designs/sldt/sldt";
import { InputError } from "../../../server/src/runtime/errors";
import { modelOf, range, repeated, run } from "../support";

const adaptive = (accesses, settings = {}) => run(modelOf(sldt, settings), accesses);
const plain = (accesses, settings = {}) => run(modelOf(sldt, settings, { baseline: true }), accesses);
const columns = (size) => range(size, 8).flatMap((column) => range(size, 8 * size, column));

/** Loads through the L1 alone. Each is a Hit, or a Large or Small fetch, in lower case if it bypasses. */
function play(addresses, settings = {}, design = sldt) {
  const cache = levelOf(valuesOf(design, settings), "L1", "adaptive", { sites: 1 });
  const { largeFetches, smallFetches, bypasses } = cache.tally;
  const letters = addresses.map((address) => {
    const before = [largeFetches[0], smallFetches[0], bypasses[0]];
    cache.access(address, 8, false, 0);
    const letter = largeFetches[0] > before[0] ? "L" : smallFetches[0] > before[1] ? "S" : "H";
    return bypasses[0] > before[2] ? letter.toLowerCase() : letter;
  });
  const { detector } = cache;
  const counterAt = (address) => detector.mat.spatialCounter(address / 32);
  return { letters: letters.join(""), ...cache.finish(), detector, counterAt };
}

describe("the adaptive L1", () => {
  it("fetches on both sides of a miss", () => {
    const result = play([24, 0, 8, 16]);
    expect(result).toMatchObject({ letters: "LHHH", bytesFetched: 32, spatialHits: 3 });
    expect(result.counterAt(0)).toBe(7);
  });

  it("learns from spatial misses", () => {
    const result = play(range(12, 8));
    expect(result).toMatchObject({ letters: "LHHHSSLHLHHH", bytesFetched: 96, spatialMissesAfterSmall: 2 });
    expect(result.counterAt(0)).toBe(9);
    expect(play(range(12, 8), { counterBits: 1 }).letters).toBe(result.letters);
    expect(adaptive(range(128, 8))).toMatchObject({ misses: 34, bytes: 1024 });
    expect(plain(range(128, 8))).toMatchObject({ misses: 32, bytes: 1024 });
  });

  it("fetches small on sparse data", () => {
    const result = play(range(64, 32));
    expect(result).toMatchObject({
      largeFetches: 2,
      smallFetches: 62,
      bytesFetched: 560,
      bytesUnused: 48,
      touched0: 6,
    });
    expect([0, 1024].map(result.counterAt)).toEqual([0, 7]);
    expect(plain(range(64, 32))).toMatchObject({
      bytes: 2048,
      counters: { touched1: 64, bytesUnused: 1536 },
    });
  });

  it("fetches small when two lines evict each other", () => {
    const trace = [0, 16384, 0, 16384, 0];
    const result = play(trace);
    expect(result).toMatchObject({ letters: "LLSSS", bytesFetched: 88, counterDecrements: 4 });
    expect([0, 16384].map(result.counterAt)).toEqual([5, 5]);
    expect(plain(trace).bytes).toBe(160);
  });

  it("restores a lost entry on a hit", () => {
    const { letters, counterAt, detector, sldtReplacements } = play([0, 1024, 8]);
    expect([letters, counterAt(0), counterAt(1024), sldtReplacements]).toEqual(["LLH", 6, 6, 2]);
    expect([detector.blocks[0], detector.states[0]]).toEqual([0, LARGE | REUSED]);
  });

  it("learns nothing from a miss inside a large fetch", () => {
    const result = play([16448, 0, 16392, 16, 8]);
    expect(result).toMatchObject({
      letters: "LLSHS",
      bytesFetched: 80,
      spatialMissesAfterLarge: 1,
      counterIncrements: 0,
    });
    expect([0, 16384].map(result.counterAt)).toEqual([6, 6]);
  });

  it("starts with large fetches under the other threshold", () => {
    expect(play(range(12, 8), { threshold: "from" }).letters).toBe("LHHHLHHHLHHH");
  });

  it("passes a store miss down, unseen by the tables", () => {
    const store = { address: 0, write: true, site: 1 };
    const { misses, bytes, counters, bySite } = adaptive([store, 0, store, 16384]);
    expect([misses, bytes, bySite.misses[1]]).toEqual([3, 8 + 32 + 32 + 8, 1]);
    expect(counters).toMatchObject({ storeMisses: 1, largeFetches: 2, bytesWrittenBack: 8 });
    expect(adaptive([store, 0], { writeAllocate: true }).misses).toBe(1);
  });
});

describe("trends", () => {
  it("costs unit stride two misses a macroblock", () => {
    const sweep = range(8192, 8);
    expect(adaptive(sweep)).toMatchObject({ misses: 2176, counters: { alwaysSmallMisses: 8192 } });
    expect(plain(sweep).misses).toBe(2048);
  });

  it("moves about a quarter of the bytes at a long stride", () => {
    expect(adaptive(range(2048, 32))).toMatchObject({ misses: 2048, bytes: 17920 });
    expect(adaptive(columns(128))).toMatchObject({ misses: 16384, bytes: 134144 });
    expect(plain(columns(128))).toMatchObject({ misses: 16384, bytes: 524288 });
  });

  it("cannot see reuse that comes after the entry has gone", () => {
    expect(adaptive(columns(136))).toMatchObject({ misses: 18061, bytes: 136 * 136 * 8 });
    expect(plain(columns(136))).toMatchObject({ misses: 4624, bytes: 136 * 136 * 8 });
  });

  it("fetches 256 B into the L2 on a sweep", () => {
    // Of a macroblock's four blocks, the second takes two small fetches before its large one.
    const l2Misses = (l2Fetch) => adaptive(range(128, 8), { l1Fetch: "fixed", l2Fetch }).levels.L2.misses;
    expect(["adaptive", "small", "large", "fixed"].map(l2Misses)).toEqual([6, 32, 4, 16]);
  });

  it("charges each fetch its latency and its time on the bus", () => {
    expect(adaptive([0], { memoryLatency: 200 }).stallCycles).toBe(4 + 32 / 8 + 200 + 256 / 8);
  });
});

describe("the bounded MAT", () => {
  it("forgets a displaced counter", () => {
    const trace = [0, 32, 2048, 64];
    expect(play(trace).letters).toBe("LSLS");
    expect(play(trace, { matEntries: 2 })).toMatchObject({ letters: "LSLL", matReplacements: 2 });
  });

  it("sends a seldom-used block to the buffer, where it can hit", () => {
    const trace = [0, 0, 0, 16384, 0, 16392];
    expect(play(trace, {}, sldtMat).letters).toBe("LHHlHH");
    expect(play(trace, { bypass: false }, sldtMat).letters).toBe("LHHLSH");
  });

  it("lets a macroblock in once it has worn down its victim's count", () => {
    // The resident macroblock counts 8. The challenges compare 1 with 7, 2 with 6, 3 with 5, and 4 with 4.
    const trace = [...repeated(2, range(4, 32)), ...range(4, 32, 16384)];
    expect(play(trace, {}, sldtMat).letters).toBe("LSSSHHHHlssS");
  });

  it("saturates an access counter", () => {
    expect(play([0, 0, 0, 0, 16384, 16392], { accessCounterBits: 1 }, sldtMat).letters).toBe("LHHHLH");
  });
});

describe("other machines", () => {
  it("raises the L2's line to the L1's large fetch, and says so", () => {
    const { bytes, counters, notes } = run(modelOf(sldtMat, { L1: "48K:12:128", L2: "1280K:10:128" }), [0]);
    expect([bytes, counters.l2Accesses]).toEqual([128, 1]);
    expect(notes.join()).toContain("raised to 128 B");
  });

  it.each([
    [{ macroblockBytes: 64 }, /at least the large fetch of 256 B/],
    [{ L2: "1K:8:64" }, /way of the L2 is smaller/],
    [{ l1BufferLines: 8 }, /l1BufferLines .* at least 16/],
    [{ L2: "192:1:64", l2SmallBytes: 128 }, /L2 cannot have lines of 128 B/],
  ])("refuses %j", (settings, reason) => {
    expect(() => modelOf(sldtMat, settings)).toThrow(InputError);
    expect(() => modelOf(sldtMat, settings)).toThrow(reason);
  });
});
