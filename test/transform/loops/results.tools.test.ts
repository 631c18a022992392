import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { distribute } from "../../../server/src/transform/distribute";
import { fuse } from "../../../server/src/transform/fuse";
import { interchange } from "../../../server/src/transform/interchange";
import { crowded, verdictsOf } from "./support";

const folder = mkdtempSync(join(tmpdir(), "loops-"));
afterAll(() => rmSync(folder, { recursive: true }));

function outputOf([compiler, ...flags], path, text) {
  writeFileSync(join(folder, path), text);
  execFileSync(compiler, [...flags, "-w", path, "-o", "program"], { cwd: folder });
  return execFileSync(join(folder, "program"), { encoding: "utf8", maxBuffer: 1 << 26 }).split("\n");
}

const SIZES = ["0, 3", "3, 0", "1, 1", "7, 4", "5, 9"];
const pick = fc.constantFrom;

// A loop is { index, range, body }, and a statement is its text in Fortran's notation.
const near = (index) => pick(...Array(7).fill(index), `${index}+1`, `${index}-1`);
const vector = (index) => fc.tuple(pick("x", "y", "z"), near(index)).map(([name, at]) => `${name}(${at})`);
const matrix = (...indices) =>
  fc.tuple(pick("a", "b"), ...indices.map(near)).map(([name, ...at]) => `${name}(${at})`);
const update = (target, source) =>
  fc.tuple(target, source).map(([to, from]) => `${to} = 0.5 * ${to} + ${from}`);
const loop = (index, range, ...body) => fc.record({ index: pick(...index), range, body: fc.tuple(...body) });
const range = (...outer) =>
  fc.tuple(pick("1", "1", ...outer), pick("n", "m", ...outer), pick(1, 1, 1, -1, 2));
const same = pick([1, "n", 1]);
const outerStatement = update(vector("i"), fc.oneof(vector("i"), matrix("i", "i")));
const walk = loop(
  "j",
  range("i", "i-1"),
  fc.oneof(update(vector("i"), matrix("i", "j")), update(matrix("i", "j"), vector("i"))),
);
const summed = fc.tuple(matrix("i", "j"), vector("j")).map(([left, right]) => `s = s + ${left} * ${right}`);
const element = fc.oneof(matrix("i", "j"), matrix("j", "i"));
const pass = (index) => loop(index, same, update(vector(index), vector(index)));
const sweep = loop(
  "j",
  same,
  loop("i", pick([1, "m", 1], [1, "j", 1]), update(matrix("i", "j"), matrix("i", "j"))),
);
const solved = fc
  .tuple(vector("i"), matrix("i", "j"), vector("j"))
  .map(([to, left, right]) => `${to} = ${to} - ${left} * ${right}`);
const behind = (statement) =>
  loop("j", pick([1, "i-1", 1], [1, "i-1", 1], [1, "i", 1], [2, "i-1", 1]), statement);
const triangle = (...body) => loop("i", same, ...body);
const bodies = fc.oneof(
  fc.tuple(loop("i", range(), outerStatement, walk, fc.oneof(outerStatement, walk))),
  fc.tuple(loop("i", range(), walk, outerStatement)),
  fc.tuple(
    loop(
      "i",
      range(),
      fc.oneof(pick("0"), vector("i")).map((value) => `s = ${value}`),
      loop("j", range("i", "i-1"), summed),
      fc
        .tuple(vector("i"), pick("s", "s / 3", "s + x(i)", "s * y(i)"))
        .map(([to, value]) => `${to} = ${value}`),
    ),
  ),
  fc.tuple(triangle(outerStatement, behind(solved), update(vector("i"), matrix("i", "i")))),
  fc.tuple(
    triangle(
      vector("i").map((value) => `s = ${value}`),
      behind(summed),
      vector("i").map((to) => `${to} = s / 3`),
    ),
  ),
  fc.tuple(
    loop(
      "i",
      range(),
      vector("i").map((value) => `s = ${value}`),
      loop("j", range(), update(pick("s"), matrix("i", "j"))),
      update(vector("i"), pick("s")),
    ),
  ),
  fc.tuple(pass("i"), fc.oneof(pass("i"), pass("j"))),
  fc.tuple(sweep, sweep),
  fc.tuple(loop("i", range(), outerStatement, outerStatement, outerStatement)),
  fc.tuple(loop("i", range(), loop("j", range("i"), update(element, pick("i")), update(element, pick("j"))))),
);

function inC(item) {
  if (typeof item === "string")
    return `${item.replace(/\(([^)]*)\)/g, (_, at) => at.split(",").reduceRight((all, each) => `${all}[2+${each}]`, ""))}; // step`;
  const {
    index,
    range: [low, high, step],
    body,
  } = item;
  const control =
    step > 0 ? `${low}; ${index} <= ${high}; ${index} += ${step}` : `${high}; ${index} >= ${low}; ${index}--`;
  const inside = body.map(inC).join("\n");
  return `for (${index} = ${control})${body.length > 1 ? ` {\n${inside}\n}` : `\n${inside}`}`;
}

function inFortran(item, labels) {
  if (typeof item === "string") return [`      ${item} ! step`];
  const {
    index,
    range: [low, high, step],
    body,
  } = item;
  const control = `${index} = ${step > 0 ? [low, high, step] : [high, low, step]}`;
  const lines = body.flatMap((each) => inFortran(each, labels));
  if (!labels) return [`      do ${control}`, ...lines, "      end do"];
  const shared = /^ *(\d+)/.exec(lines.at(-1))?.[1];
  const label = shared ?? String(labels.next++);
  const ending = shared ? lines : lines.with(-1, label.padStart(5) + lines.at(-1).slice(5));
  return [`      do ${label} ${control}`, ...ending];
}

