import { describe, expect, test } from "vitest";
import { gist } from "./consider";

const ARRAYS = "static double a[900][900], b[900][900], x[900]; static int c[900][900], h[900];";
const COLUMNS = "for (int j = 1; j < m; j++) for (int i = 1; i < n; i++)";
const inC = (code, parameters = "", rest = "") =>
  gist("a.c", `${ARRAYS}\n${rest}\ndouble kernel(int n, int m${parameters}) {\n${code}\nreturn 0; }`);
const check = (found, wanted) =>
  wanted === "safe" ? expect(found).toBe(wanted) : expect(found).toContain(wanted);

describe("a body in C", () => {
  test.each([
    ["x[j] += a[i][j];", "safe"],
    ["a[i][j] = a[i - 1][j - 1] + a[i][j - 1];", "safe"],
    [
      "a[i][j] = a[i + 1][j - 1];",
      "`a[i + 1][j - 1]` may read what `a[i][j]` wrote at an earlier `j` and a later `i`",
    ],
    ["a[i][j] = a[i - 1][j + 1];", "`a[i][j]` may overwrite what `a[i - 1][j + 1]` read"],
    ["a[2 * i][j] = a[2 * i + 3][j - 1];", "safe"],
    ["a[i][j] = a[i + n][j - 1];", "safe"],
    ["a[i][j] = a[i + m][j - 1];", "may read"],
    ["{ int k = i - 1; a[i][j] = a[k][j - 1]; }", "safe"],
    ["{ int k = i - 1; if (b[i][j] > 0) k += 2; a[i][j] = a[k][j - 1]; }", "may"],
    // Nothing keeps a plain pointer inside its row unless the code does.
    ["{ double *row = a[i]; row[j] = 2 * b[i][j]; }", "may overwrite"],
    ["if (j < 900) { double *row = a[i]; row[j] = 2 * b[i][j]; }", "safe"],
    ["if (i < j) a[i][j] = a[j][i] + b[i][j];", "safe"],
    ["a[i][j] = a[j][i] + b[i][j];", "may"],
    ["x[0] = a[i][j];", "may overwrite"],
    ["x[i + j] += a[i][j];", "if the floating-point updates of `x` may be reordered"],
    ["h[c[i][j]] += 1;", "safe"],
    ["h[c[i][j]] += a[i][j];", "may"],
    ["{ h[0] += c[i][j]; c[i][j] = h[0]; }", "may"],
    ["{ if (a[i][j] < 0) continue; a[i][j] = 1; }", "safe"],
    ["{ if (a[i][j] < 0) break; a[i][j] = 1; }", "a jump may end a loop early"],
    ["{ if (a[i][j] < 0) return 1; a[i][j] = 1; }", "a jump may end a loop early"],
    ["a[i][j] = next();", "call `next`"],
    ["a[j][i] = b[j][i];", "nothing"],
    ["a[j][i] = b[i][j];", "nothing"],
  ])("%s", async (body, wanted) => check(await inC(`${COLUMNS} ${body}`), wanted));
});

