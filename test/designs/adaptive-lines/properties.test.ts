import { describe, expect, test } from "vitest";
import { bcc, ddc, mtc, tcc, uddc } from "../../../server/src/designs/adaptive-lines";
import { BYPASS } from "../../../server/src/designs/adaptive-lines/organisation";
import { ThreeStates, TwoStates } from "../../../server/src/designs/adaptive-lines/state-machines";
import { TimeSet } from "../../../server/src/designs/adaptive-lines/time-set";
import { valuesOf } from "../../../server/src/designs/parameters";
import { randomFrom } from "../../support/random.mjs";
import { range } from "../support";
import { baselineOf, blocksOf, measure, randomCase } from "./support";

const cases = range(40).map((seed) => randomCase(seed));

/** A list for each set, in LRU order, and a search of the future for each optimal victim. */
function naive(accesses, bytes, ways, blockBytes, isOptimal = false) {
  const uses = accesses.flatMap((access, at) => blocksOf(access, blockBytes).map((block) => ({ block, at })));
  const blocks = uses.map((use) => use.block);
  const sets = range(bytes / blockBytes / ways).map(() => []);
  const missed = new Set();
  let transfers = 0;
  uses.forEach(({ block, at }, now) => {
    const set = sets[block % sets.length];
    const found = set.findIndex((each) => each.block === block);
    const entry = found >= 0 ? set.splice(found, 1)[0] : { block, dirty: false };
    if (found < 0) {
      missed.add(at);
      transfers++;
    }
    if (set.length === ways) {
      const ranks = set.map((each) => (isOptimal ? (each.next ?? 2 * uses.length - each.dirty) : 0));
      transfers += set.splice(ranks.indexOf(Math.max(...ranks)), 1)[0].dirty;
    }
    const next = isOptimal ? blocks.indexOf(block, now + 1) : -1;
    set.push({ block, dirty: entry.dirty || accesses[at].write, next: next < 0 ? undefined : next });
  });
  const dirtyBytesLeft = sets.flat().filter((each) => each.dirty).length * blockBytes;
  return { misses: missed.size, bytes: transfers * (blockBytes + 4), counters: { dirtyBytesLeft } };
}

