import { describe, expect, test } from "vitest";
import { accessesOf, assumptionsOf, bind, trace, traceOf } from "./support";

const CLEAR = "void kernel(int n, double *a) { for (int i = 0; i < n; i++) a[i] = 0; }\n";
const THREE = ["a+0!", "a+8!", "a+16!"];

describe("finds sizes", () => {
  test.each([
    ["through callers", `${CLEAR} void mid(int m) { kernel(m + 1, malloc(80)); } int main() { mid(2); }`],
    [
      "from a function's result",
      `${CLEAR} int half(int n) { return n / 2; } void top(double *p) { kernel(half(7), p); }`,
    ],
    ...["{ 3, malloc(80) }", "{ .cells = malloc(80), .n = 3 }"].map((list) => [
      `from a struct that starts as ${list}`,
      `${CLEAR} struct row { int n; double *cells; int spare; }; int main() { struct row r = ${list}; kernel(r.n, r.cells); }`,
    ]),
    [
      "past an early return",
      `${CLEAR} int main(int c) { if (c < 2) return 1; int n = 3; kernel(n, malloc(80)); }`,
    ],
    [
      "in a loop of the caller",
      `${CLEAR} double a[9]; int main() { for (int t = 0; t < 5; t++) kernel(3, a); }`,
    ],
    [
      "past code that cannot be read",
      `${CLEAR} double a[9]; int main() { int n = 3; __asm__("nop"); kernel(n, a); }`,
    ],
    [
      "through a pointer",
      `${CLEAR} double a[9]; void get(int *n) { *n = 3; } int main() { int n; get(&n); kernel(n, a); }`,
    ],
    [
      "through a pointer that replaces a value",
      `${CLEAR} double a[9]; void grow(int *n) { *n += 1; } int main() { int n = 2; grow(&n); kernel(n, a); }`,
    ],
    [
      "behind a pointer that is only read",
      `${CLEAR} double a[9]; void pass(int *n) { kernel(*n, a); } int main() { int n = 3; pass(&n); }`,
    ],
    [
      "in globals that an earlier call set",
      `int n; double *a; void init(int m) { n = m; a = malloc(8 * m); }
       void kernel(void) { for (int i = 0; i < n; i++) a[i] = 0; } int main() { init(3); kernel(); n = 9; }`,
    ],
    [
      "in an initialiser",
      "int n = 3; double a[9]; void kernel(void) { for (int i = 0; i < n; i++) a[i] = 0; }",
    ],
    [
      "in the fields of a struct",
      `struct v { int n; double *data; };
       struct v *make(int n) { struct v *p = malloc(sizeof *p); if (!p) return 0; p->n = n; p->data = malloc(8 * n); return p; }
       void kernel(struct v *m) { double *a = m->data; for (int i = 0; i < m->n; i++) a[i] = 0; }
       int main() { struct v *x = make(3), *y = make(5); kernel(x); }`,
    ],
  ])("%s", async (_, text) => {
    const kernel = await bind(text);
    expect(trace(kernel)).toEqual(THREE);
    expect(assumptionsOf(kernel)).toEqual([]);
  });

  test.each(["configure(&n);", "int *p = &n; *p = 5;"])("but only assumes one after %s", async (code) => {
    const kernel = await bind(`${CLEAR} double a[9]; int main() { int n = 3; ${code} kernel(n, a); }`);
    expect(trace(kernel)).toEqual(THREE);
    expect(assumptionsOf(kernel)).toEqual([expect.stringContaining("`n` is assumed to be 3")]);
  });

  test("from a Fortran routine that sets its argument", async () => {
    const text = `subroutine pick(n)\n n = 3\n end\n subroutine kernel(a, n)\n real(8) a(n)\n a = 0\n end
      program p\n real(8) a(9)\n call pick(n)\n call kernel(a, n)\n end\n`;
    expect(trace(await bind(text, { language: "fortran-free" }))).toEqual(THREE);
  });

  test("at the largest call, and says so", async () => {
    const kernel = await bind(
      `${CLEAR} double a[9]; int main() { kernel(1, a);\n kernel(3, a);\n kernel(2, a); }`,
    );
    expect(trace(kernel)).toEqual(THREE);
    expect(assumptionsOf(kernel)).toEqual([expect.stringContaining("line 3")]);
  });

  test("in spite of recursion and of calls that fan out", async () => {
    const levels = Array.from({ length: 30 }, (_, at) => `void f${at + 1}(int n) { f${at}(n); f${at}(n); }`);
    const text = `${CLEAR} double a[9]; void f0(int n) { kernel(n, a); f0(n); } ${levels.join("\n")} int main() { f30(3); }`;
    expect(trace(await bind(text))).toEqual(THREE);
  });

  test.each(["n", "N"])("from the user, as %s", async (name) => {
    const kernel = await bind(`${CLEAR} int main() { kernel(50, malloc(400)); }`, { assume: { [name]: 3 } });
    expect(trace(kernel)).toEqual(THREE);
    expect(assumptionsOf(kernel)).toEqual([]);
  });
});

