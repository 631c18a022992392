import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { analyze, parseCache } from "../../server/src/analysis";
import { readerFor } from "../../server/src/frontend";
import { quickFixes } from "../../server/src/lsp/actions";
import { applyEdits } from "../../server/src/program/span";
import { assumptionsOf, bind, elementsOf, trace } from "./support";

const machine = parseCache("L1=4K:4:64");
const check = (text, path = "a.c") => analyze({ path, text }, { machine });
const fill = (name, inside = "") =>
  `void ${name}(double *a, int n) {${inside}\n for (int i = 0; i < n; i++) a[i] = 0; }\n`;
const fortran = (comment) =>
  `      SUBROUTINE KERNEL(A, N)\n      REAL*8 A(*)\n${comment}\n      DO I = 1, N\n        A(I) = 0\n      END DO\n      END\n`;

describe("a size", () => {
  test.each([
    ["before the routine", `// stridewise: n=7\n${fill("kernel")}`, 7],
    ["inside it", fill("kernel", "/* stridewise: n = 7 -- a remark */"), 7],
    ["in a long comment", `/**\n * Fills.\n * stridewise: n=7\n */\n${fill("kernel")}`, 7],
    ["at the top", `// stridewise: n=7\n\n${fill("other")}${fill("kernel")}`, 7],
    ["at the top, and nearer", `// stridewise: n=7\n\n${fill("kernel", "// stridewise: n=5")}`, 5],
    ["before another routine", `// stridewise: n=7\n${fill("other")}${fill("kernel")}`, 1000],
    ["in a string", `char *s = "// stridewise: n=7";\n${fill("kernel")}`, 1000],
    ["against a call", `${fill("kernel", "// stridewise: n=7")}double b[9]; int main() { kernel(b, 3); }`, 7],
    [
      "against a global",
      "int n; double a[9]; void kernel() { // stridewise: n=7\n for (int i = 0; i < n; i++) a[i] = 0; } int main() { n = 3; kernel(); }",
      7,
    ],
    [
      "in a record",
      "struct v { int n; double *a; }; void kernel(struct v *v) { // stridewise: v->n=7\n double *a = v->a; for (int i = 0; i < v->n; i++) a[i] = 0; }",
      7,
    ],
  ])("%s", async (_, text, count) => {
    expect(trace(await bind(text)).filter((access) => access.endsWith("!"))).toHaveLength(count);
  });

  test.each([
    ["fortran-free", "  ! stridewise: n=7"],
    ["fortran-fixed", "C STRIDEWISE: N=7"],
    ["fortran-fixed", `${"*  stridewise: n=7".padEnd(72)}KER00030`],
  ])("in %s: %s", async (language, comment) => {
    expect(trace(await bind(fortran(comment), { language }))).toHaveLength(7);
  });

  test("yields to the options", async () => {
    expect(trace(await bind(fill("kernel", "// stridewise: n=7"), { assume: { n: 2 } }))).toHaveLength(2);
  });
});

const annotated = (comment, body) =>
  bind(
    `double a[4000], b[4000]; int c[4000];\nvoid kernel(void) { int k = 0;\n// stridewise: ${comment}\n${body} }`,
  );

test("an index array behaves as it is said to", async () => {
  const gather = "for (int i = 0; i < 4000; i++) a[c[i]] = 0;";
  const sequential = await annotated("c=sequential", gather);
  expect(elementsOf(sequential, "a").every((element, at) => element === at)).toBe(true);
  const banded = await annotated("c=within(64)", gather);
  const distances = elementsOf(banded, "a").map((element, at) => Math.abs(element - at));
  expect(Math.max(...distances)).toBeGreaterThan(32);
  expect(Math.max(...distances)).toBeLessThanOrEqual(64);
  const rows = await annotated(
    "c=step(3)",
    "for (int i = 0; i < 2; i++) for (int j = c[i]; j < c[i + 1]; j++) a[j] = 0;",
  );
  expect(elementsOf(rows, "a")).toEqual([0, 1, 2, 3, 4, 5]);
  expect([sequential, banded, rows].flatMap(assumptionsOf)).toEqual([]);
});

test("a size can be given for a bound that changes with data", async () => {
  const body = "for (int i = 0; i < 2; i++) { k = k * k + 3; for (int j = 0; j < k; j++) a[j] = 0; }";
  expect(assumptionsOf(await annotated("ignore all", body))).toEqual([
    expect.stringMatching(/^`k` is assumed to be/),
  ]);
  expect(assumptionsOf(await annotated("k=3", body))).toEqual([]);
});

test("a branch is taken as often as it is said to be, and a counter follows", async () => {
  const kernel = await annotated("taken=10%", "for (int i = 0; i < 4000; i++) if (a[i] > 0) b[k++] = 0;");
  const written = elementsOf(kernel, "b");
  // 400 on average, with a standard deviation of 19.
  expect(Math.abs(written.length - 400)).toBeLessThan(60);
  expect(Math.abs(written.at(-1) - 400)).toBeLessThan(10);
});

