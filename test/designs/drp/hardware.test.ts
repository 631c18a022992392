import { describe, expect, test } from "vitest";
import { drp } from "../../../server/src/designs/drp";
import { NaiveCache } from "../../support/naive-cache";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range, repeated, run } from "../support";
import { hardwareOf } from "./support";

const plain = (accesses, settings = {}) => run(modelOf(drp, settings, { baseline: true }), accesses);

function gathered(operands, accesses, settings = {}) {
  const hardware = hardwareOf(settings);
  hardware.unit.precollect(...operands);
  return run(hardware, accesses);
}

describe("counts worked out on paper", () => {
  test("packing", () => {
    expect(plain(range(8, 64, 0x10000))).toMatchObject({ misses: 8, bytes: 128, stallCycles: 96 });
    expect(gathered([0x10000, 0, 8, 64, 8], range(8, 8))).toMatchObject({
      misses: 0,
      bytes: 64,
      counters: { elementRequests: 8, linesInstalled: 4 },
    });
  });

  test("an evicted buffer line is written back, and fetched from its own address", () => {
    const after = (more) => gathered([0x10000, 0, 8, 64, 8], [...range(8, 8), ...more]);
    expect([[0x10000], [0x10000, 0], [0x10000, 0, 16]].map((more) => after(more).misses)).toEqual([1, 2, 2]);
    expect(after([0x10000, 0, 16]).counters).toMatchObject({
      bufferWriteBacks: 1,
      writeBackBytes: 16,
      bufferReadMisses: 1,
    });
  });

  test("self-conflict", () => {
    expect(plain(repeated(2, range(4, 8192, 0x10000))).misses).toBe(8);
    expect(gathered([0x10000, 0, 8, 8192, 4], repeated(2, range(4, 8)))).toMatchObject({
      misses: 0,
      counters: { elementRequests: 4, linesInstalled: 2 },
    });
  });

  test("a source hit needs no request, and a source miss allocates nothing", () => {
    const hardware = hardwareOf();
    hardware.access(0x10100, 8, false, 0);
    hardware.unit.precollect(0x10100, 0, 8, 8, 3);
    expect(run(hardware, [0x10110])).toMatchObject({
      misses: 2,
      counters: { sourceHits: 2, elementRequests: 1, linesInstalled: 2 },
    });
  });

  test.each([
    [4096, [64, 128, 640], 73],
    [4160, [64, 64, 64], 72],
  ])("a gather in software, at a stride of %i", (stride, asWritten, copied) => {
    const settings = { L1: "32K:8:64", writePolicy: "allocate" };
    const column = range(64, stride, 0x100000);
    const copy = column.flatMap((address, at) => [address, { address: 8 * at, write: true }]);
    for (const [at, times] of [1, 2, 10].entries()) {
      expect(plain(repeated(times, column), settings).misses).toBe(asWritten[at]);
      expect(plain([...copy, ...repeated(times, range(64, 8))], settings).misses).toBe(copied);
    }
  });

  test.each([
    ["no-allocate", { misses: 2, bytes: 8 + 16 + 16 + 16 }],
    ["allocate", { misses: 2, bytes: 16 + 16 + 16 }],
    ["write-through", { misses: 2, bytes: 8 + 16 + 8 + 16 }],
  ])("the write policy %s", (writePolicy, figures) => {
    const store = { address: 0, write: true };
    expect(plain([store, 0, store, 8192], { writePolicy })).toMatchObject(figures);
  });

  test("a write-through cache sends each installed line to memory, once", () => {
    const { counters } = gathered([0x10000, 0, 8, 64, 8], [8192], { writePolicy: "write-through" });
    expect(counters.writeBackBytes).toBe(64);
  });

  test("a probe leaves recency alone", () => {
    const hardware = hardwareOf({ L1: "64:2:16" });
    for (const address of [16, 48]) hardware.access(address, 8, false, 0);
    hardware.unit.precollect(16, 0, 8, 8, 1);
    expect(run(hardware, [80, 48]).misses).toBe(3);
  });
});

