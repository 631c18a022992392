import { describe, expect, test } from "vitest";
import { analyze, parseCache } from "../../../server/src/analysis";
import { applyEdits } from "../../../server/src/program/span";

const machine = parseCache("L1=8K:4:64,L2=64K:8:64");

async function fixesOf(code, parameters = "void", after = "") {
  const text = `#define N 300
double a[N][N], b[N][N], x[N];
int m = N, keys[N][N];
struct size { int n; };
void kernel(${parameters}) {
  int i, j, k;
  double *p, error = 1;
  ${code}
}
${after}`;
  const { diagnostics } = await analyze({ path: "/p/a.c", text }, { machine, function: "kernel" });
  return diagnostics.flatMap(({ fixes }) =>
    fixes.map((fix) => ({ ...fix, fixed: applyEdits(text, fix.edits) })),
  );
}

const safeOnes = (fixes) => fixes.filter(({ safe }) => safe).map(({ title }) => title);

test("the plain form of these nests has a safe fix", async () => {
  const fixes = await fixesOf("for (j = 0; j < m; j++) for (i = 0; i < m; i++) a[i][j] = b[i][j];");
  expect(fixes).toContainEqual(expect.objectContaining({ transform: "interchange", safe: true }));
});

describe("a loop that is not a plain `for` is never rewritten", () => {
  test.each([
    "j = 0; while (j < N) { for (i = 0; i < N; i++) a[i][j] = b[i][j]; j++; }",
    "j = N; while (j--) for (i = 0; i < N; i++) a[i][j] = b[j][i];",
    "for (j = 0; j < N; j++) { i = 0; while (i < N) { a[i][j] = b[i][j]; i++; } }",
    "for (j = 0; j < N; j++) { i = 0; do a[i][j] = b[i][j]; while (++i < N); }",
    "for (j = 0; j < N; j++) for (p = &a[0][j]; p < &a[N - 1][j]; p += N) *p = 0;",
    "for (p = x; p < x + N; p++) for (i = 0; i < N; i++) *p += a[i][p - x];",
    "k = 50; while (k--) for (i = 0; i < N; i++) x[i] += a[i][7];",
    "for (k = 0; k < 50; k++) { i = N; while (i--) x[i] += a[i][7]; }",
    "memset(a, 0, sizeof a); memcpy(b, a, sizeof a);",
    "for (j = 0; j < rows(); j++) for (i = 0; i < rows(); i++) a[i][j] = 0;",
  ])("%s", async (code) => {
    const fixes = await fixesOf(code, "void", "int rows(void) { return N; }");
    expect(fixes.filter(({ transform }) => transform !== "pad").map(({ fixed }) => fixed)).toEqual([]);
  });

  test("but the plain loops inside it are", async () => {
    const nest = (outer, inner) =>
      `for (${outer} = 0; ${outer} < N; ${outer}++) for (${inner} = 0; ${inner} < N; ${inner}++)`;
    const around = (loops) => `while (error > 0.5) { ${loops} a[i][j] += b[i][j]; error /= 2; }`;
    const [best] = await fixesOf(around(nest("j", "i")));
    expect(best).toMatchObject({ safe: true, fixed: expect.stringContaining(around(nest("i", "j"))) });
  });
});

describe("no fix is safe where a limit may change", () => {
  test.each([
    [
      "a pointer to it",
      "int n = N, *q = &n; for (j = 0; j < n; j++) for (i = 0; i < n; i++) { a[i][j] = 0; *q = 9; }",
    ],
    [
      "a copy of a pointer to it",
      "int n = N, *q = &n, *r = q; for (j = 0; j < n; j++) for (i = 0; i < n; i++) { a[i][j] = 0; *r = 9; }",
    ],
    [
      "a parameter that may point to it",
      "for (j = 0; j < m; j++) for (i = 0; i < m; i++) { a[i][j] = 0; *out = 9; }",
    ],
    [
      "another name of its struct",
      "for (j = 0; j < s->n; j++) for (i = 0; i < s->n; i++) { a[i][j] = 0; t->n = 9; }",
    ],
    [
      "an array that may hold it",
      "for (j = 0; j < s->n; j++) for (i = 0; i < s->n; i++) out[i * N + j] = 9;",
    ],
    ["a function further down", "for (j = 0; j < m; j++) for (i = 0; i < m; i++) { a[i][j] = 0; shrink(); }"],
    [
      "a function of another file",
      "for (j = 0; j < m; j++) for (i = 0; i < m; i++) { a[i][j] = 0; unseen(); }",
    ],
    ["`memset`", "for (j = 0; j < s->n; j++) for (i = 0; i < s->n; i++) { a[i][j] = 0; memset(t, 0, 4); }"],
  ])("through %s", async (_, code) => {
    const fixes = await fixesOf(
      code,
      "int *out, struct size *s, struct size *t",
      "void shrink(void) { m--; }",
    );
    expect(safeOnes(fixes.filter(({ transform }) => transform !== "pad"))).toEqual([]);
  });
});
