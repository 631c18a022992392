import { expect, test } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { applyEdits } from "../../server/src/program/span";
import { tile } from "../../server/src/transform/tile";
import { gistOf, verdictsOf } from "./blocking";

const fixed = async (path, text) => (await verdictsOf(tile, path, text))[0].fixed;
const kernel = (code, pointers = "double a[restrict n][n], double b[restrict n][n]") =>
  `double kernel(int n, ${pointers}) {\n${code}\nreturn 0;\n}`;
const LOOPS = "for (int i = 1; i < n; i++) for (int j = 1; j < n - 1; j++)";

test("C keeps its braces, comments, macros and line ends, and avoids names in use", async () => {
  const text = (...lines) =>
    [
      "#define LAST n",
      "void kernel(int n, int ii, double (*restrict a)[n], double (*restrict b)[n]) {",
      ...lines,
      "}",
    ].join("\r\n");
  const before = text(
    "\tfor (int i = 0; i < n; i++) { // rows",
    "\t\tfor (int j = 0; j <= LAST; j++)",
    "\t\t\ta[i][j] = b[j][i];",
    "\t}",
  );
  expect(await fixed("a.c", before)).toBe(
    text(
      "\tfor (long long i_tile = 0; i_tile < n; i_tile += 4) {",
      "\t\tfor (long long jj = 0; jj <= LAST; jj += 4) {",
      "\t\t\tfor (int i = i_tile; i < (i_tile + 4 < n ? i_tile + 4 : n); i++) { // rows",
      "\t\t\t\tfor (int j = jj; j <= (jj + 3 < LAST ? jj + 3 : LAST); j++)",
      "\t\t\t\t\ta[i][j] = b[j][i];",
      "\t\t\t}",
      "\t\t}",
      "\t}",
    ),
  );
});

test("fixed form keeps a shared label and its sequence numbers", async () => {
  const text = (...lines) =>
    [
      "      SUBROUTINE KERNEL(A, B, N)",
      "      REAL A(N,N), B(N,N)",
      ...lines,
      "   10 A(I,J) = B(J,I)",
      "      END",
      "",
    ].join("\n");
  const card = (code) => `${code.padEnd(72)}SEQ00010`;
  expect(await fixed("a.f", text("      DO 10 J = 1, N", card("      DO 10 I = J, N")))).toBe(
    text(
      "      DO 10 JJ = 1, N, 4",
      "      DO 10 II = JJ, N, 4",
      "      DO 10 J = JJ, JJ + MIN(3, N - JJ)",
      card("      DO 10 I = MAX(II, J), II + MIN(3, N - II)"),
    ),
  );
});

test.each([
  [`${LOOPS} a[i][j] = a[i - 1][j - 1] + b[j][i];`, /^safe/],
  [`${LOOPS} a[i][j] = a[i - 1][j + 1] + b[j][i];`, /may read what `a\[i\]\[j\]` wrote/],
  [`double s = 0; ${LOOPS} s += a[i][j] * b[j][i]; return s;`, /^if the floating-point updates of `s`/],
  ["int j; for (int i = 0; i < n; i++) for (j = 0; j < n; j++) a[i][j] = b[j][i]; return j;", /left in `j`/],
  [`#pragma omp parallel for\n${LOOPS} a[i][j] = b[j][i];`, /governs/],
  ["for (int i = 0; i < n; i++) for (int j = 0; j < 2 * i; j++) a[i][j] = b[j][i];", /no plain bounds/],
  [`${LOOPS} a[i][j] = b[i][j];`, /^nothing/],
])("%s", async (code, gist) => expect(await gistOf(tile, "a.c", kernel(code))).toMatch(gist));

test("pointers that may overlap make a condition", async () => {
  const text = kernel(`${LOOPS} a[i][j] = b[j][i];`, "double a[n][n], double b[n][n]");
  expect(await gistOf(tile, "a.c", text)).toBe("if `a` and `b` do not overlap");
});

test("a power-of-two transposition gets as many rows as there are ways, once", async () => {
  const options = { machine: parseCache("L1=32K:8:64,L2=1M:16:64") };
  const tilings = async (text) =>
    (await analyze({ path: "a.c", text }, options)).diagnostics
      .flatMap(({ fixes }) => fixes)
      .filter(({ transform }) => transform === "tile");
  const text = `float a[1024][1024], b[1024][1024];\nvoid kernel(void) { for (int i = 0; i < 1024; i++) for (int j = 0; j < 1024; j++) a[i][j] = b[j][i]; }`;
  const [fix] = await tilings(text);
  const tiled = applyEdits(text, fix.edits);
  expect(tiled).toContain("for (int jj = 0; jj < 1024; jj += 8)");
  expect(await tilings(tiled)).toEqual([]);
  expect(await gistOf(tile, "a.c", tiled)).toBe("nothing");
});
