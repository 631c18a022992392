import { describe, expect, test } from "vitest";
import { PROGRAMS } from "./programs";
import { after, before, outcome } from "./support";

describe.each(["\n", "\r\n"])("with lines that end in %j", (newline) => {
  test.each(PROGRAMS)("%s edits %s", async (name, path, program) => {
    const marked = program.replaceAll("\n", newline);
    expect(await outcome(name, path, before(marked))).toEqual({ fixed: after(marked), conditions: [] });
  });
});

const COLUMN = "void kernel(void) { for (int i = 0; i < 512; i++) a[i][1] = i; }";
const padC = (code, declaration = "static double a[512][512];") =>
  outcome("pad", "a.c", `${declaration}\n${COLUMN}\n${code}\n`);

describe("pad in C", () => {
  test.each([
    "int size = sizeof a;",
    "int size = sizeof a[0];",
    "void f(void) { memset(a, 0, 4096); }",
    "double f(void) { return ((double *)a)[600]; }",
    "double *f(void) { return &a[0][0]; }",
    "char *f(void) { return (char *)&(a[0][0]); }",
    "double f(void) { return *(a[1] + 600); }",
    "#define BYTES sizeof a",
  ])("is refused by %s", async (code) => {
    expect((await padC(code)).refusal).toMatch(/line 3 .*can see the layout of `a`/);
  });

  test.each([
    ["#ifdef DEBUG\nvoid f(void) { dump(a); }\n#endif", undefined, /line 4/],
    ["#define JOIN(x, y) x##y\nint n = sizeof JOIN(, a);", undefined, /line 4/],
    ["void f(void) { for (int k = 0; k < 512 * 512; k++) a[0][k] = 0; }", undefined, /runs past/],
    ['#include "missing.h"', undefined, /could not be read/],
    ["", "static double a[512][512] = {1, 2};", /initialiser/],
    ["static double a[512][512];", undefined, /line 1 .*can see the layout/],
    ["void f(void) { extern double a[512][512]; }", undefined, /extern/],
    ["", "extern double a[512][512];", /extern/],
    ["", "typedef double row[512]; static row a[512];", /does not spell out/],
    ["", "static double (*a)[512];", /allocated or passed in/],
  ])("is refused by %j %j", async (code, declaration, reason) => {
    expect((await padC(code, declaration)).refusal).toMatch(reason);
  });

  test.each([
    ["", ["no other file uses `a`"]],
    ["int main(void) { kernel(); report(); }", ["no other file uses `a`"]],
    ["int main(void) { kernel(); return rand(); }", []],
  ])("of a global, with %j", async (code, conditions) => {
    expect((await padC(code, "double a[512][512];")).conditions).toEqual(conditions);
  });

  test("leaves rows alone that spread over the sets", async () => {
    expect(await padC("", "static double a[512][520];")).toEqual({ refusal: undefined });
  });

  test.each([
    ["int n = sizeof(struct pair);", /also uses the type `pair`/],
    ["void f(void) { save(&s); }", /can see the layout/],
    ["void f(void) { save(s.x); }", /can see the layout/],
  ])("of a struct is refused by %s", async (code, reason) => {
    const text = `struct pair { double x[512], y[512]; }; static struct pair s;
      void kernel(void) { for (int i = 0; i < 512; i++) s.x[i] = s.y[i]; } ${code}`;
    expect((await outcome("pad", "a.c", text)).refusal).toMatch(reason);
  });
});

