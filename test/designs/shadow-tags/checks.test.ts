import { describe, expect, test } from "vitest";
import { shadowTags } from "../../../server/src/designs/shadow-tags";
import { probeToShare } from "../../../server/src/designs/shadow-tags/probes";
import * as states from "../../../server/src/designs/shadow-tags/states";
import { modelOf, range, repeated, run } from "../support";

const lineNamed = (letter) => letter.charCodeAt(0);
const nameOf = (state) => ["S", "O", "Fe", "Od", "E", "D", "M"].find((name) => states[name] === state);

/** `R0x` is core 0 reading x, `W` a store, `X` a ChgToX alone, and `Px` a read probe from outside. */
function played(script, settings = {}, cores = 4) {
  const model = modelOf(
    shadowTags,
    { withL1: false, L2: "128:2:64", L3: "256:4:64", ...settings },
    { cores },
  );
  const [complex] = model.complexes;
  const pairOf = (stateIn) =>
    [0, 1].map((core) => nameOf(stateIn(core)[complex.cores[core].outer.find(lineNamed("x"))]) ?? "I").join();
  const [shadow, l2] = [[], []];
  for (const step of script.split(" ")) {
    const [kind, core, line] = [step[0], Number(step[1]), lineNamed(step.at(-1))];
    if (kind === "P") probeToShare(complex, line);
    else if (kind === "X") model.changeToExclusive(complex, core, complex.cores[core].outer.find(line), 0);
    else model.access(line * 64, 8, kind === "W", 0, core);
    shadow.push(pairOf((each) => complex.shadow.banks[each].states));
    l2.push(pairOf((each) => complex.cores[each].states));
  }
  return { shadow, l2, ...model.finish().counters };
}

const reads = (letters, times = 1) =>
  repeated(
    times,
    [...letters].map((letter) => `R0${letter}`),
  ).join(" ");
const ONE_LOCAL_GRANT = { fromMemory: 1, fromOtherL2: 1, chgToXLocal: 1, chgToXSystemWide: 0, writeBacks: 0 };

describe("worked traces", () => {
  test("Figure 6", () => {
    expect(played("R0x R1x X1x")).toMatchObject({
      shadow: ["E,I", "Fe,S", "I,E"],
      l2: ["E,I", "S,S", "I,E"],
      ...ONE_LOCAL_GRANT,
    });
    expect(played("R0x R1x X1x", { localOwnership: false })).toMatchObject({
      chgToXLocal: 0,
      chgToXSystemWide: 1,
    });
  });

  test("Figure 7", () => {
    expect(played("R0x W0x R1x X0x")).toMatchObject({
      shadow: ["E,I", "M,I", "S,Od", "D,I"],
      l2: ["E,I", "M,I", "S,O", "D,I"],
      ...ONE_LOCAL_GRANT,
    });
  });

  test("probes", () => {
    const script = "R0a R0b R0c Pa Pc Pz";
    const [misses, all] = [played(reads("abc")), played(script)];
    expect(all).toMatchObject({
      outsideProbesServedByL3: 1,
      outsideProbesForwarded: 1,
      outsideProbesFiltered: 1,
    });
    expect([all.l2Probes, all.broadcastL2Probes - misses.broadcastL2Probes, all.broadcastL2Probes]).toEqual([
      1, 8, 17,
    ]);
    expect(played(script, { probeFilter: false })).toMatchObject({ l2Probes: 17, outsideProbesFiltered: 0 });
    expect(played("R0x R1x Px X1x")).toMatchObject({
      shadow: ["E,I", "Fe,S", "S,S", "I,E"],
      chgToXLocal: 0,
      chgToXSystemWide: 1,
    });
  });

  test("capacity", () => {
    expect(played(reads("abcdef", 3))).toMatchObject({ fromMemory: 6, fromL3: 12, coupledRequests: 16 });
    expect(played(reads("abcdefg", 3)).fromMemory).toBe(21);
    for (const bypass of ["all", "0+3"]) {
      expect(played(reads("abcdef", 3), { bypass })).toMatchObject({
        fromMemory: 18,
        l3Installs: 0,
        l3Bypasses: 16,
      });
    }
    expect(played(reads("abcdef", 3), { bypass: "1" }).fromMemory).toBe(6);
  });

  test("suppression", () => {
    const upTo = (letters, settings) => played(`R0x R1x ${reads(letters)}`, settings);
    expect([upTo("a").l3Installs, upTo("ab").l3Installs, upTo("abcde").l3VictimsSuppressed]).toEqual([
      0, 1, 0,
    ]);
    expect(upTo("abcdef")).toMatchObject({ l3VictimsSuppressed: 1, l3VictimsReported: 0 });
    expect(upTo("abcdef").shadow.slice(-2)).toEqual(["I,S", "I,Fe"]);
    expect(upTo("abcdefg")).toMatchObject({ fromMemory: 8, l3VictimsSuppressed: 1, l3VictimsReported: 1 });
    expect(upTo("abcdefg", { noticeSuppression: false })).toMatchObject({
      l3VictimsSuppressed: 0,
      l3VictimsReported: 2,
    });
  });

  test("ping-pong", () => {
    expect(played("W0x W1x W0x W1x W0x W1x")).toMatchObject({
      fromMemory: 1,
      fromOtherL2: 5,
      l2Invalidations: 5,
      chgToXSystemWide: 0,
    });
  });

  test("sharing with another complex needs the memory controller", () => {
    expect(played("W0x R4x W0x", {}, 8)).toMatchObject({
      shadow: ["M,I", "O,I", "M,I"],
      fromOtherComplex: 1,
      chgToXSystemWide: 1,
      l2Invalidations: 1,
    });
  });
});

