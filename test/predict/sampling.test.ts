// Worked examples for the set and time sampling of Kessler (1991).
import { describe, expect, it } from "vitest";
import { column, MISSES } from "../../server/src/cache/counts";
import { Engine } from "../../server/src/cache/engine";
import { areIndexBits, sampleFor } from "../../server/src/cache/set-sample";
import { correctedMisses } from "../../server/src/predict/cold-start";
import { marginOfMean, variance } from "../../server/src/predict/interval";
import { levelsOf } from "../support/naive-cache";

const ONE_SITE = { first: 0, count: 1 };

function missesOf(engine, level, runs) {
  for (const [address, stride, trips] of runs) {
    engine.beginRun(trips, 1);
    engine.addReference(0, address, stride, 8, false);
  }
  return engine.takeCounts(ONE_SITE)[column(level, MISSES)];
}

/** The estimates of all 16 samples of a cache, under a one-line level that passes every other line on. */
function estimates(shape, runs, period = 1) {
  const engine = new Engine(levelsOf([1, 1, 64], shape), {
    firstLevel: 1,
    factor: 16,
    granuleBytes: 64,
    period,
  });
  engine.start(1);
  return Array.from({ length: 16 }, (_, seed) => {
    engine.beginWindow(2, 0, seed);
    return 16 * missesOf(engine, 1, runs);
  }).sort((a, b) => b - a);
}

describe("set sampling", () => {
  const columns = (count, rowLength) => Array.from({ length: count }, (_, j) => [8 * j, 8 * rowLength, 512]);

  it("is legal only on bits that index every level", () => {
    expect(areIndexBits(levelsOf([4, 2, 32]), 5, 6)).toBe(true);
    expect(areIndexBits(levelsOf([4, 2, 64]), 5, 6)).toBe(false);
    expect(areIndexBits(levelsOf([2, 2, 32]), 5, 6)).toBe(false);
    expect(areIndexBits(levelsOf([4, 2, 32], [2, 8, 32]), 5, 6)).toBe(false);
  });

  it("is used on large levels whose sets allow it", () => {
    const over = (sets) => sampleFor(levelsOf([64, 8, 64], [1024, 16, 64], [sets, 16, 64]));
    expect(over(32_768)).toMatchObject({ firstLevel: 2, factor: 32 });
    expect(over(32_767)).toBeUndefined();
    expect(over(2048)).toBeUndefined();
  });

  it("is exact on an even loop", () => {
    const pass = [0, 8, 8192];
    expect(estimates([512, 1, 64], [pass, pass])).toEqual(Array(16).fill(2048));
  });

  it("puts a power-of-two stride wholly inside one sample of constant bits", () => {
    expect(estimates([64, 8, 64], columns(8, 512))).toEqual([65_536, ...Array(15).fill(0)]);
    expect(estimates([64, 8, 64], columns(8, 520))).toEqual(Array(16).fill(512));
    expect(estimates([64, 8, 64], columns(512, 512))).toEqual(Array(16).fill(262_144));
  });

  it("spreads such a stride over the samples when the choice varies, and still averages to the truth", () => {
    const found = estimates([4096, 2, 64], columns(1, 512), 256);
    expect(found.reduce((a, b) => a + b) / 16).toBe(512);
    expect(found[0]).toBeLessThan(3 * 512);
  });
});

describe("the interval", () => {
  it("follows Student's t, narrowed for a finite population", () => {
    const spread = variance([10, 12, 8, 10, 11, 9, 10, 10]);
    expect(Math.sqrt(spread)).toBeCloseTo(1.1952, 4);
    expect(128 * marginOfMean(spread, 8, 128)).toBeCloseTo(99.6, 1);
    expect(marginOfMean(spread, 8, 8)).toBe(0);
    expect(marginOfMean(30, 30)).toBeCloseTo(1.699, 2);
  });
});

describe("time sampling", () => {
  const touches = (blocks) => blocks.map((block) => [64 * block, 0, 1]);
  const blocks = [0, 1, 0, 4, 1, 2, 0, 5, 2, 4, 5, 1];

  function window(frames, resident = []) {
    const engine = new Engine(levelsOf([frames, 1, 64]));
    engine.start(1);
    engine.beginWindow(1, 0, 0);
    const single = { bytes: 8, write: false, rows: 1, rowStride: 0, columnStride: 0 };
    for (const block of resident) {
      engine.recall(0, { ...single, base: 64 * block, first: 0, firstSlope: 0, last: 0, lastSlope: 0 });
    }
    return engine;
  }

  it("corrects a cold start", () => {
    const engine = window(4);
    const halves = [blocks.slice(0, 6), blocks.slice(6)].map((half) => missesOf(engine, 0, touches(half)));
    expect(halves).toEqual([4, 4]);
    const unknown = 4 * engine.filledShare(0);
    expect(unknown).toBe(3);
    const corrected = correctedMisses({ known: 8 - unknown, unknown, emptyFrames: 4, deadShare: 11 / 19 });
    expect(corrected.misses).toBeCloseTo(6.526, 3);
    expect(corrected.isTrusted).toBe(true);
  });

  it("needs no correction once the contents are rebuilt", () => {
    expect(missesOf(window(4, [0, 5, 6, 3]), 0, touches(blocks))).toBe(7);
  });

  it("distrusts a short window on a stream, and keeps the truth within its doubt", () => {
    const engine = window(512);
    expect(missesOf(engine, 0, [[0, 64, 256]])).toBe(256);
    const corrected = correctedMisses({ known: 0, unknown: 512 * engine.filledShare(0), emptyFrames: 512 });
    expect(corrected.misses).toBeCloseTo(140.8, 6);
    expect(corrected.isTrusted).toBe(false);
    expect(corrected.misses + corrected.doubt).toBeGreaterThanOrEqual(256);
  });
});
