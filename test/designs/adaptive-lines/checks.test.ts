import { describe, expect, test } from "vitest";
import { bcc, ddc, mtc, tcc, uddc } from "../../../server/src/designs/adaptive-lines";
import { range, repeated } from "../support";
import { baselineOf, measure, outcomes } from "./support";

const pingPong = (count, apart = 256) =>
  range(count, 4).flatMap((address) => [address, { address: address + apart, site: 1 }]);
const nineLinesTwice = repeated(2, range(9, 32));

describe("traces worked out on paper", () => {
  test("a stream", () => {
    const stream = range(16, 4);
    expect(
      [baselineOf(ddc, stream), measure(bcc, stream), measure(tcc, stream)].map((each) => each.bytes),
    ).toEqual([72, 72, 72]);
    expect(measure(mtc, stream)).toMatchObject({ bytes: 128, counters: { trafficInefficiency: 0.5625 } });
    for (const [design, settings] of [
      [ddc, {}],
      [uddc, { type: "A" }],
      [uddc, { type: "B" }],
    ]) {
      expect(outcomes(design, stream, settings)).toBe("TTShhhhhShhhhhhh");
      expect(measure(design, stream, settings).bytes).toBe(88);
    }
  });

  test("two streams in one set", () => {
    const trace = pingPong(8);
    expect(baselineOf(ddc, trace).bytes).toBe(576);
    expect(measure(mtc, trace).bytes).toBe(128);
    expect(measure(ddc, trace).bytes).toBe(464);
    expect(outcomes(bcc, trace)).toBe(`SS${"Bh".repeat(7)}`);
    expect(measure(bcc, trace)).toMatchObject({ bytes: 128, counters: { conflicts: 7 } });
    expect(outcomes(tcc, trace)).toBe(`SS${"T".repeat(14)}`);
    expect(measure(tcc, trace)).toMatchObject({ bytes: 184, counters: { conflicts: 14 } });
  });

  test("unrolled stores", () => {
    const stores = range(32).map((at) => ({ address: 4 * at, site: at % 8, write: true }));
    expect(baselineOf(ddc, stores).bytes).toBe(144);
    expect(outcomes(ddc, stores)).toBe("T".repeat(16) + "B".repeat(16));
    expect(measure(ddc, stores).bytes).toBe(256);
    for (const settings of [{ start: "temporal" }, { predictor: "four-state" }]) {
      expect(outcomes(ddc, [...stores, ...range(32, 4)], settings)).toBe("T".repeat(32) + "h".repeat(32));
      expect(measure(ddc, stores, settings)).toMatchObject({ bytes: 256, counters: { dirtyBytesLeft: 128 } });
    }
  });

  test("the three factors", () => {
    expect(baselineOf(mtc, nineLinesTwice).bytes).toBe(396);
    expect(measure(mtc, nineLinesTwice)).toMatchObject({
      bytes: 72,
      counters: {
        fullyAssociativeBytes: 648,
        optimalLineBytes: 360,
        trafficInefficiency: 5.5,
        associativityFactor: 11 / 18,
        replacementFactor: 1.8,
        lineSizeFactor: 5,
      },
    });
  });

  test.each([
    [{}, "TTBBBBBBBhhBBBBBBB", 128],
    [{ start: "temporal" }, "TTTTTTTTTTBBBBhhhB", 120],
    [{ predictor: "four-state" }, "TTTTBBBBBhhhhBBBBB", 112],
  ])("self-interference with %j", (settings, letters, bytes) => {
    expect(outcomes(ddc, nineLinesTwice, settings)).toBe(letters);
    expect(measure(ddc, nineLinesTwice, settings).bytes).toBe(bytes);
  });

  test("a write-back", () => {
    const trace = [
      { address: 0, write: true },
      { address: 256, site: 1 },
    ];
    expect(baselineOf(ddc, trace).bytes).toBe(108);
    expect(measure(uddc, trace)).toMatchObject({
      bytes: 52,
      counters: { fillBytes: 8, writeBackBytes: 32, bypassBytes: 0, addressBytes: 12, dirtyBytesLeft: 0 },
    });
    expect(measure(ddc, trace).bytes).toBe(24);
    expect(measure(uddc, trace, { type: "B" }).bytes).toBe(24);
    expect(measure(mtc, trace)).toMatchObject({ bytes: 16, counters: { dirtyBytesLeft: 4 } });
  });

  test("delay: two lines at 47 cycles, seven bypasses at 40, and 16 accesses", () => {
    expect(measure(bcc, pingPong(8))).toMatchObject({
      stallCycles: 374,
      counters: { delayCycles: 390, trafficTimesDelay: 128 * 390 },
    });
  });

  test("four states bypass changing strides, and keep a verdict from row to row", () => {
    const settings = { predictor: "four-state", L1: "64K:1:32" };
    expect(outcomes(ddc, [0, 100, 300, 700], settings)).toBe("TTBB");
    const rows = [0, 1024, 2048].flatMap((start) => range(3, 16, start));
    expect(outcomes(ddc, [...rows, 4000, 5000, 7000], settings)).toBe("TTSShSShSSTB");
  });

  test("references that share an entry never learn a stride", () => {
    expect(outcomes(ddc, pingPong(4, 64), { entries: 1 })).toBe("TTTTTTTT");
    expect(measure(bcc, pingPong(8), { entries: 1 }).counters.conflicts).toBe(0);
  });

  test("a double is one miss, and one transfer for each word", () => {
    const double = [{ address: 0, bytes: 8 }];
    for (const design of [ddc, uddc, mtc]) {
      expect(measure(design, double)).toMatchObject({ misses: 1, bytes: 16 });
      expect(measure(design, double, { word: 8 })).toMatchObject({ misses: 1, bytes: 12 });
    }
  });

  test("a conflict is charged to the reference that evicted the line, not to the one that came last", () => {
    const three = range(8, 4).flatMap((at) => range(3).map((site) => ({ address: at + 256 * site, site })));
    const { conflicts, conflictsCaused } = measure(bcc, three, {}, { sites: 3 }).bySite;
    expect([[...conflicts], [...conflictsCaused]]).toEqual([
      [7, 7, 0],
      [0, 7, 7],
    ]);
    expect([...measure(tcc, three, {}, { sites: 3 }).bySite.conflictsCaused]).toEqual([7, 7, 7]);
  });
});

