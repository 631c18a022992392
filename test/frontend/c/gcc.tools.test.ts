import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { tokenize } from "../../../server/src/frontend/c/preprocess/lexer";
import { preprocess } from "../../../server/src/frontend/c/preprocess/preprocessor";
import { constantValue } from "../../../server/src/program/arithmetic";
import { read } from "./support";

const folder = mkdtempSync(join(tmpdir(), "stridewise-c-"));
afterAll(() => rmSync(folder, { recursive: true }));

mkdirSync(join(folder, "lib"));
writeFileSync(join(folder, "once.h"), "#pragma once\nonce __LINE__\n");
writeFileSync(join(folder, "lib", "outer.h"), '#include "inner.h"\nouter\n');
writeFileSync(join(folder, "lib", "inner.h"), "#ifndef INNER\n#define INNER 3\ninner\n#endif\n");

test.each(
  Object.entries({
    includes: `#include "once.h"\n#include "once.h"\n#define H <outer.h>\n#include H\n#include <inner.h>\nINNER GIVEN FLAG`,
    recursion: `#define a a b\n#define b a c\n#define f(x) x * g\n#define g(x) f(x)\n#define id(x) x\na b f(2)(9) id(id)(1) id(a) f\n(3) f + id(id(a))`,
    deferral: `#define E\n#define D(m) m E\n#define X(...) __VA_ARGS__\n#define A() 1\n#define O (\nD(A)() X(D(A)()) X(A O ))`,
    strings: `#define S(x) #x\n#define T(x) S(x)\n#define N 4\nS(N) T(N) S( a  +\n b ) S("q\\n" '"') S() T(-N) T(a N) T(__LINE__)`,
    pasting: `#define P(a, b) a ## b\n#define Q(a, b, c) [a ## b ## c]\n#define xy 7\n#define x 1\nP(x, y) P(, x) P(x, ) P(,) P(<, <=) P(1 2, 3 4) Q(,,) Q(a,,c) Q(,b,) P(1., e5)`,
    variadics: `#define V(f, ...) p(f, ## __VA_ARGS__)\n#define W(r...) w(r) #r\n#define O(a, ...) a __VA_OPT__(: __VA_ARGS__)\nV(1) V(1, 2, (3, 4)) W() W(1,2) O(1) O(1, 2, 3)`,
    conditions: `#if defined GIVEN && GIVEN * 2 == 10 && !defined(NO)\na\n#else\nb\n#endif\n#if -1 < 0u\nc\n#elif 1 ? 'a' == 97 : 1 / 0\nd\n#if 0\n#bad it's\n#else\ne\n#endif\n#else\nf\n#endif\n#undef FLAG\n#ifdef FLAG\ng\n#endif\n#if (1 << 40) / 010 % 7 == 2 && __has_include("once.h") && -7 / 2 == -3\nh\n#endif`,
    splices: `#def\\\nine L(a, \\\r\n b) a /* c\n */ b // d\\\n e\nL(1, 2) sp\\\nlit "/* kept */" 1e+5 a+++b __LINE__`,
  }),
)("the preprocessor agrees with gcc on %s", (name, text) => {
  const path = join(folder, `${name}.c`);
  const lib = join(folder, "lib");
  writeFileSync(path, `${text}\n`);
  const expected = execFileSync("gcc", ["-E", "-P", "-w", "-I", lib, "-DGIVEN=5", "-DFLAG", path], {
    encoding: "utf8",
  });
  const readFile = (file) => (existsSync(file) ? readFileSync(file, "utf8") : undefined);
  const { tokens } = preprocess(text, {
    path,
    language: "c",
    includePaths: [lib],
    defines: ["GIVEN=5", "FLAG"],
    readFile,
  });
  expect(tokens.map(({ text }) => text)).toEqual(tokenize(expected).map(({ text }) => text));
});

const MEMBERS = [
  "char a; double b; short m;",
  "char a; long double m; char c;",
  "char a[3]; float _Complex m; _Bool c;",
  "short a; struct { char c; int64_t d; } m[2]; char e;",
  "char a; union { int m; char c[13]; }; size_t d;",
  "int a; void (*f)(int); double (*p)[7]; enum kind m;",
  "int a; double m[];",
  "unsigned a : 3, b : 30; char c : 2; int : 0; char m;",
  "char a; long b : 40; short c : 9; char m;",
  "char a; int m __attribute__((aligned(32))); char c;",
  "char a; _Alignas(16) char m; char c;",
  "char a; long m __attribute__((packed)); uint16_t c;",
];

test("sizes and offsets agree with gcc", () => {
  const forms = MEMBERS.flatMap((members) => [
    (name) => `typedef struct { ${members} } ${name};`,
    (name) => `typedef struct __attribute__((packed)) { ${members} } ${name};`,
    (name) => `typedef struct { ${members} } __attribute__((aligned(64))) ${name};`,
    (name) => `#pragma pack(push, 2)\ntypedef struct { ${members} } ${name};\n#pragma pack(pop)`,
    (name) => `typedef union { ${members.replace("[]", "[2]")} } ${name};`,
  ]);
  const queries = forms.flatMap((_, n) => [`sizeof(T${n})`, `offsetof(T${n}, m)`, `_Alignof(T${n})`]);
  const text = `#include <stddef.h>\n#include <stdint.h>\n#include <stdio.h>
enum kind { ONE };
${forms.map((form, n) => form(`T${n}`)).join("\n")}
int main(void) { ${queries.map((query) => `printf("%zu ", ${query});`).join("\n")} }`;
  const program = join(folder, "layout");
  execFileSync("gcc", ["-w", "-x", "c", "-o", program, "-"], { input: text });
  const expected = execFileSync(program, { encoding: "utf8" }).trim().split(" ");
  const found = read(text).routines[0].body.map(({ values, reason }) => reason ?? constantValue(values[1]));
  const labelled = (values) => values.map((value, at) => `${queries[at]} ${value}`);
  expect(labelled(found)).toEqual(labelled(expected));
});
