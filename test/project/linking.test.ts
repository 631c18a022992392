import { describe, expect, test } from "vitest";
import { CACHE, SIZED_BY_ARGUMENT } from "../cli/fixtures";
import { firstNest, found, report } from "./support";

const mainWith = (body) => `#include <stdlib.h>\nvoid fill(int, double *);\nint main(void) {\n${body}\n}\n`;
const calling = (n) => mainWith(`fill(${n}, malloc(${n} * 8));`);
const ASSUMED = { assumptions: [expect.stringContaining("`n` is assumed")] };
const nestOf = (files) => firstNest({ "a.c": SIZED_BY_ARGUMENT, ...files }, "a.c");

describe("C sizes come", () => {
  test("through a chain of files, past a static namesake", () => {
    const files = {
      "main.c": "static int size(void) { return 21; }\nint main(void) { drive(size()); }",
      "drive.c":
        "static int size(int n) { return 2 * n; }\ndouble x[99];\nvoid drive(int n) { fill(size(n), x); }",
    };
    expect(nestOf(files)).toMatchObject(found(42));
  });

  test("from a global that another file initialises or sets", () => {
    const kernel = "extern int n;\nvoid fill(double *a) {\n for (int i = 0; i < n; i++) a[i] = 1;\n}";
    expect(nestOf({ "a.c": kernel, "n.c": "int n = 42;" })).toMatchObject(found(42));
    const main = "int n = 7; double x[99];\nint main(void) { setup(); fill(x); }";
    const setup = "extern int n;\nvoid setup(void) { n = 42; }";
    expect(nestOf({ "a.c": kernel, "main.c": main, "setup.c": setup })).toMatchObject(found(42));
  });

  test("from a record that a third file allocates", () => {
    const files = {
      "grid.h": "typedef struct { int n; double *v; } Grid;\nGrid *make(int n);\nvoid fill(Grid *g);",
      "a.c": '#include "grid.h"\nvoid fill(Grid *g) {\n for (int i = 0; i < g->n; i++) g->v[i] = 1;\n}',
      "grid.c": `#include <stdlib.h>\n#include "grid.h"
        Grid *make(int n) { Grid *g = malloc(sizeof *g); g->n = n; g->v = malloc(8 * n); return g; }`,
      "main.c": '#include "grid.h"\nint main(void) { fill(make(42)); }',
    };
    expect(nestOf(files).assumptions).toEqual([]);
    expect(nestOf(files).references.find(({ text }) => text === "g->v[i]").accesses).toBe(42);
  });

  test("from the largest of two programs, which is named", () => {
    expect(nestOf({ "bench.c": calling(420), "test.c": calling(4) })).toMatchObject({
      accesses: 420,
      assumptions: [expect.stringContaining("from bench.c")],
    });
  });
});

describe("Fortran sizes come", () => {
  test("from COMMON", () => {
    const block = "      COMMON /GRID/ N, A(99)\n";
    const files = {
      "a.f": `      SUBROUTINE FILL\n${block}      DO 10 I = 1, N\n   10 A(I) = 1\n      END\n`,
      "main.f": `      program p\n${block.toLowerCase()}      call setup\n      call fill\n      end\n`,
      "setup.f": `      subroutine setup\n${block}      n = 42\n      end\n`,
    };
    expect(firstNest(files, "a.f")).toMatchObject(found(42));
  });

  test.each([
    ["an allocation in a module", "", "real, allocatable :: a(:)", "", ""],
    ["an assumed-shape argument", "(a)", "", "real :: a(:)", "real, allocatable :: a(:)"],
  ])("from %s", (_, list, inModule, inRoutine, inProgram) => {
    const files = {
      "a.f90": `module m\n${inModule}\ncontains\nsubroutine fill${list}\n${inRoutine}\na = 1\nend subroutine\nend\n`,
      "main.f90": `program p\nuse m\n${inProgram}\nallocate(a(42))\ncall fill${list}\nend\n`,
    };
    expect(firstNest(files, "a.f90")).toMatchObject(found(42));
  });
});

describe("sizes stay assumed", () => {
  test("when the caller does not know them either", () => {
    expect(nestOf({ "b.c": "void outer(int m, double *x) { fill(m / 3, x); }" })).toEqual(nestOf({}));
  });

  test("in a routine with many callers", () => {
    const files = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`p${n}.c`, calling(n)]));
    expect(nestOf(files)).toMatchObject(ASSUMED);
  });

  test("when the caller has a nearer routine of that name", () => {
    expect(nestOf({ "other/a.c": SIZED_BY_ARGUMENT, "other/main.c": calling(42) })).toMatchObject(ASSUMED);
  });
});

test("a caller's separate arrays do not make a fix safe, as others may overlap", () => {
  const files = {
    "a.c": `void copy(int n, double a[n][n], double b[n][n]) {
      for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
          a[i][j] = b[i][j];
    }`,
    "main.c": "double x[900][900], y[900][900];\nint main(void) { copy(900, x, y); }",
  };
  const [{ nests, diagnostics }] = report(files, "a.c", "--cache", CACHE).files;
  expect(nests[0]).toMatchObject(found(2 * 900 * 900));
  expect(diagnostics[0].fixes[0]).toMatchObject({ transform: "interchange", safe: false });
});
