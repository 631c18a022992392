import { describe, expect, it } from "vitest";
import { amoeba } from "../../../server/src/designs/amoeba/amoeba";
import { LOAD, STORE, WRITE_BACK } from "../../../server/src/designs/amoeba/level";
import { PREDICTORS } from "../../../server/src/designs/amoeba/predictors";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range, run } from "../support";
import { blocksOf, cacheOf, Memory } from "./support";

function traceOf(random, length = 400) {
  const base = random.pick([0, 2 ** 32 - 1024, 2 ** 53 - 8192]);
  return range(length).map(() => ({
    address: base + random.between(0, 2047),
    bytes: random.chance(0.05) ? random.between(1, 300) : random.pick([1, 4, 8]),
    write: random.chance(0.4),
    site: random.between(0, 3),
  }));
}

function shapeOf(random) {
  const [sets, ways, lineBytes] = [
    random.between(1, 3),
    random.pick([2, 3, 4, 12]),
    random.pick([16, 64, 128, 256]),
  ];
  return { bytes: sets * ways * lineBytes, ways, lineBytes };
}

function randomCache(random, lower) {
  const geometry = shapeOf(random);
  const words = geometry.lineBytes / 8;
  return cacheOf({
    geometry,
    slotsPerSet: geometry.ways * (words + random.between(0, 1)),
    predictor: random.pick(Object.values(PREDICTORS))(4, words),
    isPseudoLru: random.chance(0.5),
    carriesValues: true,
    lower,
  });
}

/** How many loads through two levels do not return the last store. */
function staleLoads(seed, memory) {
  const random = randomFrom(seed);
  const cache = randomCache(random, randomCache(random, memory));
  const truth = new Memory();
  return traceOf(random).filter(({ address, bytes, write, site }) => {
    const data = Uint8Array.from(range(bytes), () => random.between(1, 255));
    const expected = data.slice();
    cache.access(address, bytes, write ? STORE : LOAD, site, data);
    truth.access(address, bytes, write ? STORE : LOAD, site, expected);
    return data.join() !== expected.join();
  }).length;
}

const text = ({ bytes, ways, lineBytes }) => `${bytes}:${ways}:${lineBytes}`;

describe("on random traces", () => {
  it("returns the last store to every load", () => {
    for (const seed of range(40)) expect(staleLoads(seed, new Memory()), `seed ${seed}`).toBe(0);
  });

  it("would show write-backs that are lost", () => {
    const memory = new Memory();
    const forgetful = { access: (...request) => request[2] === WRITE_BACK || memory.access(...request) };
    expect(range(5).some((seed) => staleLoads(seed, forgetful) > 0)).toBe(true);
  });

  it("keeps blocks apart and within their regions, and the bitmaps true to them", () => {
    for (const seed of range(20)) {
      const random = randomFrom(seed);
      const cache = randomCache(random, undefined);
      const { array, regionBytes } = cache;
      for (const { address, site } of traceOf(random, 100)) {
        cache.access(address, 1, LOAD, site);
        const blocks = blocksOf(cache);
        const slots = blocks.flatMap(({ slot, first, last }) => range(last - first + 2, 1, slot));
        const words = blocks.flatMap(({ region, first, last }) =>
          range(last - first + 1, 8, region * regionBytes + 8 * first),
        );
        const used = range(array.slots).filter((slot) => (array.isUsed[slot >> 5] >>> slot) & 1);
        expect(used.join()).toBe(slots.join());
        expect(slots.every((slot) => slot % array.stride < array.slotsPerSet)).toBe(true);
        expect(blocks.every(({ last }) => 8 * last < regionBytes)).toBe(true);
        expect(
          blocks.every(({ slot, region }) => Math.floor(slot / array.stride) === region % array.sets),
        ).toBe(true);
        expect(new Set(words).size).toBe(words.length);
        expect(words.includes(address - (address % 8))).toBe(true);
      }
    }
  });

  it.each(["pc", "region", "both", "oracle", "word", "whole"])("balances its counts with %s", (predictor) => {
    for (const seed of range(20)) {
      const random = randomFrom(seed);
      const [L1, L2] = [shapeOf(random), shapeOf(random)];
      const trace = traceOf(random);
      const { counters } = run(modelOf(amoeba, { L1: text(L1), L2: text(L2), predictor }), trace);
      const pieces = trace.map(({ address, bytes }) =>
        Math.ceil(((address % L1.lineBytes) + bytes) / L1.lineBytes),
      );
      expect(counters.hits + counters.fullMisses + counters.partialMisses).toBe(
        pieces.reduce((a, b) => a + b),
      );
      expect(counters.wordsFetched).toBe(counters.wordsHeld + counters.wordsRefetched);
      if (predictor === "word") expect(counters.utilization).toBe(1);
    }
  });

  it("misses like an LRU cache of as many ways as fit, if it always fetches the region", () => {
    for (const seed of range(30)) {
      const random = randomFrom(seed);
      const [sets, ways] = [random.between(1, 5), random.between(2, 12)];
      const trace = traceOf(random).map((access) => ({ ...access, bytes: 1 }));
      const lruMisses = (kept) => {
        const stacks = range(sets).map(() => []);
        return trace.filter(({ address }) => {
          const line = Math.floor(address / 64);
          const stack = stacks[line % sets];
          stacks[line % sets] = [line, ...stack.filter((each) => each !== line)].slice(0, kept);
          return !stack.includes(line);
        }).length;
      };
      const settings = { L1: `${sets * ways * 64}:${ways}:64`, L2: "4K:4:64", predictor: "whole" };
      expect(run(modelOf(amoeba, settings), trace).misses).toBe(lruMisses(Math.floor((8 * ways) / 9)));
      expect(run(modelOf(amoeba, settings, { baseline: true }), trace).misses).toBe(lruMisses(ways));
    }
  });
});
