import { expect, test } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { applyEdits } from "../../server/src/program/span";
import { precollect } from "../../server/src/transform/precollect";
import { gistOf, verdictsOf } from "./blocking";

const ROOMY = 1 << 20;
const fixed = async (path, text, bytes = ROOMY) => (await verdictsOf(precollect, path, text, bytes))[0].fixed;
const kernel = (lines, head = "#define N 100\ntypedef double real;\nreal a[N][N], x[N], *p;") =>
  `${head}\nvoid kernel(int m, int n, int j) {\n${lines.join("\n")}\n}\n`;
const sweeps = (statement, limit = "N") => [
  "  for (int t = 0; t < m; t++)",
  `    for (int i = 1; i < ${limit}; i++)`,
  `      ${statement}`,
];

test("neighbours share a local buffer, which is filled only if the loops run", async () => {
  expect(await fixed("a.c", kernel(sweeps("x[i] = x[i - 1] + a[i][j] * a[i - 1][j]; // kept")))).toBe(
    kernel([
      "  {",
      "    real a_packed[N + 1];",
      "    if (m > 0 && N > 1)",
      "      for (int i = 1; i < N + 1; i++)",
      "        a_packed[i] = a[i - 1][j];",
      "    for (int t = 0; t < m; t++)",
      "      for (int i = 1; i < N; i++)",
      "        x[i] = x[i - 1] + a_packed[i + 1] * a_packed[i]; // kept",
      "  }",
    ]),
  );
});

test("a run of unknown length is allocated, and the old read is the fall-back", async () => {
  const text = await fixed("a.c", kernel(sweeps("x[i] = x[1] * a[i][j];", "n - 1")));
  expect(text).toContain("#include <stdlib.h>");
  expect(text).toContain("real *a_packed = m > 0 && n - 1 > 1 ? malloc(sizeof *a_packed * (n - 1)) : NULL;");
  expect(text).toContain("x[i] = x[1] * (a_packed ? a_packed[i] : a[i][j]);\n    free(a_packed);");
});

test("a large constant run stays off the stack", async () => {
  const head = "#define N 5000\ndouble a[N][8], x[N];";
  expect(await fixed("a.c", kernel(sweeps("x[i] = x[1] * a[i][j];"), head))).toContain("malloc");
});

test("loops that may be reordered are cut into strips", async () => {
  const text = await fixed("a.c", kernel(sweeps("x[i] = x[i] * a[i][j];", "n")), 1024);
  expect(text).toContain("for (long long ii = 1; ii < n; ii += 32) {\n    real a_packed[32];");
  expect(text).toContain("x[i] = x[i] * a_packed[i - ii];");
});

test.each([
  ["a[i][j + 1] += a[i][j];", /^safe/],
  ["a[t][j] = x[i] + a[i][j];", /`a\[t\]\[j\]` may change what `a\[i\]\[j\]` reads/],
  ["p[i] += a[i][j];", /^if `a` and `p` do not overlap/],
  ["if (i < n) x[i] += a[i][j];", /a condition guards `a\[i\]\[j\]`/],
  ["x[i] += i < n ? a[i][j] : 0;", /a condition guards/],
  ["{ if (i == n) break; x[i] += a[i][j]; }", /a jump may skip/],
  ["x[i] += unseen() * a[i][j];", /call `unseen`/],
  ["{ x[i] += a[i][j];\n#pragma omp barrier\n}", /is not offered/],
  ["x[i] += a[i][t];", /^nothing/],
  ["x[i] += a[j][i];", /^nothing/],
])("%s", async (statement, gist) => {
  expect(await gistOf(precollect, "a.c", kernel(sweeps(statement)), ROOMY)).toMatch(gist);
});

const COLUMN = {
  "a.c": `double a[1000][1000], x[1000];
void kernel(void) {
  for (int j = 0; j < 10; j++)
    for (int t = 0; t < 60; t++)
      for (int i = 0; i < 1000; i++) x[i] = x[999 - i] * a[i][j];
}`,
  "a.f": `      SUBROUTINE KERNEL(A, X, N)
      REAL*8 A(N,N), X(N)
      DO 30 J = 1, 10
      DO 20 K = 1, 60
      DO 10 I = 1, N
   10 X(I) = X(N + 1 - I) * A(J,I)
   20 CONTINUE
   30 CONTINUE
      END
`,
};

test.each(Object.entries(COLUMN))("a packed column is analysed, and left alone: %s", async (path, text) => {
  const options = { machine: parseCache("L1=32K:8:64,L2=1M:16:64") };
  const report = await analyze({ path, text }, options);
  const fix = report.diagnostics
    .flatMap(({ fixes }) => fixes)
    .find(({ transform }) => transform === "precollect");
  expect(fix.safe).toBe(true);
  const after = await analyze({ path, text: applyEdits(text, fix.edits) }, options);
  expect(after.nests.map(({ status }) => status)).toEqual(["analyzed"]);
  expect(
    after.diagnostics.flatMap(({ fixes }) => fixes).filter(({ transform }) => transform === "precollect"),
  ).toEqual([]);
});
