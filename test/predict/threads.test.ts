import { describe, expect, it } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { analyzeC, THREE_LEVELS, TWO_LEVELS } from "../support/sources";

const loop = (index, to) => `for (int ${index} = 0; ${index} < ${to}; ${index}++)`;

async function parallel(clauses, body, options = {}) {
  const declarations = "double x[80000], y[1000], a[100][800], partial[4], padded[4][8], scratch[8];";
  const text = `${declarations}\nvoid kernel(void) {\n#pragma omp parallel for ${clauses}\n${body}\n}\n`;
  const { nests, diagnostics } = await analyzeC(text, options);
  return { nest: nests[0], rules: diagnostics.map(({ rule }) => rule), diagnostics };
}

describe("threads", () => {
  it("each fetch their own block, and all of what they share", async () => {
    const body = `${loop("i", 100)} ${loop("j", 800)} a[i][j] = y[j];`;
    const { nest, rules } = await parallel("", body, { threads: 4, cache: THREE_LEVELS });
    expect(nest).toMatchObject({ accesses: 160_000, assumptions: [] });
    expect([nest.levels.L2.misses, nest.levels.L3.misses]).toEqual([10_000 + 4 * 100, 10_000 + 100]);
    expect(rules).toEqual([]);
  });

  it("are assumed to be four, and can be one", async () => {
    const body = `${loop("i", 80000)} x[i] = 0;`;
    expect((await parallel("", body)).nest.assumptions).toEqual([
      "The parallel loop is assumed to run on 4 threads.",
    ]);
    const { nest } = await parallel("schedule(static, 1)", body, { threads: 1 });
    expect(nest).toMatchObject({ method: "exact", levels: { L1: { misses: 10_000 } } });
  });

  it.each([
    ["schedule(static, 1)", 4],
    ["schedule(static, 4)", 2],
    ["schedule(dynamic, 8)", 1],
    ["schedule(static)", 1],
  ])("under %s fetch each line %i times", async (clause, times) => {
    const { nest } = await parallel(`num_threads(4) ${clause}`, `${loop("i", 80000)} { double t = x[i]; }`);
    expect(nest.levels.L1.misses).toBe(times * 10_000);
  });

  it("share out collapsed loops as one", async () => {
    const body = `${loop("i", 100)} ${loop("j", 800)} { double t = a[i][j]; }`;
    const misses = async (clause) =>
      (await parallel(`num_threads(4) schedule(static, 4) ${clause}`, body)).nest.levels.L1.misses;
    expect([await misses(""), await misses("collapse(2)")]).toEqual([10_000, 20_000]);
  });
});

describe("false-sharing", () => {
  const sums = (target) => `${loop("t", 4)} ${loop("i", 20000)} ${target} += x[t * 20000 + i];`;

  it("is raised on neighbouring accumulators, with the cure", async () => {
    const { nest, diagnostics } = await parallel("num_threads(4)", sums("partial[t]"));
    expect(diagnostics).toMatchObject([{ rule: "false-sharing", severity: "warning" }]);
    expect(diagnostics[0].message).toContain("Accumulate in a local variable");
    expect(nest.levels.L1.coherence).toBeGreaterThanOrEqual(60_000);
  });

  it("is raised on chunks shorter than a line", async () => {
    const { diagnostics } = await parallel(
      "num_threads(4) schedule(static, 1)",
      `${loop("i", 80000)} x[i] += 1;`,
    );
    expect(diagnostics.find(({ rule }) => rule === "false-sharing").message).toContain(
      "a multiple of 8 iterations",
    );
  });

  it.each([
    ["padded accumulators", "", "padded[t][0]"],
    ["private data", "private(scratch)", "scratch[t]"],
    ["a reduction", "reduction(+ : partial[:4])", "partial[t]"],
    ["true sharing", "", "partial[0]"],
  ])("is not raised on %s", async (_, clause, target) => {
    expect((await parallel(`num_threads(4) ${clause}`, sums(target))).rules).not.toContain("false-sharing");
  });

  it("is raised in Fortran", async () => {
    const text = `subroutine kernel
  real(8), save :: x(20000, 4), partial(4)
  !$OMP PARALLEL DO &
  !$OMP& PRIVATE(i)
  do it = 1, 4
    do i = 1, 20000
      partial(it) = partial(it) + x(i, it)
    end do
  end do
end`;
    const { diagnostics } = await analyze({ path: "a.f90", text }, { machine: parseCache(TWO_LEVELS) });
    expect(diagnostics.map(({ rule }) => rule)).toEqual(["false-sharing"]);
  });
});
