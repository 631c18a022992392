import { describe, expect, it } from "vitest";
import { eci, exclusive, inclusive, nonInclusive, qbs, tlh } from "../../../server/src/designs/tla";
import { modelOf, range, repeated, run } from "../support";
import { fullyAssociative, lettersIn, LINE, lineNamed, perform } from "../three-levels";

const SMALL = { L1: fullyAssociative(2), L3: fullyAssociative(4), useL2: false, replacement: "lru" };
const THREE_LINES = { L1: fullyAssociative(3) };
const EXAMPLE = "abacadaeafa";

/** A capital letter is a store. An outcome is h for an L1 hit, L for an L3 hit, and M for memory. */
function play(design, letters, settings = {}, kindOf = (letter) => (letter < "a" ? "store" : "load")) {
  const model = modelOf(design, { ...SMALL, ...settings });
  const outcomes = [...letters].map((letter) => {
    const before = { ...model.counters };
    perform(model, { kind: kindOf(letter), address: lineNamed(letter.toLowerCase()) * LINE });
    if (model.counters.l3Misses > before.l3Misses) return "M";
    return model.counters.l3Hits > before.l3Hits ? "L" : "h";
  });
  return { outcomes: outcomes.join(""), l3: lettersIn(model.uncore.l3.cache), ...model.finish() };
}

const FIGURE_3 = [
  ["inclusive", inclusive, {}, "MMhMhMhMMMh", "faed", { inclusionVictims: 1, refetches: 1 }],
  ["non-inclusive", nonInclusive, {}, "MMhMhMhMhMh", "fedc", { backInvalidations: 0 }],
  ["exclusive", exclusive, {}, "MMhMhMhMhMh", "edcb", { victimFills: 4 }],
  ["tlh", tlh, {}, "MMhMhMhMhMh", "afed", { hints: 5 }],
  ["eci", eci, {}, "MMhMhMLMhMh", "fead", { earlyRemovals: 1, rescues: 1 }],
  ["qbs", qbs, {}, "MMhMhMhMhMh", "fead", { queries: 3, saves: 1 }],
  ["qbs that invalidates", qbs, { queryInvalidates: true }, "MMhMhMhMLMh", "faed", { queries: 3, saves: 1 }],
];

describe.each(FIGURE_3)("%s", (_, design, settings, outcomes, l3, counters) => {
  it("follows the paper's figure 3", () => {
    expect(play(design, EXAMPLE, settings)).toMatchObject({ outcomes, l3, counters });
  });

  it("fetches the hot line again only under plain inclusion", () => {
    const letters = `${EXAMPLE}gahaiaja`;
    const played = play(design, letters, settings);
    const fetched = range(letters.length).filter((at) => letters[at] === "a" && played.outcomes[at] === "M");
    expect([fetched.map((at) => at + 1), played.misses]).toEqual(
      design === inclusive ? [[1, 9, 17], 12] : [[1], 10],
    );
  });

  it("holds six lines only if it is exclusive", () => {
    expect(play(design, "abcdef".repeat(3), settings).misses).toBe(design === exclusive ? 6 : 18);
  });
});

it("lets the window of an early invalidation close", () => {
  const last = (design) => play(design, "abacadea", THREE_LINES).outcomes.at(-1);
  expect([inclusive, eci, tlh, qbs].map(last)).toEqual(["M", "M", "h", "h"]);
});

it.each([
  [0, 7, 2],
  [1, 6, 1],
  [2, 5, 0],
])(
  "with a limit of %i queries makes %i fetches and %i inclusion victims",
  (queryLimit, misses, inclusionVictims) => {
    const played = play(qbs, "abcabdabeab", { ...THREE_LINES, queryLimit });
    expect(played).toMatchObject({ misses, counters: { inclusionVictims } });
    // Only the miss of e finds the set full, and its first two candidates are held.
    if (queryLimit === 2) expect(played.counters).toMatchObject({ saves: 2, forcedEvictions: 1 });
  },
);

