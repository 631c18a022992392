import { describe, expect, test } from "vitest";
import { parseCache } from "../../server/src/analysis";
import { READ, WRITE } from "../../server/src/cache/accesses";
import { compare, functionWorkload, mixedWorkload } from "../../server/src/lab";
import { defineDesign, InputError, integerParameter } from "../../server/src/library";
import { CACHE, LIST_WALK } from "../cli/fixtures";
import { range } from "../designs/support";
import { listOf, workloadOf } from "./support";

const ofSource = (text, options = {}) =>
  functionWorkload({ path: "a.c", text }, { machine: parseCache(CACHE), ...options });

describe("a function", () => {
  test("makes the accesses of its loops, in order", async () => {
    const workload = await ofSource(`double a[9000][3]; void f(void) {
      for (int i = 0; i < 150; i++) {
        a[i][0] = 0;
        for (int j = 8999; j >= 60 * i; j -= 2) if (j % 3 || i < 2) a[j][1] += 1;
      } }`);
    const expected = range(150).flatMap((i) => [
      [24 * i, WRITE],
      ...range(4500, -2, 8999)
        .filter((j) => j >= 60 * i && (j % 3 || i < 2))
        .flatMap((j) => [READ, WRITE].map((kind) => [24 * j + 8, kind])),
    ]);
    const accesses = await listOf(workload.open());
    expect(accesses.map(([address, , kind]) => [address - accesses[0][0], kind]).join()).toBe(
      expected.join(),
    );
  });

  const TWO =
    "double a[99];\nvoid f(void) { for (int i = 0; i < 5; i++) a[i] = 0; }\nvoid g(void) { for (int i = 0; i < 7; i++) a[i] = 0;\nfor (int i = 0; i < 2; i++) a[i] = 1; }";

  test.each([
    [{}, 9],
    [{ function: "f" }, 5],
    [{ nestAt: TWO.indexOf("= 1") }, 2],
  ])("is chosen by %j", async (options, accesses) => {
    expect(await listOf((await ofSource(TWO, options)).open())).toHaveLength(accesses);
  });

  test("that cannot be analysed is refused with the reason", async () => {
    await expect(ofSource(LIST_WALK)).rejects.toThrow("not analysed, because");
  });

  test("gives each thread a core, and all the same array", async () => {
    const workload = await ofSource(
      "void f(double *a) {\n#pragma omp parallel for\nfor (int i = 0; i < 6; i++) a[i] = 0; }",
      { threads: 2 },
    );
    const [[base]] = await listOf(workload.serial.open());
    const accesses = (await listOf(workload.open())).map(
      ([address, , , , core]) => `${core}:${(address - base) / 8}`,
    );
    expect(accesses).toEqual(["0:0", "1:3", "0:1", "1:4", "0:2", "1:5"]);
  });
});

test("the inputs of a mix take turns until each has ended, in address spaces of their own", async () => {
  const lengths = [40_000, 3, 20_001];
  const mix = mixedWorkload(lengths.map((length, core) => workloadOf(range(length, 8), 700 + core)));
  const expected = range(40_000).flatMap((at) =>
    lengths.flatMap((length, core) => (at < length ? [[core * 2 ** 48 + 8 * at, 8, READ, core, core]] : [])),
  );
  expect((await listOf(mix.open())).join()).toBe(expected.join());
});

describe("compare", () => {
  let baselines = 0;

  /** Misses at every `period`th access, and gives up after `limit`. */
  function counting({ period, limit }) {
    let accesses = 0;
    return {
      access() {
        if (++accesses > limit) throw new InputError("too long");
      },
      finish: () => ({ misses: accesses / period, bytes: 0, stallCycles: 0, levels: {}, counters: {} }),
    };
  }
  const parameters = { period: integerParameter(2, ""), limit: integerParameter(9999, "") };
  const baseline = { label: "all", create: () => (baselines++, counting({ period: 1, limit: Infinity })) };
  const designs = ["a", "b"].map((name) =>
    defineDesign({ name, summary: "", paper: "", level: "L1", parameters, create: counting, baseline }),
  );
  const run = (options) => compare(workloadOf(range(3000)), { designs, ...options });

  test("runs a baseline that designs share once", async () => {
    baselines = 0;
    expect((await run({})).designs.map((each) => [each.misses, each.baseline.misses])).toEqual([
      [1500, 3000],
      [1500, 3000],
    ]);
    expect(baselines).toBe(1);
  });

  test("lets a design's own setting win over a common one", async () => {
    const { designs } = await run({ set: { "b.period": 10, period: 3 } });
    expect(designs.map(({ misses }) => misses)).toEqual([1000, 300]);
  });

  test("says so when it stops early, and only then", async () => {
    expect(await run({ mostAccesses: 2000 })).toMatchObject({
      accesses: 2000,
      assumptions: [expect.stringContaining("first 2,000")],
    });
    expect(await run({ mostAccesses: 3000 })).toMatchObject({ accesses: 3000, assumptions: [] });
  });

  test("loses only the design that gives up", async () => {
    expect(await run({ set: { "a.limit": 5 } })).toMatchObject({
      designs: [{ name: "b" }],
      skipped: [{ name: "a", reason: "too long" }],
    });
    await expect(run({ set: { limit: 5 } })).rejects.toThrow("a: too long");
  });

  test.each([
    [{ speed: 1 }, 'no chosen design has the parameter "speed"'],
    [{ "a.speed": 1 }, 'a has no parameter "speed": it has period, limit'],
    [{ period: "-1" }, 'bad value "-1" for a.period: it takes a whole number'],
  ])("refuses the setting %j", async (set, message) => {
    await expect(run({ set })).rejects.toThrow(message);
  });
});
