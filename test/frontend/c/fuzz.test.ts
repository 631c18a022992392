import fc from "fast-check";
import { expect, test } from "vitest";
import { preprocess } from "../../../server/src/frontend/c/preprocess/preprocessor";
import { referencesOf, statementsIn } from "../../../server/src/program/walk";
import { optionsWith, read } from "./support";

const RUNS = { seed: 1, numRuns: 300 };
const files = { "/p/self.h": '#include "self.h"\nA', "/p/open.h": "#if 1\nF(" };

function expectInside(text, spans) {
  expect(spans.filter(({ start, end }) => !(start >= 0 && start <= end && end <= text.length))).toEqual([]);
}

function expectReadable(text) {
  const program = read(text, { files });
  const statements = program.routines.flatMap(({ body }) => statementsIn(body));
  const parts = statements.flatMap(({ syntax }) => Object.values(syntax ?? {}).filter((each) => each?.end));
  const wholes = [...program.routines, ...statements, ...statements.flatMap(referencesOf)];
  expectInside(text, [...wholes.map(({ span }) => span), ...parts, ...program.words().read]);
}

test("the preprocessor takes any run of directives, calls and marks", () => {
  const directives = [
    "define A",
    "define F(x)",
    "define G(x, ...)",
    "define",
    "undef",
    "if",
    "ifdef",
    "elif",
    "else",
    "endif",
    "include",
    "pragma",
    "",
  ];
  const words =
    `A F G x ( ( ) ) , # ## ... __VA_ARGS__ __VA_OPT__ defined __has_include _Pragma __LINE__ 1 0x 1e 09
    1.5 'a' '' '\\x' / % << - ! ? : " ' \\ /* */ // { } "self.h" "open.h" <stdio.h> 😀`.split(/\s+/);
  const piece = fc.constantFrom(...directives.map((each) => `\n#${each}`), ...words, "\n", "\\\n", "\r\n");
  const property = fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (pieces) => {
    const text = `#define F(x) x A #x\n#define G(x, ...) x ## __VA_ARGS__\n${pieces.join(" ")}`;
    expectInside(text, preprocess(text, optionsWith({ files })).tokens);
    expectReadable(text);
  });
  fc.assert(property, RUNS);
});

test("the reader takes any code that parses, whatever its types", () => {
  const filled = (forms, parts) =>
    fc
      .tuple(fc.constantFrom(...forms), fc.array(parts, { minLength: 3, maxLength: 3 }))
      .map(([form, values]) => form.replace(/\$(\d)/g, (_, at) => values[at]));
  const EXPRESSIONS = `$0[$1]|*$0|&$0|$0++|--$0|($0 + $1)|($0 - $1)|($0 < $1)|($0 != $1)|($0 && $1)|($0 = $1)|($0 += $1)
    |($0 ? $1 : $2)|($0, $1)|$0->next|$0.n|f($0)|$0($1)|memcpy($0, $1, $2)|memset($0, $1, $2)|memset($0)|strlen($0)|malloc($0)
    |sizeof($0)|(typeof($0))$1|({ $0; })|__real__ $0|(char *)$0|(double[]){ $0 }|M($0)`;
  const LOOPS = [
    "while ($0) $1; ",
    "do $0; while ($1);",
    "for ($0; $1; $2) i++;",
    "while (i < $0) { if ($1) continue; $2; i++; }",
    "for (p = a; p != $0; p++) { $1; if ($2) break; }",
    "typeof($0) v = $1; $2;",
    "__auto_type v = $0; double w[$1];",
    "switch ($0) { case $1: $2; }",
    "do { if ($0) break; $1; } while (0);",
  ];
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("i", "n", "p", "a", "s", "z", "f", "missing", "0", "1", "0.5", '"s"'),
      filled(EXPRESSIONS.split("|"), tie("expression")),
    ),
  }));
  const property = fc.property(fc.array(filled(LOOPS, expression), { maxLength: 3 }), (statements) => {
    expectReadable(`#define M(x) (x) + x\nstruct s { int n; struct s *next; } s; double a[9][9]; int n;
      int f(int i, double *p, float _Complex *z) { ${statements.join("\n")} }`);
  });
  fc.assert(property, RUNS);
});
