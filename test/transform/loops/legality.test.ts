import { describe, expect, test } from "vitest";
import { distribute } from "../../../server/src/transform/distribute";
import { fuse } from "../../../server/src/transform/fuse";
import { interchange } from "../../../server/src/transform/interchange";
import { crowded, gistOf, verdictsOf } from "./support";

const ARRAYS = "static double a[900][900], b[900][900], x[900], y[900], z[900]; static float f[900];";
const check = (transform) => async (code, wanted) => {
  const text = `${ARRAYS}\ndouble kernel(int n, int m, double *p, double *q) {\n${code}\nreturn 0; }`;
  const found = gistOf(await verdictsOf([transform], "a.c", text, crowded(2)));
  return wanted === "safe" ? expect(found).toBe(wanted) : expect(found).toContain(wanted);
};
const [J, I] = ["for (int j = 1; j < m; j++)", "for (int i = 1; i < n; i++)"];

describe("imperfect nests", () => {
  const SUM = `${I} s += a[i][j];`;
  test.each([
    [`${J} { x[j] = 0; ${I} x[j] += a[i][j]; x[j] /= n; }`, "safe"],
    [`${J} { x[j] = 0; for (int i = j; i < n; i++) x[j] += a[i][j]; }`, "safe"],
    [`${J} { x[j] = 0; ${I} x[j] += a[i][j]; ${I} a[i][j] -= x[j]; }`, "safe"],
    [`${J} { x[j] = 0; ${I} x[j] += a[j][i]; }`, "nothing"],
    [`${J} { x[j] = x[j - 1]; ${I} x[j] += a[i][j]; }`, "`x[j - 1]` may read what `x[j]` wrote"],
    [`${J} { x[j] = 0; ${I} a[i][j] = a[i + 1][j - 1]; }`, "may read"],
    [`${J} { if (x[j] < 0) continue; ${I} x[j] += a[i][j]; }`, "may skip the rest"],
    [`${J} { double t = x[j]; ${I} a[i][j] *= t; }`, "safe"],
    [`${J} { double t[9]; t[0] = 1; ${I} a[i][j] = 1; }`, "a declaration"],
    [`${J} { const int w = 2; ${I} a[i][j] = w; }`, "`w` is declared in one part"],
    [`for (int j = m; j < n; j++) { m++; ${I} a[i][j] = 1; }`, "the bounds of `j` may change"],
    [`${J} { for (int i = 1; i < j; i++) x[j] -= a[i][j] * x[i]; x[j] /= a[j][j]; }`, "safe"],
    [`${J} { for (int i = 1; i < j; i++) x[j] -= a[i][j] * x[i + 1]; x[j] /= a[j][j]; }`, "may read"],
    [`${J} { for (int i = 0; i < j; i++) x[j] -= a[i][j] * x[i]; x[j] /= a[j][j]; }`, "may read"],
    [`${J} { double s = 0; ${I} s += a[i][j] + x[j]; x[j + 1] = s; }`, "may read what `x[j + 1]` wrote"],
    [`double s = 0; ${J} { ${SUM} x[j] = s; }`, "`s` carries"],
    [`${J} { double s = 0; ${SUM} x[j] = s; }`, "safe"],
    [`${J} { double s = x[j]; ${SUM} x[j] = s / n; }`, "safe"],
    [`${J} { double s = 0; double t = 0; ${I} { s += a[i][j]; t += b[i][j]; } x[j] = s; y[j] = t; }`, "safe"],
    [`${J} { double s = 0; ${I} s += a[i][j] * q[i]; p[j] = s; }`, "`p` and `q` do not overlap"],
    [`${J} { double s = 0; ${SUM} f[j] = s; }`, "safe"],
    [`${J} { double s = 0; ${SUM} x[j] += s; }`, "safe"],
    [`${J} { double s = 0; ${I} s += a[i][j] * x[j]; x[j] = s; }`, "safe"],
    [`${J} { double s = 0; ${SUM} if (y[j] > 0) continue; x[j] = s; }`, "safe"],
    [`${J} { double s = 0; ${SUM} int k = j + 1; x[k] = s; }`, "safe"],
    [`double s = 0; ${J} { s = 0; ${SUM} x[j] = s; } return s;`, "`s` carries"],
    [`#define ADD(v) s += v\n${J} { double s = 0; ${I} { ADD(a[i][j]); } x[j] = s; }`, "`s` carries"],
  ])("%s", check(interchange));
});

test.each([
  ["x[j] = s;", "accumulating in `x[j]`"],
  ["f[j] = s;", "keeping `s` for a strip"],
  ["x[j] += s;", "keeping `s` for a strip"],
  ["y[j] = x[j]; x[j] = s;", "keeping `s` for a strip"],
  ["if (y[j] > 0) continue; x[j] = s;", "keeping `s` for a strip"],
  ["int k = j + 1; x[k] = s;", "keeping `s` for a strip"],
])("a sum moves into its element only where nothing can tell: %s", async (store, wanted) => {
  const text = `${ARRAYS} void kernel(int n, int m) { ${J} { double s = 0; ${I} s += a[i][j]; ${store} } }`;
  const [{ title }] = await verdictsOf([interchange], "a.c", text);
  expect(title).toContain(wanted);
});

