import { describe, expect, it } from "vitest";
import { eci, exclusive, inclusive, nonInclusive, qbs, tlh } from "../../../server/src/designs/tla";
import { Hierarchy } from "../../../server/src/designs/tla/hierarchy";
import { ALL_CACHES } from "../../../server/src/designs/tla/settings";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range } from "../support";
import { fullyAssociative, ledger, LINE, linesIn, perform, sharingTrace, tinyMachine } from "../three-levels";

const CACHE_NAMES = ["IL1", "DL1", "L1", "L2", "L1-L2"];

const VARIANTS = {
  inclusive: (random) => ({ victimEntries: random.pick([0, 0, 2]) }),
  tlh: (random) => ({ hintsFrom: random.pick(CACHE_NAMES), hintEvery: random.between(1, 3) }),
  qbs: (random) => ({
    queried: random.pick(CACHE_NAMES),
    queryLimit: random.pick([1, 2, "ways"]),
    queryInvalidates: random.chance(0.3),
  }),
};

const cases = (count = 60) =>
  range(count).map((seed) => {
    const random = randomFrom(seed);
    const cores = random.between(1, 4);
    const machine = {
      ...tinyMachine(random),
      useL2: random.chance(0.8),
      replacement: random.pick(["nru", "lru"]),
      streams: random.pick([0, 2]),
    };
    return { random, cores, machine, trace: sharingTrace(random, cores) };
  });

const privateLines = (model) => model.cores.flatMap((core) => core.caches.flatMap(linesIn));

function finished(model, trace) {
  for (const access of trace) perform(model, access);
  return model.finish();
}

describe("carried values", () => {
  function staleReads(design, { settings = {}, sabotage = () => {} } = {}) {
    let stale = 0;
    for (const { random, cores, machine, trace } of cases(150)) {
      const chosen = { ...machine, ...VARIANTS[design.name]?.(random), ...settings };
      const { values, policy, load } = modelOf(design, chosen, { cores });
      const book = ledger();
      const model = new Hierarchy(values, policy, load, book.observer);
      sabotage(model);
      finished(model, trace);
      expect(book.seen).toBeGreaterThanOrEqual(trace.length);
      stale += book.stale;
    }
    return stale;
  }

  it.each([inclusive, nonInclusive, exclusive, tlh, eci, qbs])(
    "are the last written, under $name",
    (design) => {
      expect(staleReads(design)).toBe(0);
    },
  );

  it.each([tlh, eci, qbs])("are the last written, under $name without inclusion", (design) => {
    expect(staleReads(design, { settings: { inclusion: "non-inclusive" } })).toBe(0);
  });

  it.each([
    ["invalidations", (model) => (model.uncore.claim = () => {})],
    ["write-backs", (model) => (model.memory.write = () => {})],
  ])("go stale when %s are lost", (_, sabotage) => {
    expect(staleReads(exclusive, { sabotage })).toBeGreaterThan(0);
  });
});

it.each([inclusive, tlh, eci, qbs, exclusive])("$name keeps its promise after every access", (design) => {
  for (const { random, cores, machine, trace } of cases()) {
    const model = modelOf(design, { ...machine, ...VARIANTS[design.name]?.(random) }, { cores });
    const breaksIt = (line) => model.uncore.l3.cache.find(line) < 0 === (design !== exclusive);
    expect(
      trace.find((access) => (perform(model, access), privateLines(model).some(breaksIt))),
    ).toBeUndefined();
  }
});

it("is inclusive when it may not query", () => {
  for (const { cores, machine, trace } of cases()) {
    const { counters } = finished(modelOf(qbs, { ...machine, queryLimit: 0 }, { cores }), trace);
    expect(counters).toEqual(finished(modelOf(inclusive, machine, { cores }), trace).counters);
  }
});

it("with unlimited queries takes a line from a core only if the cores hold the whole set", () => {
  let victims = 0;
  for (const { cores, machine, trace } of cases()) {
    const model = modelOf(qbs, { ...machine, streams: 0, queryLimit: 64 }, { cores });
    const { tags } = model.uncore.l3.cache;
    for (const access of trace) {
      const first = tags.setOf(Math.floor(access.address / LINE)) * tags.ways;
      const isAllHeld = tags.keys
        .subarray(first, first + tags.ways)
        .every((line) => line >= 0 && model.cores.some((core) => core.holds(line, ALL_CACHES)));
      const before = model.counters.inclusionVictims;
      perform(model, { ...access, bytes: 1 });
      if (model.counters.inclusionVictims > before) expect(isAllHeld).toBe(true);
    }
    victims += model.counters.inclusionVictims;
  }
  expect(victims).toBeGreaterThan(0);
});

it("with unlimited queries and a set larger than the cores hits in them as without inclusion", () => {
  let saves = 0;
  for (const { cores, machine, trace } of cases()) {
    const sizes = { L1: fullyAssociative(1), L2: fullyAssociative(2), L3: fullyAssociative(4 * cores + 1) };
    const { counters } = finished(modelOf(qbs, { ...machine, ...sizes, queryLimit: 64 }, { cores }), trace);
    const free = finished(modelOf(nonInclusive, { ...machine, ...sizes }, { cores }), trace);
    const { l1dHits, l1iHits, l2Hits } = free.counters;
    expect(counters).toMatchObject({ inclusionVictims: 0, l1dHits, l1iHits, l2Hits });
    saves += counters.saves;
  }
  expect(saves).toBeGreaterThan(0);
});

it("with hints from every hit misses like a lone LRU cache", () => {
  for (const { cores, machine, trace } of cases()) {
    const model = modelOf(tlh, { ...machine, replacement: "lru", streams: 0, hintsFrom: "L1-L2" }, { cores });
    const { sets, ways } = model.uncore.l3.cache.tags;
    const stacks = range(sets).map(() => []);
    let misses = 0;
    for (const { address, bytes } of trace) {
      for (let line = Math.floor(address / LINE); line * LINE < address + bytes; line++) {
        const stack = stacks[line % sets];
        if (!stack.includes(line)) misses++;
        stacks[line % sets] = [line, ...stack.filter((other) => other !== line)].slice(0, ways);
      }
    }
    expect(finished(model, trace).misses).toBe(misses);
  }
});

it.each([eci, qbs])("$name can miss more than plain inclusion", (design) => {
  const isWorse = ({ cores, machine, trace }) =>
    finished(modelOf(design, machine, { cores }), trace).misses >
    finished(modelOf(design, machine, { cores, baseline: true }), trace).misses;
  expect(cases().some(isWorse)).toBe(true);
});