describe("regions", () => {
  const COPY = "void kernel(double *to, double *from) { for (int i = 0; i < 1; i++) to[i] = from[i]; }";

  test("pointers into one array share one", async () => {
    const kernel = await bind(`${COPY} double grid[9]; int main() { kernel(grid, grid + 2); }`);
    expect(kernel.regions).toEqual([{ name: "grid", origin: "static", bytes: 72 }]);
    expect(trace(kernel)).toEqual(["grid+16", "grid+0!"]);
  });

  test("each call of a wrapper allocates its own", async () => {
    const kernel = await bind(
      `${COPY} double *get(int n) { return malloc(8 * n); } int main() { kernel(get(2), get(3)); }`,
    );
    expect(kernel.regions.map(({ origin, bytes }) => [origin, bytes])).toEqual([
      ["heap", 16],
      ["heap", 24],
    ]);
  });

  test("unknown pointers get one each, in order", async () => {
    const kernel = await bind(COPY);
    expect(kernel.regions).toEqual([
      { name: "to", origin: "unknown" },
      { name: "from", origin: "unknown" },
    ]);
    expect(assumptionsOf(kernel)).toEqual([]);
  });

  test("allocated rows follow each other", async () => {
    const kernel = await bind(`
      void kernel(double **m) { for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++) m[i][j] = 0; }
      int main() { double **m = malloc(16); for (int i = 0; i < 2; i++) m[i] = malloc(40); kernel(m); }`);
    const rows = (read, write) => {
      for (let i = 0; i < 2; i++) {
        for (let j = 0; j < 2; j++) {
          read("m", i);
          write("m", 5 * i + j);
        }
      }
    };
    expect(trace(kernel)).toEqual(traceOf(rows));
    expect(kernel.regions).toHaveLength(2);
    expect(assumptionsOf(kernel)).toEqual(["The rows of `m` are assumed to follow each other, 40 B apart."]);
  });
});

describe("defaults", () => {
  const loops = (...bounds) =>
    bounds
      .map((bound, at) => `for (int ${"ijk"[at]} = 0; ${"ijk"[at]} < ${bound}; ${"ijk"[at]}++)`)
      .join(" ");
  const valuesOf = (kernel) =>
    Object.fromEntries(
      assumptionsOf(kernel).map(
        (each) => /^`(.+)` is assumed to be (\d+)\.$/.exec(each)?.slice(1) ?? [each, ""],
      ),
    );

  test.each([
    [`${loops("n")} a[i] = 0;`, { n: "1000" }],
    [`${loops("n", "n", "m")} a[k] = 0;`, { n: "100", m: "100" }],
    [`${loops("n")} a[i * s] = 0;`, { n: "1000", s: "1" }],
    [`int at = 0; if (s < 0) at = (1 - n) * s; ${loops("n")} { a[at] = 0; at += s; }`, { n: "1000", s: "1" }],
    ["for (int i = m; i < n; i += s) a[i] = 0;", { m: "0", n: "1000", s: "1" }],
    [`${loops("n", "300")} a[i * s + j] = 0;`, { n: "1000", s: "300" }],
    [`double t[50][70]; ${loops("n", "m")} t[i][j + 1] = 0;`, { n: "50", m: "69" }],
    [`int size = 500; if (m > 1) size = atoi("7"); ${loops("size")} a[i] = 0;`, { size: "500" }],
  ])("%s", async (body, expected) => {
    expect(valuesOf(await bind(`void kernel(int n, int m, int s, double *a) { ${body} }`))).toEqual(expected);
  });

  test("a Fortran leading dimension clears its column, and a start is 1", async () => {
    const text = `subroutine kernel(a, lda, k, n)\n real(8) a(lda, *)\n do j = 1, n\n do i = k, 250\n a(i, j) = 0\n end do\n end do\n end\n`;
    const values = valuesOf(await bind(text, { language: "fortran-free" }));
    expect(values).toMatchObject({ k: "1", n: "1000" });
    expect(Number(values.lda)).toBeGreaterThanOrEqual(250);
  });

  test("an assumed-shape array with no caller is contiguous", async () => {
    const text = "subroutine kernel(a)\n real(8) a(:, :)\n a = 0\n end\n";
    const [access] = accessesOf((await bind(text, { language: "fortran-free" })).nests[0].body);
    expect(access.offset).toMatchObject({ constant: 0, coefficients: [8000, 8] });
  });

  test("only a stride that rests on one is marked", async () => {
    const kernel = await bind(`void kernel(int n, double *a) { ${loops("n", "n")} a[i * n + j] = a[j]; }`);
    expect(accessesOf(kernel.nests[0].body).map((each) => each.assumedStride)).toEqual([false, true]);
  });

  test("rows of unknown length are as long as they are walked", async () => {
    const kernel = await bind(`void kernel(double **a) { ${loops("9", "30")} a[i][j] = 0; }`);
    expect(accessesOf(kernel.nests[0].body)[1].offset.coefficients).toEqual([240, 8]);
  });

  test("an unknown flag takes the arm that does more", async () => {
    const kernel = await bind(`void kernel(int flag, double *a) { ${loops("3")} if (flag) a[i] = 0; }`);
    expect(trace(kernel)).toEqual(THREE);
    expect(assumptionsOf(kernel)).toEqual(["The condition on line 1 is assumed to be true."]);
  });
});