describe("scalars and headers in C", () => {
  test.each([
    [
      `double s = 0; ${COLUMNS} s += a[i][j]; return s;`,
      "if the floating-point updates of `s` may be reordered",
    ],
    [`long s = 0; ${COLUMNS} s += c[i][j]; return s;`, "safe"],
    [`int s = 0; ${COLUMNS} s = c[i][j] > s ? c[i][j] : s; return s;`, "safe"],
    [`int s = 0; ${COLUMNS} s += a[i][j]; return s;`, "`s` carries a value"],
    [`int s = 0; ${COLUMNS} s = c[i][j] - s; return s;`, "`s` carries a value"],
    [`int s = 0; ${COLUMNS} { s += c[i][j]; s *= 3; } return s;`, "`s` carries a value"],
    [`int k = 0; ${COLUMNS} { k += 1; a[i][j] = k; }`, "`k` carries a value"],
    [`double t = 0; ${COLUMNS} { t = a[i][j]; b[i][j] = t; } return t;`, "safe"],
    [`double t = 0; ${COLUMNS} if (a[i][j] > 0) t = a[i][j]; return t;`, "the last value given to `t`"],
    [`volatile double t = 0; ${COLUMNS} a[i][j] = t;`, "`t` is volatile"],
    [
      "int i, j; for (j = 0; j < m; j++) for (i = 0; i < n; i++) a[i][j] = 0; for (i = 0; i < n; i++) x[i] = 0;",
      "safe",
    ],
    [
      "int i = 0, j; for (j = 0; j < m; j++) for (i = 0; i < n; i++) a[i][j] = 0; return i;",
      "the value left in `i`",
    ],
    [
      "int i = 0; for (int t = 0; t < 9; t++) { x[t] = i; for (int j = 0; j < m; j++) for (i = 0; i < n; i++) a[i][j] = 0; }",
      "left in `i`",
    ],
    [`for (int t = 0; t < 99; t++) { x[t] = 0; ${COLUMNS} a[i][j] += x[t]; }`, "safe"],
    [
      "for (int j = 0; j < m; j++) { int i; for (i = 0; i < n; i++) a[i][j] = 0; }",
      "`i` is declared between",
    ],
    ["for (int j = 0; j < m; j++) for (int i = 0; i < n / m; i++) a[i][j] = 0;", "may not be computable"],
    ["for (int j = 1; j < m; j++) for (int i = n; i > 0; i--) a[i][j] = a[i + 1][j - 1];", "safe"],
    ["for (int j = 1; j < m; j++) for (int i = n; i > 0; i--) a[i][j] = a[i - 1][j - 1];", "may read"],
    ["for (int j = 1; j < m; j++) for (int i = 0; i < n; i += 2) a[i][j] = a[i + 1][j - 1];", "safe"],
    ["for (int j = 1; j < m; j++) for (int i = n; i-- > 1;) a[i][j] = a[i - 1][j - 1];", "may read"],
    ["for (int j = 0; j < m; j++) for (unsigned i = n; i-- > 0;) a[i][j] = 0;", "safe"],
    ["for (int j = 0; j < m; j++) for (int i = j; i-- > 0;) a[i][j] = 0;", "cannot be written plainly"],
    ["for (int j = 0; j < m; j++) for (int i = 0; i + 1 < n; i++) a[i][j] = 0;", "not a plain start"],
    [`#pragma omp parallel for\n${COLUMNS} a[i][j] = 0;`, "`omp parallel for` governs"],
    [`${COLUMNS} {\n#ifdef TRACE\nnext();\n#endif\na[i][j] = 0; }`, "compiled conditionally"],
    [
      "#define EACH(i, n) for (int i = 0; i < n; i++)\nEACH(j, m) EACH(i, n) a[i][j] = 0;",
      "comes from a macro",
    ],
    [
      "#define FEW 30\nfor (int j = 1; j < m; j++) for (int i = 0; i < FEW; i++) a[i][j] = a[i + 40][j - 1];",
      "may read",
    ],
  ])("%s", async (code, wanted) => check(await inC(code), wanted));
});