describe("on random traces and geometries", () => {
  test("the ideal cache, the baselines and the caches between them equal naive ones", () => {
    for (const { settings, accesses, bytes, ways, lineBytes } of cases) {
      const { word } = settings;
      const ideal = measure(mtc, accesses, { ...settings, wordLines: true });
      expect(ideal).toMatchObject(naive(accesses, bytes, bytes / word, word, true));
      expect(ideal.counters).toMatchObject({
        fullyAssociativeBytes: naive(accesses, bytes, bytes / lineBytes, lineBytes).bytes,
        optimalLineBytes: naive(accesses, bytes, bytes / lineBytes, lineBytes, true).bytes,
        wordLineBytes: naive(accesses, bytes, ways, word).bytes,
      });
      expect(baselineOf(mtc, accesses, settings)).toMatchObject(naive(accesses, bytes, ways, lineBytes));
      expect(baselineOf(ddc, accesses, settings)).toMatchObject(naive(accesses, bytes, 1, lineBytes));
    }
  });

  test("plain traffic is a line and an address for each transfer, and the factors multiply to the inefficiency", () => {
    for (const { settings, accesses, lineBytes } of cases) {
      const plain = baselineOf(mtc, accesses, settings);
      expect(plain.bytes).toBe((plain.counters.fills + plain.counters.writeBacks) * (lineBytes + 4));
      const { bytes, counters } = measure(mtc, accesses, settings);
      expect(counters.trafficInefficiency).toBe(plain.bytes / bytes);
      expect(counters.associativityFactor * counters.replacementFactor * counters.lineSizeFactor).toBeCloseTo(
        plain.bytes / bytes,
        10,
      );
    }
  });

  test("at equal line size, optimal replacement never fetches more", () => {
    for (const { settings, accesses, bytes, ways } of cases) {
      const { word } = settings;
      const { fills } = measure(mtc, accesses, settings).counters;
      for (const each of [1, ways, bytes / word]) {
        const other = baselineOf(mtc, accesses, { word, L1: `${bytes}:${each}:${word}` });
        expect(fills).toBeLessThanOrEqual(other.counters.fills);
      }
    }
  });

  test("two and three states agree on every access", () => {
    for (const { accesses, bytes, lineBytes } of cases) {
      const shape = { entries: 4, lineBytes, temporalArray: { bytes, tagBytes: lineBytes } };
      const [two, three] = [new TwoStates(shape, BYPASS), new ThreeStates(shape, BYPASS)].map((predictor) =>
        accesses.map(({ site, address }) => predictor.predict(site, address)),
      );
      expect(two).toEqual(three);
    }
  });

  test("until a conflict is detected, the detecting caches equal the baseline", () => {
    let compared = 0;
    for (const { settings, accesses } of range(150).map((seed) => randomCase(seed, 20))) {
      for (const design of [bcc, tcc]) {
        const own = measure(design, accesses, settings);
        if (own.counters.conflicts > 0) continue;
        const { misses, bytes, stallCycles, counters } = baselineOf(design, accesses, settings);
        expect(own).toMatchObject({ misses, bytes, stallCycles, counters });
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(40);
  });

  test("a set of times gives up its latest, over several levels", () => {
    const random = randomFrom(1);
    const [set, members] = [new TimeSet(2 ** 21), new Set()];
    for (let step = 0; step < 5000; step++) {
      if (members.size === 0 || random.chance(0.52)) {
        const time = random.between(1, 2 ** random.between(1, 21));
        set.add(time);
        members.add(time);
      } else {
        const latest = Math.max(...members);
        expect(set.takeLatest()).toBe(latest);
        members.delete(latest);
      }
    }
  });
});

/** Carries values through a design's own transfers, and counts the reads that do not give the last write. */
function staleReads(design, variant, { settings, accesses }, faults = {}) {
  const [cells, memory, truth, seen] = [new Map(), new Map(), new Map(), new Map()];
  let [stamp, stale] = [0, 0];
  const use = (store, key, word, write) => {
    if (write) store.set(key, stamp);
    seen.set(word, store.get(key) ?? 0);
  };
  const model = design.create(
    valuesOf(design, { ...settings, ...variant }),
    { cores: 2, sites: 5 },
    {
      fill: (cell, word) => cells.set(cell, memory.get(word)),
      writeBack: (cell, word) => memory.set(word, cells.get(cell)),
      copy: (from, to) => cells.set(to, cells.get(from)),
      use: (cell, word, write) => use(cells, cell, word, write),
      bypass: (word, write) => use(memory, word, word, write),
      ...faults,
    },
  );
  for (const access of accesses) {
    stamp++;
    seen.clear();
    model.access(access.address, access.bytes, access.write, access.site, access.core);
    for (const word of blocksOf(access, settings.word)) {
      if (access.write) truth.set(word, stamp);
      if (seen.get(word) !== (truth.get(word) ?? 0)) stale++;
    }
  }
  return stale;
}

describe.each([
  ...["three-state", "four-state", "random"].flatMap((predictor) => [
    ["ddc", { predictor }, ddc],
    ["uddc", { predictor, type: "A" }, uddc],
    ["uddc", { predictor, type: "B" }, uddc],
  ]),
  ["bcc", {}, bcc],
  ["tcc", {}, tcc],
])("values in %s %j", (name, variant, design) => {
  test("every read gives the last write", () => {
    expect(cases.filter((each) => staleReads(design, variant, each) > 0)).toEqual([]);
  });

  test("a lost transfer would be noticed", () => {
    for (const lost of name === "ddc" ? ["writeBack", "copy"] : ["writeBack"]) {
      expect(cases.some((each) => staleReads(design, variant, each, { [lost]() {} }) > 0)).toBe(true);
    }
  });
});
