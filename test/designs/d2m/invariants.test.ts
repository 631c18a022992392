import { expect, test } from "vitest";
import { d2mDesigns } from "../../../server/src/designs/d2m";
import { DirectoryHierarchy } from "../../../server/src/designs/d2m/baseline";
import {
  FREE,
  locationOfNode,
  MASTER,
  MEMORY,
  RESERVED,
  WRITABLE,
} from "../../../server/src/designs/d2m/data-arrays";
import { DirectToMaster } from "../../../server/src/designs/d2m/model";
import { valuesOf } from "../../../server/src/designs/parameters";
import { randomFrom } from "../../support/random.mjs";
import { carryValues, must, randomAccesses } from "../data-places";
import { modelOf, range, run } from "../support";

const LINES = range(9, 16, 2 ** 40).flatMap((first) => [first, first + 1, first + 6, first + 15]);

function tinyCase(seed, design, cores = randomFrom(seed).pick([2, 3, 4, 16])) {
  const random = randomFrom(seed + 1000);
  const values = valuesOf(design, {
    L1: random.pick(["64:1:64", "256:2:64", "384:2:64"]),
    L2: "384:3:64",
    L3: cores > 4 ? "2K:2:64" : random.pick(["512:2:64", "768:2:64"]),
    base: random.pick(["base-2l", "base-3l"]),
    sliceWays: random.pick([1, 2]),
    mdWays: 2,
    md1Entries: 2,
    md2Entries: random.pick([2, 4, 6]),
    md3Entries: random.pick([4, 6, 16]),
    pruning: random.chance(0.5),
    pressureWindow: 20,
    spillEvery: 2,
  });
  const load = { cores, sites: 4 };
  return { values, load, accesses: randomAccesses(seed, { cores, lines: LINES, length: 500 }) };
}

/** Walks every pointer, and must reach every slot that is in use. */
function checkStructure({ chip: { data, metadata } }) {
  const { md1, md2, md3, pointers, presence } = metadata;
  const reached = new Set();
  const entries = range(md2.slots).filter((entry) => md2.keys[entry] >= 0);
  for (const entry of entries) must(md3.keys[metadata.homes[entry]] === md2.keys[entry], "MD3 covers MD2");
  const active = entries.filter((entry) => md1.keys[metadata.md1Slots[entry]] === md2.keys[entry]);
  must(active.length === md1.keys.filter((key) => key >= 0).length, "MD2 covers MD1");
  for (const home of range(md3.slots).filter((each) => md3.keys[each] >= 0)) {
    const own = entries.filter((entry) => metadata.homes[entry] === home);
    must(
      presence[home] === own.reduce((bits, entry) => bits + 2 ** metadata.nodeOf(entry), 0),
      "presence bits",
    );
    for (const entry of own) must(metadata.isPrivate[entry] === Number(own.length === 1), "private bit");
    for (let offset = 0; offset < 16; offset++) {
      const masters = new Set(own.length === 1 ? [] : [pointers[metadata.homeCell(home, offset)]]);
      let [copies, l1Master] = [0, -1];
      for (const entry of own) {
        const cell = metadata.entryCell(entry, offset);
        let location = pointers[cell];
        for (; data.isReplica(location); location = pointers[location], copies++) {
          must(data.trackers[location] === cell, "a replica's tracking pointer");
          reached.add(location);
        }
        if (data.isInL1(location)) l1Master = location;
        masters.add(data.isInL1(location) ? locationOfNode(metadata.nodeOf(entry)) : location);
      }
      must(masters.size === 1, "one master");
      const [master] = masters;
      must(master < MEMORY === l1Master >= 0, "a node that is named has the master");
      if (master >= 0) must(data.roles[master] === MASTER, "the LLC has the master");
      reached.add(master).add(l1Master);
      if (l1Master < 0) continue;
      must(
        data.roles[l1Master] === MASTER || (data.roles[l1Master] === WRITABLE && copies === 0),
        "no writer has readers",
      );
      const target = pointers[l1Master];
      must(target === MEMORY || data.roles[target] === RESERVED, "a master has a place to go");
      reached.add(target);
    }
  }
  data.roles.forEach((role, slot) => must((role !== FREE) === reached.has(slot), "metadata covers the data"));
}