describe("trends", () => {
  test("a sweep fits up to the sum of L2 and L3", () => {
    const secondPassMisses = (lines) => {
      const model = modelOf(shadowTags);
      for (let at = 0; at < 2 * lines; at++) model.access((at % lines) * 64, 8, false, 0, 0);
      return model.finish().misses - lines;
    };
    expect(secondPassMisses(8.5 * 16384)).toBe(0);
    expect(secondPassMisses(9 * 16384)).toBe(9 * 16384);
  });

  test("a stream leaves another core's L2 alone", () => {
    expect(played(`R1x R1y ${reads("abcdefghijklmnop")} R1x R1y`).l2Misses).toBe(2 + 16);
  });

  test("padding ends false sharing", () => {
    const sums = (pitch) => {
      const writes = range(4).map((core) => ({ address: core * pitch, write: true, site: 2, core }));
      return run(modelOf(shadowTags, {}, { cores: 4 }), repeated(100, writes));
    };
    expect([sums(8).bySite.transfers[2], sums(64).bySite.transfers[2]]).toEqual([399, 0]);
    expect(sums(8).notes.join()).toMatch(/399 times.*pad those to 64 B/);
    expect(sums(64).notes.join()).not.toMatch(/pad/);
  });

  test("the shadow of four Zen cores takes 156 KB", () => {
    expect(modelOf(shadowTags).finish().counters).toMatchObject({
      shadowEntries: 32768,
      shadowBytes: 156 * 1024,
    });
  });
});

describe("inputs", () => {
  test("odd shapes, and long accesses at high addresses", () => {
    const model = modelOf(shadowTags, { L1: "48K:12:64", L2: "1.25M:10:128", L3: "30M:12:64" }, { cores: 7 });
    const { misses, notes } = run(
      model,
      repeated(2, [{ address: 2 ** 53 - 8192 + 100, bytes: 4096, core: 6 }]),
    );
    expect(misses).toBe(33);
    expect(notes.join()).toMatch("given 128 B lines");
  });

  test("a bad list of sites is refused", () => {
    expect(() => modelOf(shadowTags, { bypass: "a" })).toThrow("none, all, or numbers");
    expect(() => modelOf(shadowTags, { bypass: "4" }, { sites: 4 })).toThrow("the last is 3");
  });
});
