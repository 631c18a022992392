import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { statementsIn } from "../../server/src/program/walk";
import { precollect } from "../../server/src/transform/precollect";
import { tile } from "../../server/src/transform/tile";
import { verdictsOf } from "./blocking";
import { read } from "./consider";

const folder = mkdtempSync(join(tmpdir(), "blocking-"));
afterAll(() => rmSync(folder, { recursive: true }));

function outputOf(path, text) {
  writeFileSync(join(folder, path), text);
  const [compiler, ...flags] = path.endsWith(".c")
    ? ["gcc", "-fsanitize=address,undefined", "-fno-sanitize-recover"]
    : ["gfortran", "-fcheck=bounds"];
  execFileSync(compiler, [...flags, "-w", path, "-o", "program"], { cwd: folder });
  const env = { ...process.env, ASAN_OPTIONS: "detect_leaks=0" };
  return execFileSync(join(folder, "program"), { encoding: "utf8", env }).split("\n");
}

const SIZES = ["0, 3", "3, 0", "1, 1", "8, 4", "5, 9", "19, 17"];
const pick = fc.constantFrom;
const range = (...outer) =>
  fc.tuple(
    pick("0", "1", "m - 1", ...outer),
    pick("n", "m", "n - 1", "9", ...outer),
    pick(1, 1, 1, 1, -1, 2),
  );
const ranges = (triangles) => fc.tuple(range(), range(...triangles), range(...triangles));
const offset = pick("", "", " + 1", " - 1");

/** Each nest is three loops round an update of `a` from two elements of `source`. */
const NESTS = {
  tile: fc
    .tuple(
      ranges(["i", "i + 1"]),
      fc.shuffledSubarray(["i", "j", "k"], { minLength: 2, maxLength: 2 }),
      offset,
      offset,
    )
    .map(([loops, [x, y], dx, dy]) => ({
      loops,
      source: "a",
      target: [x, y],
      reads: [
        [x + dx, y + dy],
        [x, y],
      ],
    })),
  precollect: fc
    .tuple(ranges([]), pick("j", "1"), pick("j", "i"), offset, offset)
    .map(([loops, column, row, near, far]) => ({
      loops,
      source: "b",
      target: [row, "k"],
      reads: [
        [`k${near}`, column],
        [`k${far}`, column],
      ],
    })),
};

const C = {
  kernel({ loops, source, target, reads }) {
    const headers = loops.map(([low, high, step], at) => {
      const x = "ijk"[at];
      return step > 0
        ? `for (int ${x} = ${low}; ${x} ${at === 1 ? "<=" : "<"} ${high}; ${x} += ${step})`
        : `for (int ${x} = ${high}; ${x} ${at === 1 ? ">" : ">="} ${low}; ${x}--)`;
    });
    const element = (name, [x, y]) => `${name}[2 + ${x}][2 + ${y}]`;
    const update = `${element("a", target)} = 3 * ${element("a", target)} + ${reads.map((each) => element(source, each)).join(" - 5 * ")} + i + 5 * j;`;
    const parameters = "int n, int m, unsigned a[restrict 24][24], unsigned b[restrict 24][24]";
    return `#include <stdlib.h>\nvoid kernel(${parameters}) {\n${[...headers, update].map((line, at) => "  ".repeat(at + 1) + line).join("\n")}\n}\n`;
  },
  program: (routines) => `#include <stdio.h>
    ${routines.join("")}
    static void run(void (*routine)(int, int, unsigned[24][24], unsigned[24][24]), int n, int m) {
      unsigned a[576], b[576], hash = 0;
      for (int at = 0; at < 576; at++) b[at] = (a[at] = at * 2654435761u) >> 3;
      routine(n, m, (void *)a, (void *)b);
      for (int at = 0; at < 576; at++) hash = hash * 31 + a[at];
      printf("%u\\n", hash);
    }
    int main(void) { ${routines.flatMap((_, at) => SIZES.map((size) => `run(kernel${at}, ${size});`)).join("\n")} }`,
};

const cards = (...lines) => lines.map((line) => `      ${line}\n`).join("");
const FORTRAN = {
  kernel({ loops, source, target, reads }) {
    const element = (name, [x, y]) => `${name}(${y},${x})`;
    return cards(
      "subroutine kernel(n, m, a, b)",
      "implicit none",
      "integer :: n, m, i, j, k",
      "real(8) :: a(-2:21, -2:21), b(-2:21, -2:21)",
      ...loops.map(
        ([low, high, step], at) => `do ${"ijk"[at]} = ${step > 0 ? [low, high, step] : [high, low, step]}`,
      ),
      `${element("a", target)} = 0.5 * ${element("a", target)} + ${reads.map((each) => element(source, each)).join(" / 3 - ")} / 4 + i + 5 * j`,
      ...loops.map(() => "end do"),
      "end",
    );
  },
  program: (routines) =>
    routines.join("") +
    cards(
      "subroutine run(routine, n, m)",
      "external routine",
      "real(8) :: a(576), b(576)",
      "a = [(1d0 / i, i = 1, 576)]",
      "b = sqrt(a)",
      "call routine(n, m, a, b)",
      "print *, sum(a * [(i, i = 1, 576)])",
      "end",
      ...routines.map((_, at) => `external kernel${at}`),
      ...routines.flatMap((_, at) => SIZES.map((size) => `call run(kernel${at}, ${size})`)),
      "end",
    ),
};

const cases = [tile, precollect].flatMap((transform) =>
  ["nests.c", "nests.f90", "nests.f"].map((path) => [transform.name, path, transform]),
);

test.each(cases)(
  "%s keeps the results of random nests at every size: %s",
  async (name, path, transform) => {
    const language = path.endsWith(".c") ? C : FORTRAN;
    const pairs = [];
    for (const [at, nest] of fc.sample(NESTS[name], { seed: path.length, numRuns: 90 }).entries()) {
      const kernel = language.kernel(nest);
      for (const { conditions, fixed } of await verdictsOf(
        transform,
        path,
        kernel,
        [256, 512, 8192][at % 3],
      )) {
        if (conditions?.length !== 0) continue;
        pairs.push([kernel, fixed]);
        const [{ body }] = (await read(path, fixed)).routines;
        expect(
          statementsIn(body).filter(({ kind }) => kind === "unsupported"),
          fixed,
        ).toEqual([]);
      }
    }
    expect(pairs.length).toBeGreaterThan(20);
    const [before, after] = [0, 1].map((side) =>
      outputOf(path, language.program(pairs.map((pair, at) => pair[side].replace("kernel", `kernel${at}`)))),
    );
    const changed = before.findIndex((line, at) => line !== after[at]);
    expect(changed < 0 ? undefined : pairs[Math.floor(changed / SIZES.length)]).toBeUndefined();
    expect(before.length).toBe(pairs.length * SIZES.length + 1);
  },
  60_000,
);
