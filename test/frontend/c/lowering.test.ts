import { describe, expect, test } from "vitest";
import { referencesOf, statementsIn } from "../../../server/src/program/walk";
import { nestsIn, read, show } from "./support";

const PRELUDE = `
#include <complex.h>
typedef double real;
typedef struct { int id; double x[3]; union { int u; float v; }; } item;
enum { ROWS = 4, COLUMNS };
const int K = 7;
double a[ROWS][COLUMNS], x[100];
double complex z[9];
item items[10];
int keys[] = { 1, [5] = 2, 3 };
void f(int n, int m, int i, int k, double *p, double *q, double **rows, item *it, double v[][9]) {`;

const bodyOf = (code) => read(`${PRELUDE}\n${code}\n}`).routines[0].body;

describe("statements", () => {
  test.each([
    ["a[i][k] += x[K];", "a[i:40<4][k:8<5] = (a[i:40<4][k:8<5] + x[7:8<100])"],
    ["v[i][k] = p[i * m + k];", "*v[i:72][k:8<9] = *p[((i * m) + k):8]"],
    ["rows[i][k] = -*(p + i);", "**rows[i:8][k:8] = (0 - *p[i:8])"],
    ["it->x[1] = items[i].v;", "*it.x@8[1:8<3] = items[i:40<10].v@32"],
    ["items[i] = *it;", "items[i:40<10] = *it"],
    ["z[i] = sqrt(0.5);", "z[i:16<9] = <sqrt <0.5>>"],
    [
      "real (*w)[m] = malloc(n * sizeof *w); w[1][2] = *p;",
      "w = allocate((n * (m * 8))); *w[1:(m * 8)][2:8<m] = *p",
    ],
    ["double w[n][m]; m++; w[1][2] = *p;", "t = m; m = (m + 1); w[1:(t * 8)<n][2:8<t] = *p"],
    ["posix_memalign((void **)&p, 64, n); free(q);", "p = allocate(n)"],
    ["*p = (real)-1; i = (n) - 1; k = (n) * (m);", "*p = real8(-1); i = (n - 1); k = (n * m)"],
    ["n = sizeof keys / sizeof(keys[0]); m = sizeof(i) * 2;", "n = 7; m = 8"],
    ["*p++ = *q++;", "*p = *q; q = &*q[1:8]; p = &*p[1:8]"],
    ["x[k++] = x[--i];", "i = (i - 1); x[k:8<100] = x[i:8<100]; k = (k + 1)"],
    ["i = k = 0;", "k = 0; i = k"],
    ["*p = *q = x[0];", "t = x[0:8<100]; *q = t; *p = t"],
    ["x[keys[i]] += *p;", "t = keys[i:4<7]; x[t:8<100] = (x[t:8<100] + *p)"],
    ["if (i++) k = 1;", "t = i; i = (i + 1); if t {k = 1} else {}"],
    ["k = i && keys[0];", "k = (i ? (keys[0:4<7] != 0) : 0)"],
    ["k = i ? m++ : 2;", "if i {t = m; m = (m + 1); t = t} else {t = 2}; k = t"],
    ["k = *p; g(&n);", "k = integer4(*p); do g(<&n n>)"],
    ['printf("%g", x[i]); exit(1);', 'io <"%g">, x[i:8<100]; stop'],
    ["{ int x = 1; k = x; } *p = x[0];", "x = 1; k = x; *p = x[0:8<100]"],
    ["struct timespec s; k = s.tv_nsec;", "k = s.tv_nsec@8"],
    ["do { k = 1; } while (0);", "k = 1"],
    [
      "switch (k) { case 1: case 2: i = 1; break; default: i = 3; break; case 4: return; }",
      "if ((k == 1) || (k == 2)) {i = 1} else {if (k == 4) {return} else {i = 3}}",
    ],
    [
      "switch (k) { case 1: i = 1; default: i = 2; }",
      "if (k == 1) {label} else {}; if 0 {label} else {}; label; label:; i = 1; label:; i = 2; label:",
    ],
  ])("%s", (code, expected) => expect(show(bodyOf(code))).toBe(expected));
});

test("a parameter's variable length is captured only if its variable changes", () => {
  const lowered = (code) =>
    show(read(`void f(int m, double v[][m]) { ${code} v[1][2] = 0.5; }`).routines[0].body);
  expect(lowered("")).toBe("*v[1:(m * 8)][2:8<m] = <0.5>");
  expect(lowered("m = 3;")).toBe("t = m; m = 3; *v[1:(t * 8)][2:8<t] = <0.5>");
});

