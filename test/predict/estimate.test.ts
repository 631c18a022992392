import { describe, expect, it } from "vitest";
import { randomNest } from "../support/random-nests.mjs";
import { analyzeC, THREE_LEVELS } from "../support/sources";

const kernel = (declarations, body) => `${declarations}\nvoid kernel(void) {\n${body}\n}\n`;
const loop = (index, to) => `for (long ${index} = 0; ${index} < ${to}; ${index}++)`;

function expectCovers(figures, truth, widest) {
  expect(figures.low).toBeLessThanOrEqual(truth);
  expect(figures.high).toBeGreaterThanOrEqual(truth);
  expect(figures.high - figures.low).toBeLessThanOrEqual(2 * widest * truth);
}

describe("the estimator", () => {
  it("takes a product of 10^13 accesses, past 2^32 bytes", async () => {
    const n = 20_000;
    const body = `${loop("i", n)} ${loop("j", n)} ${loop("k", n)} c[i][j] += a[i][k] * b[k][j];`;
    const text = kernel(`double a[${n}][${n}], b[${n}][${n}], c[${n}][${n}];`, body);
    const [nest] = (await analyzeC(text, { cache: THREE_LEVELS })).nests;
    const column = nest.references.find((reference) => reference.array === "b");
    expect(nest).toMatchObject({ method: "estimated", accesses: 4 * n ** 3 });
    // A column's 20,000 lines never stay in L1, and the row of `a` misses once a line.
    expectCovers(nest.levels.L1, n ** 3 * (1 + 1 / 8), 0.01);
    expect(column.lineUse.usedBytes).toBe(8);
    expect(column.levels.L1.compulsory).toBe(n ** 2 / 8);
  });

  it("counts only first touches at a level that holds everything", async () => {
    const body = `${loop("t", 1e6)} ${loop("i", 1000)} ${loop("j", "i + 1")} a[i][j] += t;`;
    const [nest] = (await analyzeC(kernel("double a[1000][1000];", body), { cache: THREE_LEVELS })).nests;
    const lines = Array.from({ length: 1000 }, (_, i) => Math.ceil((i + 1) / 8)).reduce((a, b) => a + b);
    expect(nest.levels.L3).toMatchObject({ misses: lines, compulsory: lines });
  });

  it("sees what one nest leaves for the next", async () => {
    const passes = `${loop("r", 5000)} ${loop("i", 64_000)} x[i] += w[r];\n${loop("i", 64_000)} y[i] = x[i];`;
    const [, copy] = (await analyzeC(kernel("double x[64000], w[5000], y[64000];", passes))).nests;
    const [read, write] = copy.references.map((reference) => reference.levels.L2.misses);
    expect([read, write]).toEqual([0, 8000]);
  });

  it("tells conflicts from capacity, and who evicts whom", async () => {
    const body = `${loop("t", 1e5)} ${loop("j", 512)} ${loop("i", 100)} s += a[i][j] * w[t];`;
    const [nest] = (await analyzeC(kernel("double a[100][512], w[100000], s;", body))).nests;
    const [walk] = nest.references;
    // A column lies in one set of 8 ways. A fully associative cache would miss only on every eighth.
    expectCovers(walk.levels.L1, 1e5 * 512 * 100, 0.01);
    expect(walk.levels.L1.conflict / walk.levels.L1.misses).toBeCloseTo(7 / 8, 2);
    expect(walk.evictedBy[0].text).toBe("a[i][j]");
  });

  it("gives the same figures every time", async () => {
    const { text } = randomNest(7, 1e9);
    const first = await analyzeC(text, { cache: THREE_LEVELS });
    await analyzeC(randomNest(8, 1e9).text, { cache: THREE_LEVELS });
    expect(await analyzeC(text, { cache: THREE_LEVELS })).toEqual(first);
  });

  it("stays close to exact simulation on random nests, with honest intervals", async () => {
    const cache = "L1=8K:8:64,L2=128K:8:64,L3=4M:16:64";
    const results = [];
    for (let seed = 0; seed < 24; seed++) {
      const { text } = randomNest(seed, 1.5e7);
      const [estimate, exact] = [
        await analyzeC(text, { cache }),
        await analyzeC(text, { cache, exact: true }),
      ];
      estimate.nests.forEach((nest, at) => {
        for (const [level, { misses, low, high }] of nest.method === "exact"
          ? []
          : Object.entries(nest.levels)) {
          const truth = exact.nests[at].levels[level].misses;
          results.push({
            isClose: Math.abs(misses - truth) <= 0.05 * truth,
            isCovered: low <= truth && truth <= high,
          });
        }
      });
    }
    expect(results.length).toBeGreaterThan(50);
    expect(results.filter((result) => result.isClose).length).toBeGreaterThanOrEqual(0.9 * results.length);
    expect(results.filter((result) => result.isCovered).length).toBeGreaterThanOrEqual(0.85 * results.length);
  });
});

describe("a long exact run", () => {
  it("counts the misses that the full engine does, and says that the detail is estimated", async () => {
    const body = `${loop("i", 200)} ${loop("j", 200)} ${loop("k", 200)} c[i][j] += a[i][k] * b[k][j];`;
    const text = kernel("double a[200][200], b[200][200], c[200][200];", body);
    const [[quick], [full]] = [
      (await analyzeC(text, { exact: true })).nests,
      (await analyzeC(text, { exactCauses: true })).nests,
    ];
    const missesOf = ({ references }) => references.map(({ levels }) => [levels.L1.misses, levels.L2.misses]);
    expect([quick.method, quick.detail, full.detail]).toEqual(["exact", "estimated", "exact"]);
    expect(missesOf(quick)).toEqual(missesOf(full));
  });
});
