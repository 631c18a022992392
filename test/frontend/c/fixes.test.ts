import { describe, expect, test } from "vitest";
import { analyze, parseCache } from "../../../server/src/analysis";
import { TRANSFORMS } from "../../../server/src/transform";
import { verdictsOf } from "../../transform/blocking";

const LAYOUTS = ["pad", "split-struct"];

/** Every rewrite that is proposed for the first nest, on a cache so small that all of them would pay. */
async function rewritesOf(code) {
  const text = `#define N 256
static double a[N][N], b[N][N], x[N];
int m;
struct size { int n; };
int rows(void) { return N; }
void kernel(int *out, struct size *s, struct size *t) {
  int i, j, k = 9;
  double *p, error = 1;
  ${code}
}
void shrink(void) { m--; }`;
  const transforms = TRANSFORMS.filter(({ name }) => !LAYOUTS.includes(name));
  const verdicts = await Promise.all(transforms.map((each) => verdictsOf(each, "a.c", text)));
  return verdicts.flat().filter(({ kind }) => kind === "rewrite");
}

const safeOnes = (rewrites) => rewrites.filter(({ conditions }) => conditions.length === 0);

test.each([
  ["interchange", "for (j = 0; j < m; j++) for (i = 0; i < m; i++) a[i][j] = b[i][j];"],
  ["tile", "for (j = 0; j < m; j++) for (i = 0; i < m; i++) a[i][j] = b[j][i];"],
  ["precollect", "for (k = 0; k < 50; k++) for (i = 0; i < N; i++) x[i] += a[i][7];"],
  ["fuse", "for (i = 0; i < N; i++) x[i] = 0; for (i = 0; i < N; i++) a[0][i] = x[i];"],
])("plain loops are open to %s", async (transform, code) => {
  expect(safeOnes(await rewritesOf(code)).map((each) => each.transform)).toContain(transform);
});

describe("a loop that is not a plain `for` is never rewritten", () => {
  test.each([
    "j = 0; while (j < N) { for (i = 0; i < N; i++) a[i][j] = b[i][j]; j++; }",
    "j = N; while (j--) for (i = 0; i < N; i++) a[i][j] = b[j][i];",
    "for (j = 0; j < N; j++) { i = 0; while (i < N) { a[i][j] = b[i][j]; i++; } }",
    "for (j = 0; j < N; j++) { i = 0; do a[i][j] = b[i][j]; while (++i < N); }",
    "for (j = 0; j < N; j++) for (p = &a[0][j]; p < &a[N - 1][j]; p += N) *p = 0;",
    "for (p = x; p < x + N; p++) for (i = 0; i < N; i++) *p += a[i][p - x];",
    "for (p = b[0], k = 3; p < b[1]; p++) for (i = 0; i < N; i++) x[i] += a[i][k];",
    "while (k--) for (i = 0; i < N; i++) x[i] += a[i][7];",
    "while (error > 0.5) for (i = 0; i < N; i++) error += a[i][7];",
    "for (k = 3;;) for (i = 0; i < N; i++) x[i] += a[i][k];",
    "for (k = 0; k < 50; k++) { i = N; while (i--) x[i] += a[i][7]; }",
    "for (k = 0; k < 50; k++) for (p = x; p < x + N; p++) *p += a[p - x][7];",
    "memset(a, 0, sizeof a); memcpy(b, a, sizeof a);",
    "for (j = 0; j < N; j++) memcpy(x, a[j], sizeof x);",
    "for (j = 0; j < rows(); j++) for (i = 0; i < rows(); i++) a[i][j] = 0;",
  ])("%s", async (code) => expect((await rewritesOf(code)).map(({ fixed }) => fixed)).toEqual([]));

  test("but the plain loops inside it are", async () => {
    const nest = (outer, inner) =>
      `for (${outer} = 0; ${outer} < N; ${outer}++) for (${inner} = 0; ${inner} < N; ${inner}++)`;
    const around = (loops) => `while (error > 0.5) { ${loops} a[i][j] += b[i][j]; error /= 2; }`;
    const [best] = safeOnes(await rewritesOf(around(nest("j", "i"))));
    expect(best.fixed).toContain(around(nest("i", "j")));
  });
});

