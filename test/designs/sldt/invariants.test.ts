import { describe, expect, it } from "vitest";
import { valuesOf } from "../../../server/src/designs/parameters";
import { OTHER_LINE } from "../../../server/src/designs/sldt/detector";
import { levelOf } from "../../../server/src/designs/sldt/levels";
import { sldt } from "../../../server/src/designs/sldt/sldt";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range, run } from "../support";

function traceOf(random, { stores = 0.3, mostBytes = 100 } = {}) {
  const base = random.pick([0, 2 ** 32 - 1024, 2 ** 53 - 8192]);
  let offset = 0;
  return range(400).map(() => {
    offset = random.chance(0.5) ? (offset + 8) % 4096 : random.between(0, random.pick([255, 4095]));
    const bytes = random.chance(0.1) ? random.between(1, mostBytes) : 1;
    return { address: base + offset, bytes, write: random.chance(stores) };
  });
}

function tinyMachine(random) {
  const shape = (wayBytes, line) => {
    const ways = random.between(1, 3);
    return `${random.between(1, 3) * wayBytes * ways}:${ways}:${line}`;
  };
  return valuesOf(sldt, {
    L1: shape(64, random.pick([32, 64])),
    L2: shape(256, 64),
    sldtEntries: random.pick([1, 4, 32]),
    matEntries: random.pick([0, 3, 8]),
    macroblockBytes: 256,
    counterBits: random.pick([1, 4]),
    bypass: random.chance(0.5),
    l1BufferLines: 16,
    l2BufferLines: 16,
    bufferWays: random.between(1, 2),
    writeAllocate: random.chance(0.5),
  });
}

function memoryOf({ losesStores = false } = {}) {
  const held = new Map();
  const access = (address, bytes, write, _site, data) => {
    for (let at = 0; at < bytes; at++) {
      if (!write) data[at] = held.get(address + at) ?? 0;
      else if (!losesStores) held.set(address + at, data[at]);
    }
  };
  return { access };
}

/** How many loads through two levels do not return the last store. */
function staleLoads(seed, memory) {
  const random = randomFrom(seed);
  const values = tinyMachine(random);
  const over = (lower, name) => levelOf(values, name, "adaptive", { sites: 1, lower, carriesValues: true });
  const [cache, truth] = [over(over(memory, "L2"), "L1"), memoryOf()];
  return traceOf(random).filter(({ address, bytes, write }) => {
    const data = Uint8Array.from(range(bytes), () => random.between(1, 255));
    const expected = data.slice();
    cache.access(address, bytes, write, 0, data);
    truth.access(address, bytes, write, 0, expected);
    return data.join() !== expected.join();
  }).length;
}

describe("on random traces", () => {
  it("returns the last store to every load", () => {
    for (const seed of range(60)) expect(staleLoads(seed, memoryOf()), `seed ${seed}`).toBe(0);
  });

  it("would show stores that are lost", () => {
    expect(staleLoads(0, memoryOf({ losesStores: true }))).toBeGreaterThan(0);
  });

  it("fetches within a block, and keeps both tables within their bounds", () => {
    let bypasses = 0;
    for (const seed of range(40)) {
      const random = randomFrom(seed);
      const values = tinyMachine(random);
      const blockLines = values.L1.lineBytes / 8;
      const cache = levelOf(values, "L1", "adaptive", { sites: 1 });
      const { blocks, states, mat } = cache.detector;
      const resident = () => [...cache.lines.keys, ...(cache.buffer?.keys ?? [])].filter((line) => line >= 0);
      const faults = [];
      let linesAdded = 0;
      for (const { address } of traceOf(random)) {
        const before = new Set(resident());
        cache.access(address, 1, false, 0);
        const [line, after] = [Math.floor(address / 8), resident()];
        const inBlock = (lines, block) =>
          lines.filter((each) => Math.floor(each / blockLines) === block).length;
        const added = after.filter((each) => !before.has(each));
        linesAdded += added.length;
        if (!after.includes(line) || new Set(after).size < after.length) faults.push("lines");
        if (inBlock(added, Math.floor(line / blockLines)) < added.length) faults.push("fetch");
        if (
          blocks.some(
            (block, at) => block >= 0 && Math.floor(states[at] / OTHER_LINE) >= inBlock(after, block),
          )
        )
          faults.push("vc");
        if (!(mat.spatialCounter(Math.floor(line / blockLines)) < 2 ** values.counterBits))
          faults.push("sctr");
      }
      expect(faults, `seed ${seed}`).toEqual([]);
      const counters = cache.finish();
      expect(counters.smallFetches + counters.largeFetches).toBe(counters.misses);
      expect(8 * linesAdded).toBe(counters.bytesFetched);
      bypasses += counters.bypasses;
    }
    expect(bypasses).toBeGreaterThan(0);
  });

  it("reports beside its own figures those of always fetching small", () => {
    for (const seed of range(20)) {
      const random = randomFrom(seed);
      const settings = { L1: random.pick(["512:1:32", "576:3:64"]), writeAllocate: random.chance(0.5) };
      const trace = traceOf(random);
      const { misses, bytes } = run(modelOf(sldt, { ...settings, l1Fetch: "small" }), trace);
      const { counters } = run(modelOf(sldt, settings), trace);
      expect(counters).toMatchObject({ alwaysSmallMisses: misses, alwaysSmallBytes: bytes });
    }
  });

  it.each([
    ["small", 8],
    ["large", 32],
  ])("with %s fetches only, is a direct-mapped cache of %i B lines", (l1Fetch, lineBytes) => {
    for (const seed of range(20)) {
      const random = randomFrom(seed);
      const size = 32 * random.between(1, 20);
      const trace = traceOf(random, { stores: 0, mostBytes: 1 });
      const held = [];
      const misses = trace.filter(({ address }) => {
        const line = Math.floor(address / lineBytes);
        const old = held[line % (size / lineBytes)];
        held[line % (size / lineBytes)] = line;
        return old !== line;
      }).length;
      const expected = { misses, bytes: misses * lineBytes };
      expect(run(modelOf(sldt, { L1: `${size}:1:32`, l1Fetch }), trace)).toMatchObject(expected);
      const fixed = modelOf(sldt, { L1: `${size}:1:${lineBytes}` }, { baseline: true });
      expect(run(fixed, trace)).toMatchObject(expected);
    }
  });
});