describe("pad in Fortran", () => {
  const padFortran = (declaration, code, rest = "") =>
    outcome(
      "pad",
      "a.f90",
      `subroutine kernel\nreal(8) :: a(512, 4)\n${declaration}\ndo j = 1, 4\na(1, j) = j\nend do\n${code}\nend\n${rest}`,
    );

  test.each([
    ["", "print *, a"],
    ["", "n = size(a, 1)"],
    ["", "x = sum(a(:, 1))"],
    ["", "x = sum(a(2:, 1))"],
    ["", "a = a + 1"],
    ["", "call other(a)"],
    ["", "call other(a(1, 2))"],
    ["", "x = other(a(1, 2))"],
    ["", "n = loc(a(1, 2))"],
    ["equivalence (a(1, 2), x)", ""],
    ["data a / 2048 * 1d0 /", ""],
    ["namelist /all/ a", ""],
  ])("is refused by %s%s", async (declaration, code) => {
    expect((await padFortran(declaration, code)).refusal).toMatch(/can see the layout of `a`/);
  });

  test("is refused where an element starts a dummy array", async () => {
    const callee = "subroutine other(v)\nreal(8) :: v(1000)\nv(1000) = 0\nend\n";
    expect((await padFortran("", "call other(a(1, 2))", callee)).refusal).toMatch(/line 7/);
  });

  test.each(["a(2048)", "a(4, 512)", "a(512, 2), b(512, 2)", "x"])(
    "is refused by a block of %s",
    async (view) => {
      const other = `subroutine other\nimplicit real(8) (a-z)\ncommon /c/ ${view}\nend\n`;
      expect((await padFortran("common /c/ a", "", other)).refusal).toMatch(/declarations of `\/c\/` differ/);
    },
  );

  test("needs a block to be private to the file", async () => {
    expect((await padFortran("common /c/ a", "")).conditions).toEqual(["no other file uses `/c/`"]);
  });

  test("continues a line that would pass column 72", async () => {
    const declaration = `      REAL*8${" ".repeat(52)}A(512,4)`;
    const text = `      SUBROUTINE KERNEL\n${declaration}\n      DO 1 J = 1, 4\n    1 A(1,J) = J\n      END\n`;
    const { fixed } = await outcome("pad", "a.f", text);
    expect(fixed).toContain("A(512+8,\n     &   4)\n");
  });
});

describe("split-struct", () => {
  const TYPE = "typedef struct { double x, rest[7]; } body;";

  test.each([
    ["int n = sizeof(body);", /also uses the type `body`/],
    ["void f(void) { p[0] = p[1]; }", /line 3 .*can see the layout/],
    ["double *f(void) { return &p[0].x; }", /can see the layout/],
    ["void f(void) { qsort(p, 99, 64, 0); }", /can see the layout/],
    ["#define X(i) p[i].x", /line 3/],
    ["#define F x\ndouble f(void) { return p[0].F; }", /a macro uses/],
    ['#define SHOW(e) printf(#e "%f", e)\nvoid f(void) { SHOW(p[0].x); }', /line 4/],
  ])("in C is refused by %s", async (code, reason) => {
    const text = `${TYPE} static body p[99];\nvoid kernel(void) { for (int i = 0; i < 99; i++) p[i].x = i; }\n${code}\n`;
    expect((await outcome("split-struct", "a.c", text)).refusal).toMatch(reason);
  });

  test("leaves a namesake outside the array's block alone", async () => {
    const marked = `struct { int x; } p[9]; struct body { «double x; →»char rest[56]; };
void kernel(void) { {
  static struct body p[99];«→
  static double p_x[99];»
  for (int i = 0; i < 99; i++) «p[i].x→p_x[i]» = i;
} p[0].x = 1; }`;
    expect((await outcome("split-struct", "a.c", before(marked))).fixed).toBe(after(marked));
  });

  test("needs a module's type to be private to the file", async () => {
    const text = `module m\ntype body\nreal :: x, rest(15)\nend type\ncontains\nsubroutine kernel
      type(body) :: p(99)\ndo i = 1, 99\np(i)%x = i\nend do\nend subroutine\nend module\n`;
    expect((await outcome("split-struct", "a.f90", text)).conditions).toEqual([
      "no other file uses the type of `p`",
    ]);
  });

  test("gives advice on an array that is passed in", async () => {
    const text = `${TYPE} void kernel(body *p) { for (int i = 0; i < 99; i++) p[i].x = i; }`;
    expect((await outcome("split-struct", "a.c", text)).refusal).toMatch(
      /^Moving `x` out of `p` .* passed in/,
    );
  });

  test.each(["write (1) p", "p(1) = p(2)", "call other(p(1))", "n = loc(p(2)%x)"])(
    "in Fortran is refused by %s",
    async (code) => {
      const text = `subroutine kernel\ntype body\nreal :: x, rest(15)\nend type\ntype(body) :: p(99)
        do i = 1, 99\np(i)%x = i\nend do\n${code}\nend\n`;
      expect((await outcome("split-struct", "a.f90", text)).refusal).toMatch(/line 9 .*can see the layout/);
    },
  );
});
