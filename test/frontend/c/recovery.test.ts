import fc from "fast-check";
import { expect, test } from "vitest";
import { statementsIn } from "../../../server/src/program/walk";
import { nestsIn, read, show } from "./support";

const MIDDLE = `for (i = 0; i < n; i++) {
    for (j = 0; j < n; j++) {
      a[j][i] = (b[i] + 2) * b[j];
    }
  }`;

const around = (middle, declarations = "int i, j;") => `double a[50][50], b[50];
void f(int n) {
  ${declarations}
  for (i = 0; i < n; i++) b[i] = 1;
  ${middle}
  for (j = 0; j < n; j++) {
    b[j] = 3;
  }
}
void g(int n) {
  for (int k = 0; k < n; k++) b[k] = 4;
}
`;

const nestsOf = (text, options?) => read(text, options).routines.flatMap(({ body }) => nestsIn(body));
const reasonsOf = (text, options?) =>
  nestsOf(text, options).map(
    (nest) => statementsIn([nest]).find(({ kind }) => kind === "unsupported")?.reason,
  );
const [first, , third, fourth] = nestsOf(around(MIDDLE)).map(show);

test.each([...MIDDLE.matchAll(/[;(){}[\]]/g)].map(({ 0: mark, index }) => [mark, index]))(
  "a missing %s at %i costs only its nest",
  (_, at) => {
    const text = around(MIDDLE.slice(0, at) + MIDDLE.slice(at + 1));
    expect(nestsOf(text).map(show)).toEqual([first, "unsupported {}", third, fourth]);
    expect(reasonsOf(text)[1]).toMatch(/^line [5-9] has a syntax error$/);
  },
);

test.each([
  "int i, j",
  "int i, j, ;",
  "int i, j = ;",
  "int i, j; b[",
  "int i, j; if (n >",
  "int i, j; /* note",
  'int i, j; puts("a',
])("the nests after `%s` survive", (declarations) =>
  expect(reasonsOf(around(MIDDLE, declarations))).toEqual(Array(4).fill(undefined)),
);

test.each([
  ["b[50];", "b[50]"],
  ["f(int n)", "f(int n"],
  ["f(int n) {", "f(int n)"],
  ["}\nvoid g", "void g"],
])("the nests survive when `%s` becomes `%s`", (whole, broken) => {
  expect(reasonsOf(around(MIDDLE).replace(whole, broken))).toEqual(Array(4).fill(undefined));
});

test("a missing header costs the nests that need it", () => {
  const text = `#include <stdio.h>\n#include "grid.h"\nvoid f(cell *c, double *x) {
    for (int i = 0; i < N; i++) x[i] = 0;
    for (int i = 0; i < N; i++) c[i].v = 0;
    for (int i = 0; i < N; i++) grid[i] = 0; }`;
  expect(reasonsOf(text)).toEqual([
    undefined,
    "the type `cell` is not declared, and the header `grid.h` was not found",
    "`grid` is not declared, and the header `grid.h` was not found",
  ]);
});

test("limits give a reason", () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} + M${n}\n`).join("");
  const nest = (value) => `for (i = 0; i < n; i++) b[i] = ${value};`;
  const only = (pattern) => [undefined, expect.stringMatching(pattern), undefined, undefined];
  expect(reasonsOf(doubling + around(nest("M40")))).toEqual(only(/`M40` expands past the limit/));
  expect(reasonsOf("#define F(x) x\n" + around(nest("F(1")))).toEqual(only(/`F` lacks its closing/));
  expect(reasonsOf(around(nest(`${"(".repeat(5000)}1${")".repeat(5000)}`)))).toEqual(
    only(/nested more than/),
  );
  expect(reasonsOf(around(nest(`${"({ __auto_type v = ".repeat(40)}1${"; v; })".repeat(40)}`)))).toEqual(
    only(/statement expressions are nested more than 10/),
  );
  expect(reasonsOf(around("for (i = ;\n  ".repeat(400))).slice(-2)).toEqual([
    expect.stringMatching(/too many syntax errors/),
    undefined,
  ]);
  const files = { "/p/loop.h": '#include "loop.h"\n#include "loop.h"' };
  expect(reasonsOf('#include "loop.h"\n' + around(nest("c[i]")), { files })).toEqual(
    only(/`loop.h` is included more/),
  );
});

test("mangled text never throws, and its spans stay in the file", () => {
  const pieces = [
    ..."{}()[];,*&=:?#\"'\\\n",
    "/*",
    "for",
    "else",
    "do",
    "case 1:",
    "switch (n)",
    "struct",
    "typedef",
    "sizeof",
    "M(",
    "##",
    "int ",
    "\n#if ",
    "\n#define ",
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom("", ...pieces));
  const property = fc.property(fc.array(edit, { maxLength: 5 }), (edits) => {
    let text = "#define M(x) x ## 1 + #x\nstruct s { int a : 2; } v = { 1 };\n" + around(MIDDLE);
    for (const [at, length, piece] of edits) {
      text = text.slice(0, at % text.length) + piece + text.slice((at % text.length) + length);
    }
    const spans = read(text).routines.flatMap(({ body }) => statementsIn(body).map(({ span }) => span));
    return spans.every(({ start, end }) => start >= 0 && start <= end && end <= text.length);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
