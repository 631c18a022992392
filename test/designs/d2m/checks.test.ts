import { describe, expect, test } from "vitest";
import { d2mDesigns } from "../../../server/src/designs/d2m";
import { InputError } from "../../../server/src/runtime/errors";
import { modelOf, range, repeated, run } from "../support";

const [d2m, nearSide, replicating] = d2mDesigns;
const ONE_LINE = { L1: "64:1:64" };

const countersOf = (accesses, settings = {}, load = {}, design = d2m) =>
  run(modelOf(design, { pruning: false, ...settings }, load), accesses).counters;

/** As in `n1 W 64`. */
function parsed(step) {
  const [node, kind, address] = step.split(" ");
  return { core: Number(node.slice(1)), write: kind === "W", address: Number(address) };
}

const TOLD = /^(event|from|newMasters|replications|l1Hits|pruned)|pgrades$|nvalidations$/;

/** Each step with exactly the events that it causes. */
function expectSteps(design, settings, steps, told = TOLD) {
  const model = modelOf(design, { pruning: false, ...settings }, { cores: 3 });
  let before = model.finish().counters;
  for (const [step, expected] of steps) {
    const after = run(model, [parsed(step)]).counters;
    const changes = Object.keys(after)
      .filter((name) => told.test(name) && after[name] !== before[name])
      .map((name) => [name, after[name] - before[name]]);
    expect(Object.fromEntries(changes), step).toEqual(expected);
    before = after;
  }
}

describe("worked traces", () => {
  test("a stream", () => {
    const { counters, notes } = run(modelOf(d2m), repeated(2, range(2048, 8)));
    expect(counters).toMatchObject({
      l1Hits: 3840,
      l1Misses: 256,
      eventD4: 16,
      eventA: 240,
      fromMemory: 256,
    });
    expect(counters).toMatchObject({ md1Hits: 4080, directShare: 15 / 16 });
    expect(notes[0]).toBe("256 L1 misses, of which 93.8% go straight to the data; 99.6% of lookups hit MD1.");
  });

  test("the protocol", () => {
    expectSteps(d2m, {}, [
      ["n0 R 0", { eventD4: 1, fromMemory: 1 }],
      ["n0 W 64", { eventB: 1, fromMemory: 1 }],
      ["n0 W 0", { l1Hits: 1, silentUpgrades: 1 }],
      ["n1 R 64", { eventD2: 1, fromOtherNode: 1 }],
      ["n2 R 128", { eventD3: 1, fromMemory: 1 }],
      ["n1 W 0", { eventC: 1, fromOtherNode: 1, invalidations: 2, falseInvalidations: 1 }],
      ["n0 R 0", { eventA: 1, fromOtherNode: 1 }],
      ["n1 W 0", { l1Hits: 1, sharedUpgrades: 1, invalidations: 2, falseInvalidations: 1 }],
      ["n1 W 0", { l1Hits: 1 }],
    ]);
  });

  test("evictions", () => {
    expectSteps(d2m, ONE_LINE, [
      ["n0 W 0", { eventD4: 1, fromMemory: 1 }],
      ["n0 R 64", { eventA: 1, eventE: 1, fromMemory: 1 }],
      ["n0 W 0", { eventB: 1, fromFarLlc: 1 }],
      ["n1 R 128", { eventD2: 1, fromMemory: 1 }],
      ["n0 R 64", { eventA: 1, eventF: 1, newMasters: 1, fromFarLlc: 1 }],
      ["n1 R 0", { eventA: 1, fromFarLlc: 1 }],
    ]);
  });

  test("MD2 forces out lines that would fit", () => {
    const accesses = repeated(3, range(9, 524352));
    expect(countersOf(accesses, {}, { baseline: true }).l1Misses).toBe(9);
    expect(countersOf(accesses)).toMatchObject({
      l1Misses: 27,
      eventD4: 9,
      eventD1: 18,
      fromFarLlc: 18,
      md2Evictions: 19,
      md2ForcedLines: 19,
    });
  });

  test("scrambling", () => {
    const accesses = repeated(10, range(16, 4096));
    expect(countersOf(accesses)).toMatchObject({ l1Misses: 160, eventD4: 16, eventA: 144, fromFarLlc: 144 });
    expect(countersOf(accesses, { scrambling: true }).l1Misses).toBe(16);
    const model = modelOf(d2m, { scrambling: true });
    expect(range(4, 64).map((line) => Math.floor(model.accessLine(line, false, 0, 0) / 8))).toEqual([
      0, 30, 60, 26,
    ]);
  });

  test.each([
    [false, {}, { fromFarLlc: 1 }],
    [true, { replications: 1 }, { fromLocalSlice: 1 }],
  ])("replication %s", (replication, copied, again) => {
    expectSteps(nearSide, { ...ONE_LINE, replication }, [
      ["n0 R 0", { eventD4: 1, fromMemory: 1 }],
      ["n1 R 0", { eventD2: 1, fromFarLlc: 1, ...copied }],
      ["n1 R 64", { eventA: 1, fromMemory: 1 }],
      ["n1 R 0", { eventA: 1, ...again }],
    ]);
  });

  test("only the most recent line of a remote set is replicated", () => {
    const steps = ["n0 R 0", `n0 R ${4096 * 64}`, "n1 R 0"].map(parsed);
    expect(countersOf(steps, { replication: true }, { cores: 2 }, nearSide)).toMatchObject({
      fromFarLlc: 1,
      replications: 0,
    });
  });

  test("pruning makes a region private again", () => {
    expectSteps(d2m, { pruning: true, md1Entries: 1, mdWays: 1 }, [
      ["n0 R 0", { eventD4: 1, fromMemory: 1 }],
      ["n0 R 1024", { eventD4: 1, fromMemory: 1 }],
      ["n1 W 0", { eventD2: 1, fromFarLlc: 1, invalidations: 1, prunedEntries: 1 }],
      ["n1 W 64", { eventB: 1, fromMemory: 1 }],
    ]);
  });

  test("messages and cycles", () => {
    const costs = /^messages$/;
    // ReadMM, metadata, data, Done; then request and data, which a local slice does without.
    const steps = (last) => [
      ["n0 R 0", { messages: 4 }],
      ["n0 R 64", { messages: 2 }],
      ["n0 R 0", last],
    ];
    expectSteps(d2m, ONE_LINE, steps({ messages: 2 }), costs);
    expectSteps(nearSide, ONE_LINE, steps({}), costs);
    const stall = (design, load) => run(modelOf(design, ONE_LINE, load), [0, 64, 0]).stallCycles;
    expect(stall(d2m, { baseline: true })).toBe(200 + 200 + 45);
    expect(stall(d2m)).toBe(204 + 190 + 35);
    expect(stall(nearSide)).toBe(204 + 190 + 15);
  });
});