const cards = (...lines) => lines.map((line) => `      ${line}\n`).join("");
const C = {
  compiler: ["gcc", "-fsanitize=bounds", "-fno-sanitize-recover"],
  head: "#include <stdio.h>\ndouble a[16][16], b[16][16], x[16], y[16], z[16];\n",
  kernel: (body) => `void kernel(int n, int m) {\nint i, j;\ndouble s;\n${body.map(inC).join("\n")}\n}\n`,
  main: (names) => `static void run(void (*routine)(int, int), int n, int m) {
      double *cells[] = { a[0], b[0], x, y, z }; unsigned long hash = 0;
      for (int k = 0; k < 5; k++) for (int at = 0; at < (k < 2 ? 256 : 16); at++) cells[k][at] = 1.0 / (3 + k + at);
      routine(n, m);
      for (int k = 0; k < 5; k++) for (int at = 0; at < (k < 2 ? 2048 : 128); at++) hash = hash * 31 + ((char *)cells[k])[at];
      printf("%lu\\n", hash);
    }
    int main(void) { ${names.flatMap((name) => SIZES.map((size) => `run(${name}, ${size});`)).join("\n")} }`,
};
const fortran = (labelled) => ({
  compiler: ["gfortran", "-std=legacy", "-fcheck=bounds"],
  head: "",
  kernel: (body) => {
    const labels = labelled && { next: 10 };
    return (
      cards("subroutine kernel(n, m, a, b, x, y, z)", "real(8) a(-2:13, -2:13), b(-2:13, -2:13), s") +
      cards("real(8) x(-2:13), y(-2:13), z(-2:13)") +
      `${body.flatMap((each) => inFortran(each, labels)).join("\n")}\n${cards("end")}`
    );
  },
  main: (names) =>
    cards("subroutine run(routine, n, m)", "external routine", "real(8) w(560)") +
    cards("w = [(1d0 / i, i = 3, 562)]", "call routine(n, m, w, w(257), w(513), w(529), w(545))") +
    cards("print '(560z16)', w", "end", ...names.map((name) => `external ${name}`)) +
    cards(...names.flatMap((name) => SIZES.map((size) => `call run(${name}, ${size})`)), "end"),
});

test.each([
  ["loops.c", C],
  ["loops.f90", fortran(false)],
  ["loops.f", fortran(true)],
])("safe splits and fusions of random nests print the same at every size: %s", async (path, language) => {
  const { compiler, head, kernel, main } = language;
  const fixes = [];
  for (const before of fc.sample(bodies, { seed: 7, numRuns: 400 }).map(kernel)) {
    const verdicts = await verdictsOf([interchange, fuse, distribute], path, head + before, crowded(2));
    for (const { conditions, fixed, title } of verdicts)
      if (conditions?.length === 0) fixes.push({ before, after: fixed.slice(head.length), title });
  }
  const names = fixes.map((_, at) => `kernel${at}`);
  const [before, after] = ["before", "after"].map((side) => {
    const routines = fixes.map((fix, at) => fix[side].replace("kernel", names[at]));
    return outputOf(compiler, path, head + routines.join("") + main(names));
  });
  const changed = before.findIndex((line, at) => line !== after[at]);
  expect(fixes[Math.floor(changed / SIZES.length)]).toBeUndefined();
  expect(before.length).toBe(fixes.length * SIZES.length + 1);
  for (const kind of [
    "splitting",
    ...(path.endsWith(".f") ? [] : ["finishing"]),
    "accumulating",
    "strip",
    "Fuse",
    "Split ",
  ])
    expect(fixes.filter(({ title }) => title.includes(kind)).length, kind).toBeGreaterThan(2);
});

test.each([
  ["up", "int j = 1; j < m; j++", "1, m"],
  ["down", "int j = m; j >= 1; j--", "m, 1, -1"],
])("temporaries kept for a strip are right at every remainder, counting %s", async (_, control, range) => {
  const sizes = [0, 1, 2, 511, 512, 513, 514, 1025, 1100];
  const sources = {
    "strips.c": `#include <stdio.h>
      double a[3][1200], x[1200];
      void kernel(int m, int n) {
        for (${control}) {
          float s = x[j];
          const double t = 1 / x[j];
          for (int i = 0; i < n; i++) { s += a[i][j]; a[i][j] = s * t; }
          x[j] += s;
        }
      }
      int main(void) {
        for (int j = 0; j < 1200; j++) a[0][j] = a[2][j] = x[j] = 1.0 / (j + 3);
        ${sizes.map((size) => `kernel(${size}, 3);`).join(" ")}
        for (int j = 0; j < 1200; j++) printf("%a %a\\n", x[j], a[1][j]);
      }`,
    "strips.f":
      cards(
        "subroutine kernel(m, n, a, x)",
        "implicit none",
        "integer m, n, i, j",
        "real(8) a(1200, 3), x(1200)",
      ) +
      cards("real s", `do j = ${range}`, "s = x(j)", "do i = 1, n", "s = s + a(j, i)", "end do") +
      cards("x(j) = x(j) + s", "end do", "end", "real(8) a(3600), x(1200)", "a = [(1d0 / i, i = 1, 3600)]") +
      cards(
        "x = a(1:1200)",
        ...sizes.map((size) => `call kernel(${size}, 3, a, x)`),
        "print '(z16)', x",
        "end",
      ),
  };
  for (const [path, source] of Object.entries(sources)) {
    const [{ title, conditions, fixed }] = await verdictsOf([interchange], path, source);
    expect([title.includes("for a strip"), conditions]).toEqual([true, []]);
    const { compiler } = path.endsWith(".c") ? C : fortran(false);
    expect(outputOf(compiler, path, fixed)).toEqual(outputOf(compiler, path, source));
  }
});