test("no strips where the index is read after its loop", async () => {
  const nest = `for (j = 0; j < m; j++) { double s = 0; ${I} s += a[i][j]; x[j] += s; }`;
  const firstFor = async (result) =>
    (
      await verdictsOf(
        [interchange],
        "a.c",
        `${ARRAYS} int kernel(int n, int m) { int j; ${nest} return ${result}; }`,
      )
    )[0];
  expect((await firstFor("0")).title).toContain("for a strip");
  expect((await firstFor("j")).title ?? "").not.toContain("for a strip");
});

describe("OpenMP", () => {
  const [T, NEST] = ["for (int t = 0; t < n; t++)", `${J} { b[t][j] = 0; ${I} b[t][j] += a[i][j]; }`];
  test.each([
    [`#pragma omp parallel for\n${T} ${NEST}`, "safe"],
    [`#pragma omp parallel for\n${T} ${J} ${I} b[t][j] += a[i][j];`, "safe"],
    [`#pragma omp parallel for collapse(2)\nfor (int u = 0; u < 1; u++) ${T} ${NEST}`, "safe"],
    [`#pragma omp parallel for collapse(2)\n${T} ${NEST}`, "collapse(2)` may govern"],
    [`${T}\n#pragma omp parallel for\n${NEST}`, "`omp parallel for` governs"],
    [`${J} { x[j] = 0;\n#pragma omp barrier\n${I} x[j] += a[i][j]; }`, "omp barrier"],
  ])("%s", check(interchange));
});

describe("fusion", () => {
  test.each([
    [`${I} y[i] = x[i]; ${I} z[i] = y[i] + y[i - 1];`, "safe"],
    [
      `${I} y[i] = x[i]; ${I} z[i] = y[i + 1];`,
      "`y[i + 1]` may read what `y[i]` writes in a later iteration",
    ],
    [`${I} y[i] = x[i - 1]; ${I} x[i] = 0;`, "`x[i]` may overwrite what `x[i - 1]` reads"],
    [`${I} y[i] = x[i]; ${J} z[j] = y[j];`, "nothing"],
    [`${I} y[i] = 1; ${I} z[i] = 2;`, "nothing"],
    [`${I} y[i] = x[i]; n++; ${I} z[i] = y[i];`, "nothing"],
    [`${I} p[i] = 1; ${I} q[i] = p[i];`, "if `p` and `q` do not overlap"],
    [`double s = 0; ${I} s += x[i]; ${I} x[i] /= s;`, "`s` carries a value"],
    [`double s = 0, t = 0; ${I} s += x[i]; ${I} t += x[i] * x[i]; return s + t;`, "safe"],
    [`${I} { if (x[i] < 0) continue; y[i] = 1; } ${I} z[i] = y[i];`, "may skip the rest"],
    [`${I} y[i] = 1; ${I} { if (y[i] < 0) break; z[i] = 1; }`, "end a loop early"],
    [
      `double t = 1; ${I} { double t = x[i]; y[i] = t; } ${I} z[i] = t * y[i];`,
      "`t` would have two meanings",
    ],
    [`int i = 3; ${I} y[i] = 1; for (int k = 1; k < n; k++) z[k] = i * y[k];`, "`i` would have two meanings"],
    [`int k; ${I} y[i] = 1; for (k = 1; k < n; k++) z[k] = y[k]; return k;`, "the value left in `k`"],
    [`#define Y y[k]\n${I} y[i] = 1; for (int k = 1; k < n; k++) z[k] = Y;`, "can be renamed"],
    [`${J} { ${I} a[j][i] = 1; ${I} b[j][i] = a[j][i]; }`, "safe"],
    [`${J} ${I} a[j][i] = 1; ${J} ${I} b[j][i] = a[j][i + 1];`, "safe"],
    [`${J} ${I} a[j][i] = 1; ${J} ${I} b[j][i] = a[j + 1][i];`, "may read"],
    [`#pragma omp parallel for\n${I} y[i] = x[i]; ${I} z[i] = y[i];`, "governs"],
  ])("%s", check(fuse));
});

describe("distribution", () => {
  test.each([
    [`${I} { x[i] = y[i]; z[i] = x[i - 1]; }`, "safe"],
    [`${I} { x[i] = y[i]; z[i] = x[i + 1]; }`, "`x[i]` may overwrite what `x[i + 1]` read"],
    [`${I} { x[i] = y[i]; y[i] = 0; }`, "nothing"],
    [`${J} ${I} { a[i][j] = 0; b[i][j] = 0; x[0] = 1; }`, "nothing"],
  ])("%s", check(distribute));
});