describe("loops", () => {
  test.each([
    ["i = 0; i < n; i++", "for i 0..(n - 1) add 1 {}"],
    ["i = n; 0 <= i; i = i - 2", "for i n..0 add -2 {}"],
    ["i = n; i > m; i -= k", "for i n..(m + 1) add (0 - k) {}"],
    ["i = n; i != 0; --i", "for i n..1 add -1 {}"],
    ["i = 1; n >= i; i *= 2", "for i 1..n multiply 2 {}"],
    ["i = n; i > 0; i >>= 2", "for i n..1 divide 4 {}"],
    ["i = 0; i + 1 < n; i += 2", "for i 0..((n - 1) - 1) add 2 {}"],
    ["i = 0; i <= n && i <= m; i++", "for i 0..(n min m) add 1 {}"],
    ["i = 0; k > 1 && i <= m; i++", "if (k > 1) {for i 0..m add 1 {}} else {i = 0}"],
    ["i = 0, k = n; i <= n; i++, k--", "k = n; for i 0..n add 1 {k = (k - 1)}"],
    ["i = 2, k = i; i <= n; i++", "i = 2; k = i; for i i..n add 1 {}"],
    ["; i <= n; i++", "for i i..n add 1 {}"],
  ])("for (%s)", (header, expected) => expect(show(bodyOf(`for (${header});`))).toBe(expected));

  test.each([
    ["for (i = 0; i < n; i--);", "moves away"],
    ["for (i = 0; i < n; i += 0);", "does not move"],
    ["for (size_t u = n; u >= 0; u--);", "never falls below 0"],
    ["for (; rows; rows = *rows);", "follows the links `*rows`"],
    ["while (rows) { double **next = rows[1]; rows = next; }", "follows the links `rows[1]`"],
  ])("%s is not counted", (code, reason) => {
    expect(nestsIn(bodyOf(code))).toMatchObject([
      { kind: "unsupported", reason: expect.stringContaining(reason) },
    ]);
  });
});

describe("spans", () => {
  const shown = (text, span) => (span.indirect ? "~" : "") + text.slice(span.start, span.end);
  function syntaxOf(code, macros = "") {
    const text = `${macros}\nvoid f(int n, int i, int k) { ${code} }`;
    const { syntax } = nestsIn(read(text).routines[0].body)[0];
    return Object.fromEntries(
      Object.entries(syntax).map(([key, at]) => [key, at.end ? shown(text, at) : at]),
    );
  }

  test("every part of a header", () => {
    expect(
      syntaxOf("for (long j = LOW; TWICE(n) > j; j += 2) { }", "#define LOW 1\n#define TWICE(x) (x + x)"),
    ).toEqual({
      kind: "written",
      header: "for (long j = LOW; TWICE(n) > j; j += 2)",
      control: "long j = LOW; TWICE(n) > j; j += 2",
      first: "LOW",
      limit: "TWICE(n)",
      comparison: "<",
      step: "j += 2",
      declaredType: "long",
      body: "{ }",
    });
  });

  test.each(["i = 0; i + 1 < n; i++", "i = 0, k = 0; i < n; i++", "i = 0; i < n; i++, k++", "; i < n; i++"])(
    "for (%s) cannot be rewritten",
    (control) => {
      expect(syntaxOf(`for (${control});`)).toMatchObject({
        control: `~${control}`,
        limit: expect.stringMatching(/^~/),
      });
    },
  );

  test("a loop from a macro can be edited only in its arguments", () => {
    const syntax = syntaxOf("EACH(i, n - 1);", "#define EACH(i, n) for (i = 0; i < n; i++)");
    expect(syntax).toMatchObject({
      header: "EACH(i, n - 1)",
      control: "~EACH(i, n - 1)",
      first: "~EACH(i, n - 1)",
      limit: "n - 1",
    });
  });

  test("references through macros, after a splice and a character outside the BMP", () => {
    const text = `#define A(i) (a[2 * i])\n#define SUM(x) x + a[0]\n#define VIA(x) SUM(x)
      void f(double *a) { /* 😀 */ A(1) = VIA(a[ \\\n 3]); }`;
    const references = statementsIn(read(text).routines[0].body).flatMap(referencesOf);
    expect(references.map(({ span }) => shown(text, span))).toEqual([
      "a[ \\\n 3]",
      "~VIA(a[ \\\n 3])",
      "A(1)",
    ]);
    expect(references.map(({ text }) => text)).toEqual(["a[ 3]", "a[0]", "A(1)"]);
  });
});

test("constants keep their names, and pragmas stay with their loop", () => {
  const [loop] = read(`#define N (4 * 25)\nenum { LOW = 2 }; const int STEP = 3;
    void f(void) {\n#pragma omp parallel \\\n for\n for (int i = LOW; i <= N; i += STEP)
      _Pragma("omp simd") for (int j = 0; j < 2; j++); }`).routines[0].body;
  expect([loop.first, loop.last, loop.step]).toMatchObject([
    { value: 2, name: "LOW" },
    { value: 100, name: "N" },
    { value: 3, name: "STEP" },
  ]);
  expect([loop, loop.body[0]].map(({ directives }) => directives[0].text)).toEqual([
    "omp parallel for",
    "omp simd",
  ]);
});

test("linkage, qualifiers and old-style definitions", () => {
  const { routines, globals } = read(`extern double a[]; double a[8]; static volatile int n = 5;
    static void hidden(double *restrict p, double q[restrict 4]) {} static void taken(void) {}
    old(k, p) double *p; { p[k] = 0; }
    main() { atexit(taken); scanf("%d", &n); }`);
  expect(globals).toMatchObject([
    { name: "a", storage: "global", bytes: { value: 64 } },
    { name: "n", storage: "static", volatile: true, aliased: true, initial: { value: 5 } },
  ]);
  expect(routines.map(({ name, exposed }) => `${name} ${exposed}`)).toEqual([
    "hidden false",
    "taken true",
    "old true",
    "main true",
  ]);
  expect(routines[0].parameters).toMatchObject([{ restrict: true }, { restrict: true }]);
  expect(show(routines[2].body)).toBe("*p[k:8] = real8(0)");
  expect(routines[3]).toMatchObject({
    entry: true,
    body: [{ kind: "evaluate" }, { clobbers: [globals[1]] }],
  });
});