describe("loops round a derived one keep their order where it carries a dependence", () => {
  // Each reads, one row down and one column to the left, what an earlier `j` wrote and a later `i` would write.
  test.each([
    "memcpy(&a[i][j], &a[i + 1][j - 1], 8);",
    "memmove(&a[i][j], &a[i + 1][j - 1], m);",
    "memset(&a[i][j], 0, 80); b[i][j] = a[i + 1][j];",
    "k = 0; while (k < 1) { a[i][j + k] = a[i + 1][j + k - 1]; k++; }",
    "k = 1; while (k--) a[i + k][j] = a[i + 1][j - 1];",
    "k = 0; do a[i][j + k] = a[i + 1][j - 1]; while (++k < 0);",
    "for (p = &a[i][j]; p < &a[i][j + 1]; p++) *p = p[N - 1];",
    "while (a[i][j] < a[i + 1][j - 1]) a[i][j] += 1;",
    "a[i][j] = k; while (k < b[i][j]) k++;",
    "a[i][j] = k; while (k < i + j) k++;",
  ])("%s", async (code) => {
    const rewrites = await rewritesOf(`for (j = 1; j < 99; j++) for (i = 0; i < 99; i++) { ${code} }`);
    expect(rewrites.map(({ fixed }) => fixed)).toEqual([]);
  });
});

describe("no rewrite is safe where a limit may change", () => {
  const nest = (limit, statement) =>
    `for (j = 0; j < ${limit}; j++) for (i = 0; i < ${limit}; i++) { a[i][j] = b[j][i]; ${statement} }`;
  test.each([
    ["a pointer to it", `int n = N, *q = &n; ${nest("n", "*q = 9;")}`],
    ["a copy of a pointer to it", `int n = N, *q = &n, *r = q; ${nest("n", "*r = 9;")}`],
    ["a parameter that may point to it", nest("m", "*out = 9;")],
    ["another name of its struct", nest("s->n", "t->n = 9;")],
    ["an array that may hold it", nest("s->n", "out[i * N + j] = 9;")],
    ["a function further down", nest("m", "shrink();")],
    ["a function of another file", nest("m", "unseen();")],
    ["`memset`", nest("s->n", "memset(t, 0, 4);")],
    [
      "the first of two loops",
      "for (i = 0; i < m; i++) { x[i] = 0; *out = 9; } for (i = 0; i < m; i++) a[0][i] = x[i];",
    ],
    [
      "a loop that repeats a column",
      "for (k = 0; k < 50; k++) for (i = 0; i < m; i++) { x[i] += a[i][7]; *out = 9; }",
    ],
  ])("through %s", async (_, code) =>
    expect(safeOnes(await rewritesOf(code)).map(({ fixed }) => fixed)).toEqual([]),
  );
});

describe("a block of memory keeps its array's layout", () => {
  const CODE = {
    pad: [
      "static double a[256][256], b[256][256];",
      "for (int j = 1; j < 256; j++) for (int i = 1; i < 255; i++) a[i][j] = a[i + 1][j - 1];",
    ],
    "split-struct": [
      "static struct item { double x, rest[7]; } a[9000]; static double b[900];",
      "for (int i = 0; i < 9000; i++) a[i].x += 1;",
    ],
  };
  describe.each(Object.keys(CODE))("from %s", (name) => {
    async function isOffered(call) {
      const [arrays, nest] = CODE[name];
      const text = `${arrays}\nvoid kernel(void) {\n${nest}\n${call}\n}`;
      const { diagnostics } = await analyze({ path: "/p/a.c", text }, { machine: parseCache("L1=32K:8:64") });
      return diagnostics.some(({ fixes }) => fixes.some(({ transform, safe }) => transform === name && safe));
    }
    test("which is offered otherwise", async () => expect(await isOffered("")).toBe(true));
    test.each(["memset(a, 0, 4096);", "memcpy(a + 1, b, 8 * 300);", "memmove(b, &a[1], 64);"])(
      "%s",
      async (call) => expect(await isOffered(call)).toBe(false),
    );
  });
});
