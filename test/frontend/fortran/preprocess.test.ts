import { expect, test } from "vitest";
import { referencesOf } from "../../../server/src/program/walk";
import { read, reasons, routine, safeRewrites, show } from "./support";

const kernel = (code) => `subroutine kernel(a, n)\nreal a(9)\n${code}\nend`;
const lowered = (code, options = {}) => show(routine(read(kernel(code), { path: "a.F90", ...options })).body);

test.each([
  ["#define N 4\nk = N + n", ["k = (4 + n)"]],
  ["#define N 4\n#undef N\nk = N", ["k = n"]],
  ["#define AT(i, j) (i) + \\\n  3 * (j) /* why */\na(AT(n, &\n 2)) = 0", ["a[(n + (3 * 2))] = 0"]],
  ["#define N 4\n#define CAT(x, y) x/**/y\nCAT(k, 2) = N", ["k2 = 4"]],
  ["#define N (2+2)\nif (1.le.N) print *, 'N' // 'x\\'", ["if (1 <= (2 + 2)) { io //{{'N'}, {'x\\'}} }"]],
  ["#define W 8\n#define T integer*W\nT i\ninteger*W j\nk = kind(i) + kind(j)", ["k = (8 + 8)"]],
  [
    "#if defined(A) || B > 1\nk = 1\n#elif !defined A\n#if 0\nk = 2\n#else\nk = 3\n#endif\n#else\nk = 4\n#endif",
    ["k = 3"],
  ],
  ["k = 1 &\n#ifdef A\n + 2 &\n#else\n + 3 &\n#endif\n + 4", ["k = ((1 + 3) + 4)"]],
  ["#ifndef A\ndo i = 1, 9\n#else\ndo i = 1, 2\n#endif\nend do", ["for i = 1, 9, 1 {  }"]],
])("%j", (code, expected) => expect(lowered(code)).toEqual(expected));

test("-D applies to the suffixes that a compiler preprocesses", () => {
  expect(lowered("k = N", { defines: ["N=5"] })).toEqual(["k = 5"]);
  expect(lowered("k = N", { defines: ["N=5"], path: "a.f90" })).toEqual(["k = n"]);
});

test("a guarded header may be included twice, and by itself", () => {
  const files = { "n.h": '#ifndef N\n#define N 3\n#include "n.h"\nk = 1\n#endif' };
  expect(lowered('#include "n.h"\n#include <n.h> /* again */\nk = N', { files })).toEqual(["k = 1", "k = 3"]);
});

test("a fixed-form statement goes on past a conditional", () => {
  const text =
    "      SUBROUTINE KERNEL\n      K = 1\n#if 1\n     & + 2\n#endif\n#define K J\n      K = 3\n      END";
  expect(show(routine(read(text, { fixed: true })).body)).toEqual(["K = (1 + 2)", "J = 3"]);
});

test("what a macro produces is shown at its call, and the rest where it is", () => {
  const text = kernel("#define N 4\n#define A(i) a(i + 1)\na(N) = A(n) + a(2)");
  const references = referencesOf(routine(read(text)).body[0]);
  expect(references.map(({ span }) => [text.slice(span.start, span.end), Boolean(span.indirect)])).toEqual([
    ["A(n)", true],
    ["a(2)", false],
    ["a(N)", false],
  ]);
  expect(references[2].text).toBe("a(N)");
});

test("a macro that explodes costs its statement", () => {
  const macros = Array.from({ length: 40 }, (_, at) => `#define M${at + 1} M${at}+M${at}`).join("\n");
  const program = read(kernel(`${macros}\nk = M40\nk = 1`));
  expect(reasons(program)).toEqual(["the macro `M40` expands past the limit on macro expansion"]);
  expect(show(routine(program).body)[1]).toBe("k = 1");
});

test("loops are rewritten round a constant macro, and never round a conditional or a change to a macro", () => {
  const nest = (inside) =>
    read(
      `#define N 500\nsubroutine kernel(a)\nreal a(N, N)\ninteger i, j\ndo i = 1, N\ndo j = 1, N\na(i, j) = 0\n${inside}end do\nend do\nend`,
    );
  expect(safeRewrites(nest(""))).toContain("Swap `i` and `j`");
  expect(safeRewrites(nest("#ifdef SKEW\na(i, j) = a(i - 1, j + 1)\n#endif\n"))).toEqual([]);
  expect(safeRewrites(nest("#undef N\n"))).toEqual([]);
});