describe("trends", () => {
  test("long lines win at unit stride, and move 4.5 times as much for one word a line", () => {
    expect(measure(mtc, range(512, 4), { wordLines: true }).counters.baselineLineSizeFactor).toBe(36 / 64);
    expect(measure(mtc, range(512, 32), { wordLines: true }).counters.baselineLineSizeFactor).toBe(4.5);
  });

  test("arrays a capacity apart inflate associativity; padding or a detector removes most of it", () => {
    const [colliding, padded] = [pingPong(512, 4096), pingPong(512, 4096 + 64)];
    expect(measure(mtc, colliding).counters.associativityFactor).toBe(8);
    expect(measure(mtc, padded).counters.associativityFactor).toBe(1);
    expect(measure(mtc, colliding, { L1: "256:2:32" }).counters.associativityFactor).toBe(1);
    expect([bcc, tcc].map((design) => measure(design, colliding).bytes)).toEqual([64 * 128, 64 * 184]);
  });

  test("the random predictor takes lines and words evenly, by its seed", () => {
    const spatial = (seed) =>
      measure(ddc, range(2000, 32), { predictor: "random", seed }).counters.spatialMisses;
    expect(Math.abs(spatial(1) - 1000)).toBeLessThan(90);
    expect(spatial(1)).toBe(spatial(1));
    expect(spatial(2)).not.toBe(spatial(1));
  });
});

describe("notes and refusals", () => {
  const notesOf = (...run) => measure(...run).notes.join("\n");

  test("the largest factor picks the cure", () => {
    expect(notesOf(mtc, nineLinesTwice)).toMatch(/5\.50 times the bytes of an ideal cache[^]*interchange/);
    expect(notesOf(mtc, pingPong(64))).toMatch(/pad or offset/);
    expect(notesOf(mtc, repeated(20, range(72, 4)), { L1: "256:8:32" })).toMatch(/tile/);
    expect(notesOf(mtc, range(64, 4))).toMatch(/No factor[^]*not a bound/);
  });

  test("a narrow stride, a conflict and ignored ways are told", () => {
    expect(notesOf(uddc, repeated(2, range(9, 128)))).toMatch(/128 B reaches only 2 of the 8 places/);
    expect(notesOf(tcc, pingPong(8), { L1: "256:2:32" })).toMatch(/14 of the 16 misses[^]*Your 2 ways/);
  });

  test("a trace past the limit is refused, with the way out", () => {
    expect(measure(mtc, range(5000, 4), { traceWords: 5000 }).misses).toBe(5000);
    expect(() => measure(mtc, range(5001, 4), { traceWords: 5000 })).toThrow(/5,000 words.*--max-accesses/);
  });

  test("machines that cannot be built are refused", () => {
    expect(() => measure(ddc, [], { L1: "32:1:32" })).toThrow(/two lines/);
    expect(() => measure(mtc, [], { word: 64 })).toThrow(/does not fit/);
    expect(() => measure(uddc, [], { L1: "512M:1:64" })).toThrow(/at most 64M/);
  });

  test("no access gives finite counters", () => {
    for (const design of [ddc, uddc, bcc, tcc, mtc]) {
      expect(new Set(Object.values(measure(design, []).counters))).toEqual(new Set([0]));
    }
  });
});
