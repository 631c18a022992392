import { expect, test } from "vitest";
import { valuesOf } from "../../../server/src/designs/parameters";
import { shadowTags } from "../../../server/src/designs/shadow-tags";
import { ShadowTagSystem } from "../../../server/src/designs/shadow-tags/model";
import { D, E, Fe, M, O, Od, S } from "../../../server/src/designs/shadow-tags/states";
import { randomFrom } from "../../support/random.mjs";
import { carryValues, must, randomAccesses } from "../data-places";
import { range } from "../support";

const LINES = range(24, 1, 2 ** 40);
const IN_L2 = { [Fe]: S, [Od]: O };

function tinyRun(seed, settings = {}, options = {}, cores = randomFrom(seed).pick([2, 4, 7, 16])) {
  const random = randomFrom(seed + 1000);
  const values = valuesOf(shadowTags, {
    withL1: random.chance(0.7),
    L1: random.pick(["64:1:64", "128:2:64"]),
    L2: random.pick(["128:2:64", "192:1:64", "256:2:64"]),
    L3: random.pick(["128:2:64", "384:2:64"]),
    complexCores: random.pick([2, 4, 16]),
    bypass: random.pick(["none", "none", "1", "all"]),
    ...settings,
  });
  const accesses = randomAccesses(seed, { cores, lines: LINES, length: 500 });
  const model = carryValues(
    (store) => new ShadowTagSystem(values, { cores, sites: 4 }, store),
    accesses,
    options,
  );
  return { accesses, ...model.finish() };
}

/** By line, the state of every copy and the complex that it is in. */
function copiesIn({ complexes }) {
  const copies = new Map(LINES.map((line) => [line, []]));
  for (const complex of complexes) {
    complex.l3.keys.forEach((line, slot) =>
      copies.get(line)?.push({ complex, state: complex.l3Marks[slot] }),
    );
    complex.cores.forEach(({ outer, states }, core) => {
      const bank = complex.shadow.banks[core];
      outer.keys.forEach((line, slot) => {
        const state = bank.states[slot];
        must(
          bank.tags.keys[slot] === line,
          "the shadow has the L2's tags, so filters no probe that would hit",
        );
        must(line < 0 || (IN_L2[state] ?? state) === states[slot], "the shadow has the L2's states");
        copies.get(line)?.push({ complex, state });
      });
    });
  }
  return [...copies.values()];
}

function checkStates(model) {
  for (const copies of copiesIn(model)) {
    const having = (...states) => copies.filter(({ state }) => states.includes(state));
    must(having(E, M, D).length === 0 || copies.length === 1, "an exclusive line has one copy");
    must(having(M, D, O, Od).length <= 1, "one dirty copy at most");
    for (const { complex } of having(Fe, Od)) {
      must(
        copies.every((copy) => copy.complex === complex),
        "Fe and Od have no copy outside",
      );
    }
  }
}

test("the invariants hold, and every read returns the last write", () => {
  const totals = {};
  for (let seed = 0; seed < 100; seed++) {
    const { counters } = tinyRun(seed, {}, { afterEach: seed < 25 ? checkStates : undefined });
    expect(counters.fromL3 + counters.fromOtherL2 + counters.fromOtherComplex + counters.fromMemory).toBe(
      counters.l2Misses,
    );
    expect(counters.l2Probes).toBeLessThanOrEqual(counters.broadcastL2Probes);
    for (const name in counters) totals[name] = (totals[name] ?? 0) + counters[name];
  }
  expect(Object.keys(totals).filter((name) => totals[name] === 0)).toEqual([]);
});

test("a lost write-back is noticed", () => {
  expect(() => tinyRun(1, {}, { loses: (from, to) => to < 0 })).toThrow("stale data");
});

test("the switches change messages, never hits or misses", () => {
  const outcome = ({ levels, bytes, bySite, counters }) => [
    levels,
    bytes,
    bySite,
    counters.fromL3,
    counters.fromOtherL2,
  ];
  for (let seed = 0; seed < 20; seed++) {
    const expected = outcome(tinyRun(seed));
    for (const name of ["probeFilter", "localOwnership", "noticeSuppression"]) {
      expect(outcome(tinyRun(seed, { [name]: false }))).toEqual(expected);
    }
  }
});

test("for one core, L2 and L3 are disjoint, and miss as one LRU cache of both sizes", () => {
  const afterEach = (model) => copiesIn(model).forEach((copies) => must(copies.length <= 1, "disjoint"));
  for (let seed = 0; seed < 12; seed++) {
    const [l2, l3] = [1 + (seed % 3), 2 + (seed % 7)];
    const settings = { withL1: false, L2: `${l2 * 64}:${l2}:64`, L3: `${l3 * 64}:${l3}:64`, bypass: "none" };
    const { accesses, misses } = tinyRun(seed, settings, { afterEach }, 1);
    let stack = [];
    const missed = accesses.filter(({ line }) => {
      const isMiss = !stack.includes(line);
      stack = [line, ...stack.filter((other) => other !== line)].slice(0, l2 + l3);
      return isMiss;
    });
    expect(misses).toBe(missed.length);
  }
});