describe("variants", () => {
  it.each([
    [tlh, "hintsFrom"],
    [qbs, "queried"],
  ])("protect hot code only if they listen to the L1I", (design, name) => {
    const misses = (caches) =>
      play(design, EXAMPLE, { [name]: caches }, (letter) => (letter === "a" ? "fetch" : "load")).misses;
    expect(["IL1", "DL1", "L1", "L2", "L1-L2"].map(misses)).toEqual([6, 7, 6, 7, 6]);
  });

  it("thin out the hints", () => {
    expect(play(tlh, "a".repeat(101), { hintEvery: 10 }).counters.hints).toBe(10);
    expect(play(tlh, "abbaab", { hintMostRecent: false }).counters.hints).toBe(2);
  });

  it("catch an inclusion victim in a victim cache", () => {
    const played = play(inclusive, EXAMPLE, { victimEntries: 2 });
    expect(played).toMatchObject({ misses: 6, counters: { victimCacheHits: 1, refetches: 0 } });
  });

  it("add a policy to an L3 that is not inclusive", () => {
    const played = play(tlh, EXAMPLE, { inclusion: "non-inclusive", hintsFrom: "IL1" });
    expect(played).toMatchObject({ misses: 6, l3: "fedc" });
  });
});

it("evicts the lowest way whose reference bit is clear", () => {
  // d clears the bits of a, b and c. The hit on a saves it, so e takes the way of b, and f that of c.
  expect([...play(nonInclusive, "abcdaef", { replacement: "nru" }).l3].sort().join("")).toBe("adef");
});

it("counts no re-fetch of a line that the L1 would have lost anyway", () => {
  expect(play(inclusive, "abacadaefga").counters).toMatchObject({ inclusionVictims: 1, refetches: 0 });
});

it("charges latencies and write-backs", () => {
  // Five fetches, an L3 hit on b, and the dirty a goes to memory.
  expect(play(inclusive, "Abcdbe")).toMatchObject({ bytes: 6 * LINE, stallCycles: 5 * 173 + 23 });
});

it.each([1, -1])("prefetches a stream of step %i to the end of its page", (step) => {
  const { misses, counters } = run(modelOf(inclusive), range(64, step * LINE, step > 0 ? 4096 : 8192 - LINE));
  // Lines 0 and 1 miss, and then every fifth: 6, 11 and so on up to 61.
  expect([misses, counters.demandFetches, counters.prefetches]).toEqual([64, 14, 50]);
});

it("gives all levels the line size of the L1, or says why not", () => {
  const { misses, notes } = run(modelOf(qbs, { L1: "48K:12:128", streams: 0 }), range(100, LINE));
  expect(misses).toBe(50);
  expect(notes).toContain("Every level is given 128 B lines, since coherence needs one size.");
  expect(() => modelOf(qbs, { L1: "48K:12:128", L2: "512:8:64" })).toThrow("L2 holds no whole sets");
  expect(() => modelOf(qbs, { queryLimit: "many" })).toThrow("it takes ways, or a whole number");
});

describe("on the paper's caches, with LRU and no prefetcher", () => {
  const PLAIN = { replacement: "lru", streams: 0 };

  it.each([
    ["inclusive", inclusive, 512],
    ["non-inclusive", nonInclusive, 128],
    ["tlh", tlh, 128],
    ["eci", eci, 128],
    ["qbs", qbs, 128],
  ])("%s fetches the vector of a matrix-vector product", (_, design, fetches) => {
    const model = modelOf(design, PLAIN, { sites: 2 });
    for (let line = 0; line < 131072; line++) {
      model.access(line * LINE, 8, false, 0, 0);
      model.access((131072 + (line % 128)) * LINE, 8, false, 1, 0);
    }
    const { bySite } = model.finish();
    expect([...bySite.misses]).toEqual([131072, fetches]);
    expect([...bySite.refetches]).toEqual([0, fetches - 128]);
  });

  it.each([
    ["inclusive", inclusive, {}, 8192],
    ["tlh from L1", tlh, {}, 8192],
    ["tlh from L2", tlh, { hintsFrom: "L2" }, 2048],
    ["eci", eci, {}, 2048],
    ["qbs", qbs, {}, 2048],
    ["non-inclusive", nonInclusive, {}, 2048],
  ])("%s fetches 128 KB beside a streaming core", (_, design, settings, fetches) => {
    const model = modelOf(design, { ...PLAIN, ...settings }, { cores: 2, sites: 2 });
    for (let line = 0; line < 131072; line++) {
      model.access((line % 2048) * LINE, 8, false, 0, 0);
      model.access(2 ** 40 + line * LINE, 8, false, 1, 1);
    }
    const { bySite } = model.finish();
    expect([...bySite.misses]).toEqual([fetches, 131072]);
    expect([...bySite.refetches]).toEqual([fetches - 2048, 0]);
  });

  it("gains nothing on a pure stream", () => {
    const sweeps = repeated(2, range(50000, LINE));
    for (const design of [inclusive, nonInclusive, exclusive, tlh, eci, qbs]) {
      expect(run(modelOf(design, PLAIN), sweeps).misses).toBe(100000);
    }
  });
});