test.each(d2mDesigns)("$name keeps its invariants, and every read returns the last write", (design) => {
  const totals = {};
  for (let seed = 0; seed < 40; seed++) {
    const { values, load, accesses } = tinyCase(seed, design);
    const afterEach = seed < 12 ? checkStructure : undefined;
    const model = carryValues((store) => new DirectToMaster(values, load, store), accesses, { afterEach });
    const { counters, misses } = model.finish();
    const sum = (pattern) =>
      Object.keys(counters).reduce((all, name) => all + (pattern.test(name) ? counters[name] : 0), 0);
    expect([sum(/^event[A-D]/), sum(/^from/), sum(/^md\d(Hits|Lookups)/)]).toEqual([
      misses,
      misses,
      accesses.length,
    ]);
    for (const name in counters) totals[name] = (totals[name] ?? 0) + counters[name];
  }
  const unused = {
    d2m: ["fromLocalSlice", "replications", "remoteAllocations"],
    "d2m-ns": ["replications"],
    "d2m-ns-r": [],
  };
  expect(Object.keys(totals).filter((name) => totals[name] === 0)).toEqual(unused[design.name]);
});

test("the baselines return the last write too", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { values, load, accesses } = tinyCase(seed, d2mDesigns[0]);
    const model = carryValues((store) => new DirectoryHierarchy(values, load, store), accesses);
    expect(model.finish().counters.memoryWriteBacks).toBeGreaterThan(0);
  }
});

test.each([DirectToMaster, DirectoryHierarchy])("a lost write-back is noticed %#", (Model) => {
  const { values, load, accesses } = tinyCase(1, d2mDesigns[2]);
  const loses = (from, to) => to < 0;
  expect(() => carryValues((store) => new Model(values, load, store), accesses, { loses })).toThrow(
    "stale data",
  );
});

test("data is found by its pointer alone: swapped pointers give the wrong lines", () => {
  const make = (store) => new DirectToMaster(valuesOf(d2mDesigns[0]), { cores: 1, sites: 1 }, store);
  const reads = [0, 1, 0].map((line) => ({ line, write: false, core: 0 }));
  const afterEach = ({ chip: { metadata, counts } }) => {
    const cell = metadata.entryCell(metadata.inMd2(0, 0), 0);
    if (counts.accesses === 2) metadata.pointers.subarray(cell, cell + 2).reverse();
  };
  expect(() => carryValues(make, reads, { afterEach })).toThrow("first of 1, not first of 0");
});

test.each(d2mDesigns)("one node of $name needs no coherence", (design) => {
  for (let seed = 0; seed < 10; seed++) {
    const { values, load, accesses } = tinyCase(seed, design, 1);
    const { counters } = carryValues((store) => new DirectToMaster(values, load, store), accesses).finish();
    expect(counters).toMatchObject({ eventC: 0, eventD2: 0, eventD3: 0, eventF: 0, invalidations: 0 });
  }
});

test("with one node and nothing forced out, the L1 misses as a tagged one does", () => {
  for (let seed = 0; seed < 20; seed++) {
    const [sets, ways] = [1 + (seed % 4), 1 + (seed % 3)];
    const accesses = randomAccesses(seed, { cores: 1, lines: LINES, length: 500 });
    const stacks = range(sets).map(() => []);
    const missed = accesses.filter(({ line }) => {
      const stack = stacks[line % sets];
      stacks[line % sets] = [line, ...stack.filter((other) => other !== line)].slice(0, ways);
      return !stack.includes(line);
    });
    const model = modelOf(d2mDesigns[seed % 2], { L1: `${sets * ways * 64}:${ways}:64`, L3: "1K:4:64" });
    expect(
      run(
        model,
        accesses.map(({ line, write }) => ({ address: line * 64, write })),
      ).misses,
    ).toBe(missed.length);
  }
});
