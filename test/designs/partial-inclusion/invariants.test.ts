import { describe, expect, it } from "vitest";
import { thinL2, wideL2 } from "../../../server/src/designs/partial-inclusion";
import { Hierarchy } from "../../../server/src/designs/partial-inclusion/hierarchy";
import { EXCLUSIVE, INVALID, SHARED } from "../../../server/src/designs/partial-inclusion/settings";
import { randomFrom } from "../../support/random.mjs";
import { modelOf, range } from "../support";
import { fullyAssociative, ledger, linesIn, perform, sharingTrace, tinyMachine } from "../three-levels";

const cases = (count = 60) =>
  range(count).map((seed) => {
    const random = randomFrom(seed);
    const cores = random.between(1, 4);
    return { random, cores, machine: tinyMachine(random), trace: sharingTrace(random, cores) };
  });

const stateIn = (cache, line) => cache.states[cache.find(line)] ?? INVALID;
const cachesOf = ({ l1d, l1i, l2 }) => [l1d, l1i, l2];

/** Against Reed's table 3.1, and the rules between cores. */
function* faultsOf({ cores, l3, scheme }) {
  for (const core of cores) {
    for (const line of cachesOf(core).flatMap(linesIn)) {
      const [data, code, second] = cachesOf(core).map((cache) => stateIn(cache, line));
      if (code > SHARED) yield "the L1I owns a line";
      if (data >= EXCLUSIVE && (code !== INVALID || second === SHARED)) yield "the L1D owns a shared line";
      if (scheme.isInclusive && second === INVALID) yield "the L2 lacks a line";
      if (l3.cache.find(line) < 0) yield "the L3 lacks a line";
      const isElsewhere = cores.some((other) => other !== core && other.holds(line));
      if (Math.max(data, second) >= EXCLUSIVE && isElsewhere) yield "an owned line is in another core";
      if (!scheme.keepsRecords || second === INVALID) continue;
      const slot = core.l2.find(line);
      if (core.directory.dataRecords[slot] !== Math.min(data, EXCLUSIVE)) yield "the L1D's record is wrong";
      if (core.directory.codeRecords[slot] !== code) yield "the L1I's record is wrong";
    }
  }
}

describe.each([
  ["inclusive", thinL2, true],
  ["thin", thinL2, false],
  ["wide", wideL2, false],
])("the %s L2", (_, design, baseline) => {
  function staleReads(sabotage = () => {}) {
    let stale = 0;
    for (const { cores, machine, trace } of cases(150)) {
      const { values, scheme } = modelOf(design, machine, { baseline });
      const book = ledger();
      const model = new Hierarchy(values, scheme, { cores, sites: 1 }, book.observer);
      sabotage(model);
      for (const access of trace) perform(model, access);
      expect(book.seen).toBeGreaterThanOrEqual(trace.length);
      stale += book.stale;
    }
    return stale;
  }

  it("gives every access the last value written", () => {
    expect(staleReads()).toBe(0);
  });

  it("would not if it spared the snoops of either L1", () => {
    for (const doubt of ["l1dMayOwn", "l1iMayHold"]) {
      expect(staleReads(({ cores }) => (cores[0].directory[doubt] = () => false))).toBeGreaterThan(0);
    }
  });

  it("is always in a legal state", () => {
    for (const { cores, machine, trace } of cases(40)) {
      const model = modelOf(design, machine, { cores, baseline });
      expect(trace.flatMap((access) => (perform(model, access), [...faultsOf(model)]))).toEqual([]);
    }
  });
});

it("thin and wide differ in snoops only, where wide sends no more, and neither for an L2 eviction", () => {
  const contents = (model) =>
    model.cores.map((core) => cachesOf(core).map(({ tags }) => tags.keys.join())).join();
  for (const { cores, machine, trace } of cases()) {
    const models = [thinL2, wideL2].map((design) => modelOf(design, machine, { cores }));
    const parting = trace.find((access) => {
      for (const model of models) perform(model, access);
      return contents(models[0]) !== contents(models[1]);
    });
    expect(parting).toBeUndefined();
    const [thin, wide] = models.map((model) => model.finish());
    expect(wide.levels).toEqual(thin.levels);
    expect(wide.counters.l1dSnoops).toBeLessThanOrEqual(thin.counters.l1dSnoops);
    expect(wide.counters.l1iSnoops).toBeLessThanOrEqual(thin.counters.l1iSnoops);
    for (const { counters } of [thin, wide]) {
      expect(counters).toMatchObject({ l1dSnoopsForL2Eviction: 0, l1iSnoopsForL2Eviction: 0 });
    }
  }
});

it.each([thinL2, wideL2])("$name leaves the L1D alone without fetches and L3 snoops", (design) => {
  for (const { random, machine } of cases()) {
    const model = modelOf(design, { ...machine, L3: fullyAssociative(64) });
    for (const access of sharingTrace(random, 1, 300, ["load", "store"])) perform(model, access);
    expect(model.finish().counters.l1dSnoops).toBe(0);
  }
});