describe("pointers in C", () => {
  const ALL = "for (int j = 0; j < m; j++) for (int i = 0; i < n; i++)";
  test.each([
    [`${ALL} p[i * m + j] += 1;`, ", double *p", "safe"],
    [`${ALL} p[(i + 1) * (m + 2) + j + 1] = p[i * (m + 2) + j];`, ", double *p", "safe"],
    [`${ALL} p[i * m + j] = p[i * m + j + 1];`, ", double *p", "may"],
    [`for (int k = 0; k < l; k++) ${ALL} p[(i * m + j) * l + k] *= 2;`, ", int l, double *p", "safe"],
    [`${ALL} p[i * lda + j] = i;`, ", int lda, double *p", "if the rows of `p` do not overlap"],
    [`${ALL} p[i][j] = i;`, ", double **p", "if the rows of `p` do not overlap"],
    [`${ALL} p[i][j] = q[i][j];`, ", double p[n][m], double q[n][m]", "if `p` and `q` do not overlap"],
    [`${ALL} p[i * m + j] = q[i * m + j];`, ", double *restrict p, double *q", "safe"],
    [`${ALL} p[i * m + j] = q[i * m + j];`, ", double *p, int *q", "safe"],
    [`double *q = p + 1; ${ALL} p[i * m + j] = q[i * m + j];`, ", double *restrict p", "share storage"],
    [`double *q = malloc(8 * n * m); ${ALL} q[i * m + j] = p[i * m + j];`, ", double *p", "safe"],
  ])("%s", async (code, parameters, wanted) => check(await inC(code, parameters), wanted));

  test.each([
    ["static", "a, b", "safe"],
    ["", "a, b", "if `p` and `q` do not overlap"],
    ["", "a, a + 1", "`p` and `q` both reach into `a` in the call on line 3"],
  ])("%s kernel(%s)", async (linkage, actuals, wanted) => {
    const kernel = `${linkage} void kernel(int n, int m, double p[][900], double q[][900]) { ${ALL} p[i][j] = q[i][j]; }`;
    check(await gist("a.c", `${ARRAYS}\n${kernel}\nint main(void) { kernel(9, 9, ${actuals}); }`), wanted);
  });

  test("a store may reach a global only if their types agree", async () => {
    const code = `${ALL} p[i * m + j] = g;`;
    check(await inC(code, ", double *p", "int g;"), "safe");
    check(await inC(code, ", int *p", "int g;"), "if `p` and `g` do not overlap");
  });

  test("members of a union overlap, and those of a struct do not", async () => {
    const [code, members] = [
      `${COLUMNS} u.p[i][j] = u.q[i + 1][j - 1];`,
      "{ double p[99][99], q[99][99]; } u;",
    ];
    check(await inC(code, "", `static struct ${members}`), "safe");
    check(await inC(code, "", `static union ${members}`), "may");
  });
});

describe("Fortran", () => {
  const nest = (body) => `outer: do i = 2, n\ndo j = 2, n\n${body}\nend do\nend do outer`;
  test.each([
    ["", nest("a(i, j) = b(i, j)"), "safe"],
    ["", nest("if (b(i, j) > 0) cycle\na(i, j) = 1"), "safe"],
    ["", nest("if (b(i, j) > 0) cycle outer\na(i, j) = 1"), "a jump may end a loop early"],
    ["", nest("a(i, j) = 0\nprint *, i, j"), "input or output"],
    ["", "do k = 1, n\ndo j = 1, n\na(k, j) = 0\nend do\nend do", "the value left in `k`"],
    [
      "real :: p(99, 99), q(99, 99)\nequivalence (p(2, 1), q(1, 2))",
      nest("p(i, j) = q(i, j)"),
      "share storage",
    ],
    ["real :: p(99, 99), t\nequivalence (p(5, 5), t)", nest("p(i, j) = t + 1"), "share storage"],
    [
      "real :: p(99, 99), t\nequivalence (p(5, 5), t)",
      nest("t = b(i, j)\na(i, j) = p(i, j)"),
      "share storage",
    ],
    [
      "real :: p(99, 99), s, t\ncommon /c/ s, t\nequivalence (p, s)",
      nest("p(i, j) = t + 1"),
      "share storage",
    ],
    ["real :: s, t\nequivalence (s, t)", nest("a(i, j) = s\nt = b(i, j)"), "share storage"],
    ["integer :: m\nequivalence (m, j)", nest("a(i, j) = b(i, j) + m"), "not offered"],
    [
      "integer :: m, p(99, 99)\nequivalence (p(5, 5), m)",
      "do i = 1, n\ndo j = 1, m\np(i, j) = 7\nend do\nend do",
      "share storage",
    ],
    ["real :: p(99, 99), q(99, 99)\ncommon /c/ p, q", nest("p(i, j) = q(i + 1, j - 1)"), "safe"],
    [
      "real, pointer :: p(:, :), q(:, :)\ncommon /c/ p, q",
      nest("p(i, j) = q(i, j)"),
      "if `p` and `q` do not overlap",
    ],
    ["", "do i = 2, n\na(i, 1:n - 1) = a(i - 1, 2:n)\nend do", "may read"],
  ])("%s %s", async (declarations, code, wanted) => {
    const head = "subroutine kernel(n, k, a, b)\ninteger :: n, i, j, k\nreal :: a(n, n), b(n, n)";
    check(await gist("a.f90", `${head}\n${declarations}\n${code}\nend subroutine\n`), wanted);
  });
});