describe("trends", () => {
  const columns = (pitch) => range(8, 8).flatMap((column) => range(256, pitch, column));

  test("scrambling does what padding does", () => {
    expect(countersOf(columns(4096)).l1Misses).toBe(2048);
    expect(countersOf(columns(4160)).l1Misses).toBe(256);
    const { misses, notes } = run(modelOf(replicating), columns(4096));
    expect(misses).toBe(256);
    expect(notes.join()).toMatch(/saves 1,792 of 2,048 misses.*interchange or tile/);
  });

  /** The second pass over one line in each of so many regions. The lines are spread over all of the LLC's sets. */
  function secondPass(regions) {
    const pass = range(regions).map((region) => region * 1024 + ((region >> 8) % 16) * 64);
    const model = modelOf(d2m);
    const first = run(model, pass).counters;
    return Object.fromEntries(
      Object.entries(run(model, pass).counters).map(([name, sum]) => [name, sum - first[name]]),
    );
  }

  test("each metadata store overflows, set by set", () => {
    expect([128, 129, 144].map((regions) => secondPass(regions).md1Hits)).toEqual([128, 120, 0]);
    expect([4096, 4097].map((regions) => secondPass(regions).eventD1)).toEqual([0, 9]);
    expect(secondPass(4608)).toMatchObject({ l1Misses: 4608, eventD1: 4608 });
    expect([16384, 18432].map((regions) => secondPass(regions).fromMemory)).toEqual([0, 18432]);
  });

  test("aligned chunks stay private, and interleaved ones do not", () => {
    const writes = (coreOf) =>
      range(64).map((line) => ({ address: line * 64, write: true, core: coreOf(line) }));
    const [apart, mingled] = [(line) => line >> 4, (line) => line % 4].map((coreOf) =>
      countersOf(writes(coreOf), {}, { cores: 4 }),
    );
    expect(apart).toMatchObject({ privateShare: 1, eventC: 0, invalidations: 0 });
    // In each of 4 regions, the first writes reach 0, 1, 2 and 3 other nodes, and the other 12 reach 3.
    expect(mingled).toMatchObject({ eventC: 48, invalidations: 4 * 42, falseInvalidations: 4 * 42 });
  });

  test("a pressed slice sends every fifth line elsewhere", () => {
    const settings = { L3: "1K:16:64", pressureWindow: 100 };
    expect(countersOf(range(600, 64), settings, {}, nearSide).remoteAllocations).toBe(100);
    expect(countersOf(range(99, 64), settings, {}, nearSide).remoteAllocations).toBe(0);
  });

  test("the L2 of Base-3L keeps misses from the directory", () => {
    const sweeps = repeated(3, range(1024, 64));
    const lookups = (base) => countersOf(sweeps, { base }, { baseline: true }).directoryLookups;
    expect([lookups("base-2l"), lookups("base-3l")]).toEqual([3072, 1024]);
  });
});

describe("inputs", () => {
  test.each(d2mDesigns)("$name takes odd shapes, and long accesses at high addresses", (design) => {
    const settings = { L1: "36K:12:128", L3: "30M:12:64" };
    const accesses = repeated(2, [{ address: 2 ** 53 - 8192 + 100, bytes: 4096, site: 1, core: 6 }]);
    for (const baseline of [false, true]) {
      const { misses, bytes, bySite } = run(modelOf(design, settings, { cores: 7, baseline }), accesses);
      expect([misses, bySite.misses[1], bytes]).toEqual([33, 33, 33 * 128]);
    }
  });

  test.each([
    [d2m, { replication: true }, "needs nearSide"],
    [d2m, { md1Entries: 12 }, "multiple of mdWays"],
    [nearSide, { L3: "512:8:64" }, "too small"],
    [d2m, { L1: "32K:8:128", L3: "192:1:64" }, "no whole sets"],
  ])("refusal %#", (design, settings, reason) => {
    expect(() => modelOf(design, settings)).toThrow(InputError);
    expect(() => modelOf(design, settings)).toThrow(reason);
  });
});