test("a loop that does not count runs 10 times, or as often as it is said to", async () => {
  const loop = "while (b[0] > 0) { a[k] = 0; k++; }";
  expect(elementsOf(await annotated("trips=3", loop), "a")).toEqual([0, 1, 2]);
  expect(assumptionsOf(await annotated("ignore all", loop))).toEqual([
    "The while loop on line 4 is assumed to run 10 times.",
  ]);
});

test.each([
  ["n=4k", "4k", "whole number"],
  ["n=99999999999999999999", "n=", "2^53"],
  ["n=", "n=", "needs a value"],
  ["n=7 size", "size", "neither"],
  ["m=7", "m=7", "No integer named `m`"],
  ["a=random", "a=", "No array of integers"],
  ["n=randm", "randm", "`sequential`"],
  ["n=step(0)", "step", "above 0"],
  ["taken=120%", "120", "0% to 100%"],
  ["taken=10%", "taken", "No `if`"],
  ["ignore", "ignore", "needs the name"],
  ["ignore set-conflict low-line", "low-line", "no rule `low-line`"],
])("%s is a mistake", async (entries, culprit, message) => {
  const text = fill("kernel", `\n// stridewise: ${entries}`);
  const { diagnostics } = await check(text);
  expect(diagnostics).toMatchObject([
    { rule: "bad-annotation", line: 2, message: expect.stringContaining(message) },
  ]);
  expect(text.slice(diagnostics[0].start, diagnostics[0].end)).toContain(culprit);
});

test.each([
  ["// stridewise: ignore low-line-utilization", "", [7]],
  ["// stridewise: ignore set-conflict", "", [5, 7]],
  ["", "// stridewise: ignore all", [5]],
])("ignoring: %s%s", async (before, after, lines) => {
  const nest = "for (int j = 0; j < 150; j++) for (int i = 0; i < 150; i++)\n";
  const { diagnostics } = await check(
    `double a[150][150], b[150][150];\nvoid f(void) {\n${before}\n${nest}a[i][j] = 0;\n${nest}b[i][j] = 0; ${after}\n}`,
  );
  expect(diagnostics.map(({ line }) => line)).toEqual(lines);
});

test.each([
  [
    "a.c",
    "void f(int n, double a[n][n]) {\r\n  for (int j = 0; j < n; j++) for (int i = 0; i < n; i++) a[i][j] = 0;\r\n}\r\n",
    "  // stridewise: n=1000\r\n",
  ],
  [
    "a.f",
    "      subroutine f(a, n)\n      real*8 a(n, n)\n      do i = 1, n\n      do j = 1, n\n      a(i, j) = 0\n      end do\n      end do\n      end\n",
    "C stridewise: n=1000\n",
  ],
])("a finding in %s states its size, and the editor inserts it", async (path, text, comment) => {
  const report = await check(text, path);
  const [{ message, annotation, start }] = report.diagnostics;
  expect(message).toMatch(/ Assuming `n` = 1000\.$/);
  const document = TextDocument.create("file:///a", "c", 1, text);
  const place = document.positionAt(start);
  const actions = quickFixes({ document, report }, { start: place, end: place }, {});
  expect(actions.at(-1).edit.changes["file:///a"]).toMatchObject([{ newText: comment }]);

  const after = await check(applyEdits(text, [annotation.edit]), path);
  expect(after.nests[0]).toMatchObject({ assumptions: [], accesses: 1000 * 1000 });
  expect(after.diagnostics.map((each) => each.message)).toEqual([message.replace(/ Assuming.*/, "")]);
});

test.each(["c", "fortran-free", "fortran-fixed"])(
  "any annotation in %s is read, within its line",
  async (language) => {
    const read = await readerFor(language);
    const words =
      "n = 7 - -- % ( ) [ ] , ignore all taken step( within( random 1e9 ` ' \" ! é 😀 __proto__ \t".split(
        " ",
      );
    const entries = fc.array(fc.constantFrom(...words, " ", " ", "=", "n="), { maxLength: 12 });
    for (const parts of fc.sample(entries, { seed: 5, numRuns: 200 })) {
      const line = `${language === "c" ? "//" : "!"} stridewise: ${parts.join("")}`;
      const text = language === "c" ? fill("kernel", line) : fortran(line);
      const { annotations } = read(text, {
        path: "a",
        language,
        includePaths: [],
        defines: [],
        readFile() {},
      });
      expect(annotations.length, line).toBeGreaterThan(0);
      for (const { span, kind, value } of annotations) {
        expect(span.start, line).toBeGreaterThan(text.indexOf(line));
        expect(span.end, line).toBeLessThanOrEqual(text.indexOf(line) + line.length);
        if (kind === "size") expect(Number.isSafeInteger(value), line).toBe(true);
      }
    }
  },
);
