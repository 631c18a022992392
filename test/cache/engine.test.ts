import { describe, expect, it } from "vitest";
import { ACCESSES, USED_BYTES } from "../../server/src/cache/counts";
import { Engine } from "../../server/src/cache/engine";
import { MissCounter } from "../../server/src/cache/miss-counter";
import { evictorsOf, figuresOf, rowOf } from "../../server/src/predict/prediction";
import { levelsOf, NaiveCache } from "../support/naive-cache";
import { randomFrom } from "../support/random";

/** A trace is a list of `{ trips, references }` and of `{ times, runs }`. */
function send(trace, sink) {
  for (const { trips, references, times, runs } of trace) {
    if (runs) sink.repeat(times, () => send(runs, sink));
    else {
      sink.beginRun(trips, references.length);
      for (const { site, address, stride, bytes = 8, write = false } of references) {
        sink.addReference(site, address, stride, bytes, write);
      }
    }
  }
}

function simulate(engine, trace, sites) {
  const range = { first: 0, count: sites };
  engine.start(sites);
  send(trace, engine);
  engine.retireResidents();
  const rows = engine.takeCounts(range);
  return Array.from({ length: sites }, (_, site) => {
    const row = rowOf(rows, site, engine.levels.length);
    const levels = engine.levels.map((_, level) => {
      const { misses, compulsory, conflict, writeBacks } = figuresOf(row, level);
      return { misses, compulsory, conflict, writeBacks };
    });
    const evictors = evictorsOf(engine, site, row, range);
    return { accesses: row[ACCESSES], usedBytes: row[USED_BYTES], evictors, levels };
  });
}

function replay(trace, cache) {
  for (const { trips, references, times, runs } of trace) {
    for (let trip = 0; trip < (trips ?? times); trip++) {
      if (runs) replay(runs, cache);
      for (const { site, address, stride, bytes = 8, write = false } of references ?? []) {
        cache.access(site, address + trip * stride, bytes, write);
      }
    }
  }
  return cache;
}

function randomRun(random, sites, origins = [2 ** 20, 2 ** 20, 2 ** 47]) {
  const origin = random.pick(origins);
  const isAligned = random.chance(0.85);
  const strides = random.pick([
    [0, 1, 1, -1, 2, 3],
    [0, 1, 9, -17, 64, 256],
  ]);
  const references = Array.from({ length: random.between(1, 7) }, () => {
    const bytes = random.pick(isAligned ? [1, 4, 8, 8, 16] : [3, 8, 24, 100]);
    const unit = isAligned ? bytes : 5;
    return {
      site: random.between(0, sites - 1),
      address: origin + unit * random.between(0, 60) + 1024 * random.between(0, 6),
      stride: unit * random.pick(strides),
      bytes,
      write: random.chance(0.3),
    };
  });
  return { trips: random.pick([1, 2, 7, 40, 150]), references };
}

describe("the engine", () => {
  const usual = levelsOf([64, 8, 64], [1024, 16, 64]);
  const walk = (trips, stride, write = false) => ({
    trips,
    references: [{ site: 0, address: 0, stride, write }],
  });

  it("misses once a line on a stream, and uses all of each", () => {
    const [site] = simulate(new Engine(usual), [walk(80_000, 8, true)], 1);
    expect(site.levels[0]).toEqual({
      misses: 10_000,
      compulsory: 10_000,
      conflict: 0,
      writeBacks: 10_000 - 512,
    });
    expect(site.usedBytes).toBe(640_000);
  });

  it("calls nine lines in a set of eight a conflict", () => {
    const [site] = simulate(new Engine(usual), [{ times: 1e12, runs: [walk(9, 4096)] }], 1);
    expect(site.levels[0]).toMatchObject({ misses: 9e12, compulsory: 9, conflict: 9e12 - 9 });
    expect(site.levels[1].misses).toBe(9);
    expect(site.usedBytes).toBe(8 * 9e12);
  });

  it("calls one line too many for the whole cache a capacity miss", () => {
    const [site] = simulate(new Engine(levelsOf([1, 40, 64])), [{ times: 3, runs: [walk(41, 64)] }], 1);
    expect(site.levels[0]).toMatchObject({ misses: 123, compulsory: 41, conflict: 0 });
  });

  it("counts the use of long lines in 64ths", () => {
    const [site] = simulate(new Engine(levelsOf([64, 4, 256])), [walk(16_000, 16)], 1);
    expect(site).toMatchObject({ usedBytes: 128_000, levels: [{ misses: 1000 }] });
  });

  it("agrees with the naive simulator on every count, for any geometry", () => {
    for (let seed = 0; seed < 150; seed++) {
      const random = randomFrom(seed);
      const shapes = Array.from({ length: random.between(1, 4) }, (_, level) => [
        random.pick([1, 2, 3, 4, 5, 8]) * (level + 1),
        random.pick([1, 2, 4, 8, 12, 16, 20, 40]),
        random.pick(level ? [32, 64, 64, 64, 128] : [16, 64, 64]),
      ]);
      const engine = new Engine(levelsOf(...shapes));
      for (const sites of [5, 3]) {
        const runs = (count) => Array.from({ length: count }, () => randomRun(random, sites));
        const trace = [...runs(12), { times: random.between(1, 14), runs: runs(3) }, ...runs(12)];
        const expected = replay(trace, new NaiveCache(engine.levels)).finish(sites);
        expect(simulate(engine, trace, sites), `seed ${seed}`).toEqual(expected);
      }
    }
  });
});

describe("the miss counter", () => {
  it("agrees with the naive simulator on every site's misses", () => {
    for (let seed = 0; seed < 300; seed++) {
      const random = randomFrom(seed);
      const shapes = Array.from({ length: random.between(1, 3) }, (_, level) => [
        random.pick([1, 2, 3, 4, 8, 12, 16, 32]) * (level + 1),
        random.pick([1, 2, 4, 8, 8, 12, 16, 20, 32]),
        random.pick([[16, 64, 64], [64, 64, 64, 128], [128]][level]),
      ]);
      const levels = levelsOf(...shapes);
      const runs = (count) => Array.from({ length: count }, () => randomRun(random, 5, [2 ** 20]));
      const slope = random.pick([0, 1, -1]);
      const group = runs(random.between(1, 2));
      const neighbours = Array.from({ length: 9 }, (_, column) =>
        group.map(({ trips, references }) => ({
          trips: Math.max(trips + slope * column, 1),
          references: references.map((each) => ({
            ...each,
            address: each.address + (column >> 2) * each.bytes,
          })),
        })),
      );
      const trace = [
        ...runs(8),
        { times: random.between(1, 8), runs: runs(2) },
        ...neighbours.flat(),
        ...runs(8),
      ];
      const counter = new MissCounter(levels);
      counter.start(5);
      send(trace, counter);
      const expected = replay(trace, new NaiveCache(levels))
        .finish(5)
        .map((site) => ({ accesses: site.accesses, misses: site.levels.map((level) => level.misses) }));
      expect(
        expected.map((_, site) => counter.countsOf(site)),
        `seed ${seed}`,
      ).toEqual(expected);
    }
  });
});
