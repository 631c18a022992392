import { describe, expect, it } from "vitest";
import { thinL2, wideL2 } from "../../../server/src/designs/partial-inclusion";
import { MODIFIED } from "../../../server/src/designs/partial-inclusion/settings";
import { modelOf } from "../support";
import { fullyAssociative, lettersIn, LINE, lineNamed, perform } from "../three-levels";

const KINDS = { R: "load", W: "store", F: "fetch" };
const SMALL = { L1: fullyAssociative(2), L2: fullyAssociative(4), L3: fullyAssociative(64) };

/** Inclusive, thin and wide. */
const modelsOf = (settings, load = {}) => [
  modelOf(thinL2, settings, { ...load, baseline: true }),
  modelOf(thinL2, settings, load),
  modelOf(wideL2, settings, load),
];

/**
 * Steps r and x are read and invalidating snoops from the L3, and a digit names a core. An outcome is h for an L1
 * hit, 2 for an L2 hit, L for the L3, and u for a request for permission.
 */
function play(model, steps) {
  const outcomes = steps.split(" ").map(([kind, letter, core = "0"]) => {
    const line = lineNamed(letter);
    const before = { ...model.counters };
    if (kind === "r") return model.cores[0].snoopRead(line);
    if (kind === "x") return model.cores[0].snoopInvalidate(line);
    perform(model, { kind: KINDS[kind], address: line * LINE, core: Number(core) });
    const rose = (name) => model.counters[name] > before[name];
    if (rose("permissionRequests")) return "u";
    if (rose("l2Misses")) return "L";
    return rose("l2Hits") ? "2" : "h";
  });
  const { l1dSnoops, l1iSnoops } = model.finish().counters;
  return `${outcomes.join("")} ${l1dSnoops}/${l1iSnoops}`;
}

const HOT_LINE = "Ra Rb Ra Rc Ra Rd Ra Re Ra Rf Ra";

it.each([
  [HOT_LINE, "LLhLhLhLLLh 1/0", "LLhLhLhLhLh 0/0", "LLhLhLhLhLh 0/0"],
  ["Fp Fq Fr Fp Fq Fr", "LLL222 0/0", "LLL222 6/0", "LLL222 3/0"],
  ["Ra Rb Rc Ra Wa Wd", "LLL2hL 0/0", "LLL2uL 0/2", "LLL2hL 0/1"],
  ["Wa Fa Wa", "L2u 1/1", "L2u 1/2", "L2u 1/2"],
  ["Ra Rb Rc xa rb xb xz", "LLL 2/0", "LLL 4/3", "LLL 3/1"],
  ["Fp Ra Rb Rc Rd Fp", "LLLLLL 0/1", "LLLLLh 1/0", "LLLLLh 1/0"],
  ["Wa0 Ra1 Wa1 Ra0", "LLuL 3/0", "LLuL 3/3", "LLuL 3/1"],
])("plays %s", (steps, ...expected) => {
  expect(modelsOf(SMALL, { cores: 2 }).map((model) => play(model, steps))).toEqual(expected);
});

it("holds a hot line in the L1D alone", () => {
  for (const model of modelsOf(SMALL).slice(1)) {
    play(model, HOT_LINE);
    expect([lettersIn(model.cores[0].l1d), lettersIn(model.cores[0].l2)]).toEqual(["af", "fedc"]);
    expect(model.finish().counters).toMatchObject({ distinctLines: 5, keptInL1: 1 });
  }
});

it("leaves rewritten code modified in the L1D and the L2, and out of the L1I", () => {
  for (const model of modelsOf(SMALL)) {
    play(model, "Wa Fa Wa");
    const { l1d, l2, l1i } = model.cores[0];
    const stateIn = (cache) => cache.states[cache.find(lineNamed("a"))];
    expect([stateIn(l1d), stateIn(l2), lettersIn(l1i)]).toEqual([MODIFIED, MODIFIED, ""]);
  }
});

it("tells snoops apart by cause, and counts those in vain", () => {
  const [inclusive, thin] = modelsOf(SMALL);
  play(inclusive, HOT_LINE);
  expect(inclusive.finish().counters).toMatchObject({
    l1dSnoopsForL2Eviction: 1,
    l1dSnoopsPerThousandLoads: 1000 / 11,
  });
  play(thin, "Ra Rb Rc xa rb xb xz Fp");
  expect(thin.counters).toMatchObject({
    l1dSnoopsForL3: 4,
    l1dSnoopsForL1i: 1,
    l1dSnoopsInVain: 3,
    l1iSnoopsInVain: 3,
  });
});

it("writes a dirty line past an L2 that has lost it", () => {
  const model = modelOf(wideL2, SMALL);
  play(model, "Wa Rb Ra Rc Ra Rd Ra Re Rf Rg");
  expect(model.finish()).toMatchObject({
    bytes: 8 * LINE,
    stallCycles: 7 * 173,
    counters: { bypassingWriteBacks: 1 },
  });
});

it.each([
  // Four requests and three allocations. Records add four writes, and a read and a write for each of two L1 victims.
  [thinL2, {}, { stateReads: 4, stateWrites: 3, secondPasses: 0, stateBitsPerLine: 2 }],
  [wideL2, {}, { stateReads: 6, stateWrites: 9, secondPasses: 6, stateBitsPerLine: 5 }],
  [wideL2, { stateArray: "separate" }, { stateWrites: 9, secondPasses: 0 }],
  [wideL2, { stateArray: "dual-ported" }, { stateWrites: 9, secondPasses: 0 }],
])("counts the traffic of the state array", (design, settings, counters) => {
  const model = modelOf(design, { ...SMALL, ...settings });
  play(model, "Ra Rb Rc Ra");
  expect(model.finish().counters).toMatchObject(counters);
});

describe("with an L1D of 512 lines and an L2 of 4,096", () => {
  const counted = (name, feed) =>
    modelsOf({ L1: fullyAssociative(512), L2: fullyAssociative(4096) }).map((model) => {
      feed(model);
      return model.finish().counters[name];
    });

  it("only inclusion takes away the vector of a matrix-vector product", () => {
    const snoops = counted("l1dSnoops", (model) => {
      for (let line = 0; line < 256 * 128; line++) {
        model.access(line * LINE, 8, false, 0, 0);
        model.access((256 * 128 + (line % 128)) * LINE, 8, false, 1, 0);
      }
    });
    expect(snoops).toEqual([960, 0, 0]);
  });

  it("only the thin L2 snoops the L1I on updates in place", () => {
    const snoops = counted("l1iSnoops", (model) => {
      for (let step = 0; step < 4 * 2048; step++) {
        for (const write of [false, true]) model.access((step % 2048) * LINE, 8, write, 0, 0);
      }
    });
    expect(snoops).toEqual([0, 6144, 0]);
  });
});
