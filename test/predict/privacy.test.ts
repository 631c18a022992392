import { describe, expect, it } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { analyzeC, TWO_LEVELS } from "../support/sources";

// Four threads add to four neighbouring elements, which fight for one line unless each thread has its own array.
const sharesFalsely = ({ nests, diagnostics }) => {
  expect(nests.at(-1).accesses).toBeGreaterThan(10_000);
  return diagnostics.some(({ rule }) => rule === "false-sharing");
};

describe("in C", () => {
  const sums = "for (int t = 0; t < 4; t++) for (int i = 0; i < 5000; i++) w[t] += i;";
  const shared = `\n#pragma omp for\n${sums}\n`;
  const region = (clauses, locals = "") => `\n#pragma omp parallel ${clauses}\n{ ${locals} ${shared} }\n`;

  it.each([
    ["a global", true, "double w[4];", region("")],
    ["a threadprivate global", false, "double w[4];\n#pragma omp threadprivate(w)", region("")],
    ["a thread-local global", false, "_Thread_local double w[4];", region("")],
    ["a threadprivate static", false, "", `static double w[4];\n#pragma omp threadprivate(w)${region("")}`],
    ["a namesake of one", true, "double w[4];\n#pragma omp threadprivate(w)", `double w[4];${region("")}`],
    ["a local outside the region", true, "", `double w[4];${region("")}`],
    ["a local inside the region", false, "", region("", "double w[4];")],
    ["a static inside the region", true, "", region("", "static double w[4];")],
    ["the region's private array", false, "double w[4];", region("private(w)")],
    ["the region's firstprivate array", false, "double w[4];", region("firstprivate(w)")],
    ["the target of a firstprivate pointer", true, "double *w;", region("firstprivate(w)")],
    [
      "an earlier region's private array",
      true,
      "double w[4];",
      `\n#pragma omp parallel private(w)\n{}${region("")}`,
    ],
    ["a local of an orphaned routine", false, "", `double w[4];${shared}`],
    ["a global in an orphaned routine", true, "double w[4];", shared],
  ])("%s is shared: %s", async (_, expected, globals, body) => {
    expect(sharesFalsely(await analyzeC(`${globals}\nvoid kernel(void) {\n${body}\n}\n`))).toBe(expected);
  });

  it("a callee's locals and the private arrays that it is handed are private", async () => {
    const text = `static void add(double *to, int t) { double own[4]; own[t] = t; to[t] += own[t]; }
double w[4];
void kernel(void) {
#pragma omp parallel for private(w)
  for (int t = 0; t < 4; t++) for (int i = 0; i < 5000; i++) add(w, t);
}`;
    expect(sharesFalsely(await analyzeC(text))).toBe(false);
    expect(sharesFalsely(await analyzeC(text.replace("private(w)", "")))).toBe(true);
  });
});

describe("in Fortran", () => {
  const analyzeFortran = (text, files = {}) =>
    analyze(
      { path: "a.f90", text },
      { machine: parseCache(TWO_LEVELS) },
      { readFile: (path) => files[path.replace(/.*[\\/]/, "")] },
    );
  const shared = "!$omp do\ndo it = 1, 4\ndo i = 1, 5000\nw(it) = w(it) + i\nend do\nend do\n!$omp end do";
  const region = (clauses) => `!$omp parallel &\n!$omp& ${clauses}\nk = 0\n${shared}\n!$omp end parallel`;
  const [local, block] = ["real(8) w(4)", "real(8) w(4)\ncommon /work/ w"];

  it.each([
    ["a local outside the region", true, local, region("")],
    ["a local of an orphaned routine", false, local, shared],
    ["a saved local of one", true, `${local}\nsave w`, shared],
    ["the region's private array", false, local, region("private(k, w)")],
    ["an array that is private by default", false, local, region("default(private)")],
    ["an exception to that default", true, local, region("default(private) shared(w)")],
    [
      "an ended region's array",
      true,
      block,
      `!$omp parallel private(w)\nk = 0\n!$omp end parallel\n${shared}`,
    ],
    ["a common block", true, block, region("")],
    ["a threadprivate block", false, `${block}\n!$OMP THREADPRIVATE(/WORK/)`, region("")],
    ["one at the end of an included file", false, "include 'work.h'", region("")],
    ["a module's array", true, "use plain", region("")],
    ["a module's threadprivate array, renamed", false, "use own, w => v", region("")],
  ])("%s is shared: %s", async (_, expected, declarations, body) => {
    const modules = `module plain\n${local}\nend module\nmodule own\nreal(8) v(4)\n!$omp threadprivate(v)\nend module`;
    const text = `${modules}\nsubroutine kernel\n${declarations}\n${body}\nend\n`;
    const files = { "work.h": `${block}\n!$omp threadprivate(/work/)\n` };
    expect(sharesFalsely(await analyzeFortran(text, files))).toBe(expected);
  });

  it("dummies that are parts of one array at unknown offsets do not meet", async () => {
    const text = `subroutine driver(pool, at)
  real(8) pool(*)
  integer at(2)
  read *, j, k
  call refine(pool(j), pool(k))
end
subroutine refine(z, u)
  real(8) z(32), u(8, 4)
  !$omp parallel do
  do it = 1, 4
    do i = 1, 5000
      u(1, it) = u(1, it) + z(8 * (4 - it) + 2)
    end do
  end do
end`;
    // Each thread writes one line that is its own, and reads one.
    const { nests } = await analyzeFortran(text);
    expect(nests.at(-1).accesses).toBe(60_000);
    expect(nests.at(-1).levels.L1.misses).toBeLessThanOrEqual(8);
  });
});