describe("the estimate of stalls", () => {
  test("a read waits for its line's ready bit, and no longer", () => {
    // Issued in cycle 1. The second element is sent in cycle 2, and is there 12 later. The read comes in cycle 2.
    expect(gathered([0x10100, 0, 8, 64, 8], [0]).counters.estimatedPrecollectStallCycles).toBe(12);
  });

  test("other work hides the gather", () => {
    const { counters } = gathered([0x10100, 0, 8, 64, 8], [...repeated(40, [4096]), ...range(8, 8)]);
    expect(counters.estimatedPrecollectStallCycles).toBe(0);
  });

  test("the processor waits to issue only when a queue is full", () => {
    const stall = (count, settings) =>
      gathered([0x10000, 0, 8, 64, count], [], settings).counters.estimatedQueueStallCycles;
    expect(stall(32 * 16, {})).toBe(0);
    expect(stall(33 * 16, {})).toBe(0);
    expect(stall(40 * 16, {})).toBeGreaterThan(0);
    expect(stall(4 * 16, { queueEntries: 1 })).toBeGreaterThan(0);
    expect(stall(2 * 16, { statusEntries: 1 })).toBeGreaterThan(0);
  });

  test("one entry for requests, or for lines, serialises the latency", () => {
    const cycles = (settings) => gathered([0x10000, 0, 8, 64, 16], [], settings).counters.estimatedCycles;
    expect(cycles({ assemblyEntries: 8 })).toBe(1 + 15 + 12);
    expect(cycles({ requestEntries: 1 })).toBe(1 + 15 * 10 + 12);
    expect(cycles({ assemblyEntries: 1 })).toBe(1 + 8 * 11 + 2);
  });
});

describe.each(["8K:1:16", "768:4:32", "3K:12:128", "1K:2:256"])("invariants on %s", (L1) => {
  const [size, ways, line] = L1.split(":");
  const level = { bytes: parseInt(size) * (size.endsWith("K") ? 1024 : 1), ways: +ways, lineBytes: +line };
  const accessOf = (random) => ({
    address: 2 ** 52 + random.between(0, 20_000),
    bytes: random.pick([1, 8, 8, 24, 4096]),
    write: random.chance(0.3),
  });

  test("without precollects it is the plain cache", () => {
    const random = randomFrom(1);
    const accesses = range(300).map(() => accessOf(random));
    const naive = new NaiveCache([level]);
    for (const { address, bytes, write } of accesses) naive.access(0, address, bytes, write);
    const { misses, writeBacks } = naive.sites[0].levels[0];
    const result = run(modelOf(drp, { L1, writePolicy: "allocate" }), accesses);
    expect(result).toMatchObject({ misses, bytes: (misses + writeBacks) * level.lineBytes });
    expect(result.notes[0]).toMatch(/no loop nest/);
  });

  test("a precollect installs its own lines and no others, and the bus carries one word a cycle at most", () => {
    for (let seed = 0; seed < 20; seed++) {
      const random = randomFrom(seed);
      const hardware = hardwareOf({
        L1,
        writePolicy: random.pick(["no-allocate", "allocate", "write-through"]),
      });
      const { tags } = hardware.cache;
      let [elements, hits, lines] = [0, 0, 0];
      for (let step = 0; step < 30; step++) {
        const { address, bytes, write } = accessOf(random);
        hardware.access(address, bytes, write, 0);
        const size = random.pick([1, 4, 8]);
        const count = random.between(1, level.lineBytes / size);
        const sources = range(count, size * random.between(-9, 9), address - (address % 8));
        const before = new Set(tags.keys);
        const destination = random.between(0, 50);
        hardware.unit.precollect(
          sources[0],
          destination * level.lineBytes,
          size,
          (sources[1] ?? 0) - sources[0],
          count,
        );
        expect(tags.keys.every((key) => before.has(key) || key === destination)).toBe(true);
        hits += sources.filter((each) => before.has(Math.floor(each / level.lineBytes))).length;
        const longer = random.between(1, 100);
        hardware.unit.precollect(2 ** 40, 0, size, 64, longer);
        elements += count + longer;
        lines += 1 + Math.ceil((longer * size) / level.lineBytes);
      }
      const { bytes, counters } = hardware.finish();
      expect(counters).toMatchObject({
        elements,
        sourceHits: hits,
        elementRequests: elements - hits,
        linesInstalled: lines,
      });
      expect(counters.estimatedCycles).toBeGreaterThanOrEqual(bytes / 8);
      expect(counters.estimatedBusUtilisation).toBeLessThanOrEqual(1);
    }
  });

  test("buffers in one area of the cache's size never evict each other", () => {
    const count = level.bytes / 8;
    expect(
      gathered([2 ** 40, 5 * level.lineBytes, 8, 4096, count], range(count, 8, 5 * level.lineBytes), { L1 }),
    ).toMatchObject({
      misses: 0,
      counters: { linesEvictedByInstalls: 0 },
    });
  });
});
