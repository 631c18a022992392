import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { consider } from "./consider";

const folder = mkdtempSync(join(tmpdir(), "interchange-"));
afterAll(() => rmSync(folder, { recursive: true }));

function outputOf(path, text) {
  writeFileSync(join(folder, path), text);
  const command = path.endsWith(".c")
    ? ["gcc", "-fsanitize=bounds", "-fno-sanitize-recover"]
    : ["gfortran", "-fcheck=bounds"];
  execFileSync(command[0], [...command.slice(1), "-w", path, "-o", "program"], { cwd: folder });
  return execFileSync(join(folder, "program"), { encoding: "utf8", maxBuffer: 1 << 26 }).split("\n");
}

/** Builds all kernels that get a safe fix into one program, before and after; each prints a line for each size. */
async function holdFixes(path, kernels, programOf) {
  const pairs = [];
  for (const kernel of kernels) {
    const verdicts = await consider(path, kernel);
    pairs.push(
      ...verdicts.filter((each) => each.conditions?.length === 0).map(({ fixed }) => [kernel, fixed]),
    );
  }
  const [before, after] = [0, 1].map((side) =>
    outputOf(path, programOf(pairs.map((pair, at) => pair[side].replace("kernel", `kernel${at}`)))),
  );
  const changed = before.findIndex((line, at) => line !== after[at]);
  expect(changed < 0 ? undefined : pairs[Math.floor(changed / SIZES.length)]).toBeUndefined();
  expect(before.length).toBe(pairs.length * SIZES.length + 1);
  return pairs.length;
}

const SIZES = [
  [0, 3],
  [3, 0],
  [1, 1],
  [7, 4],
  [5, 9],
];
const pick = fc.constantFrom;
const range = (...outer) =>
  fc.tuple(pick("0", "1", ...outer), pick("n", "m", "n - 1", ...outer), pick(1, 1, 1, -1, 2));
const offset = pick("", "", "", " + 1", " - 1");
const nests = fc.record({
  ranges: fc.tuple(range(), range("i"), range("j", "i + 1")),
  subscripts: fc.shuffledSubarray(["i", "j", "k"], { minLength: 2 }),
  offsets: fc.tuple(offset, offset, offset),
});
const padded = (subscripts, offsets = []) =>
  [0, 1, 2].map((at) => `${subscripts[at] ?? 0}${offsets[at] ?? ""}`);

test("safe fixes of random C nests print the same at every size", async () => {
  const kernels = fc.sample(nests, { seed: 3, numRuns: 300 }).map(({ ranges, subscripts, offsets }) => {
    const headers = ranges.map(([low, high, step], at) => {
      const x = "ijk"[at];
      return step > 0
        ? `for (int ${x} = ${low}; ${x} < ${high}; ${x} += ${step})`
        : `for (int ${x} = ${high}; ${x} >= ${low}; ${x}--)`;
    });
    const element = (shifts) =>
      `a${padded(subscripts, shifts)
        .map((each) => `[2 + ${each}]`)
        .join("")}`;
    return `void kernel(int n, int m, unsigned a[16][16][16]) { ${headers.join(" ")} ${element()} = 3 * ${element(offsets)} + i + 5 * j + 7 * k; }`;
  });
  const programOf = (routines) => `#include <stdio.h>
    ${routines.join("\n")}
    static void run(void (*routine)(int, int, unsigned[16][16][16]), int n, int m) {
      unsigned a[4096], hash = 0;
      for (int at = 0; at < 4096; at++) a[at] = at * 2654435761u;
      routine(n, m, (void *)a);
      for (int at = 0; at < 4096; at++) hash = hash * 31 + a[at];
      printf("%u\\n", hash);
    }
    int main(void) { ${routines.flatMap((_, at) => SIZES.map((size) => `run(kernel${at}, ${size});`)).join("\n")} }`;
  expect(await holdFixes("nests.c", kernels, programOf)).toBeGreaterThan(100);
});

const subroutine = (...code) =>
  [
    "subroutine kernel(n, m, a, b)",
    "implicit none",
    "integer :: n, m, i, j, k",
    "real(8) :: a(-2:13, -2:13, -2:13), b(16, 16)",
    ...code,
    "end",
  ]
    .map((line) => `      ${line}\n`)
    .join("");

const fortranProgram = (routines) =>
  routines.join("") +
  [
    "subroutine run(routine, n, m)",
    "external routine",
    "real(8) :: a(4096), b(256)",
    "a = [(1d0 / i, i = 1, 4096)]",
    "b = a(1:256) + 2",
    "call routine(n, m, a, b)",
    "print *, sum(a * [(i, i = 1, 4096)]), sum(b * a(1:256))",
    "end",
    ...routines.map((_, at) => `external kernel${at}`),
    ...routines.flatMap((_, at) => SIZES.map((size) => `call run(kernel${at}, ${size})`)),
    "end",
  ]
    .map((line) => `      ${line}\n`)
    .join("");

test.each(["nests.f90", "nests.f"])("safe fixes of random Fortran nests print the same: %s", async (path) => {
  const kernels = fc.sample(nests, { seed: 5, numRuns: 150 }).map(({ ranges, subscripts, offsets }) => {
    const headers = ranges.map(
      ([low, high, step], at) => `do ${"ijk"[at]} = ${step > 0 ? [low, high, step] : [high, low, step]}`,
    );
    const element = (shifts) => `a(${padded(subscripts, shifts)})`;
    return subroutine(
      ...headers,
      `${element()} = 0.5 * ${element(offsets)} + i + 5 * j + 7 * k`,
      "end do",
      "end do",
      "end do",
    );
  });
  expect(await holdFixes(path, kernels, fortranProgram)).toBeGreaterThan(50);
});

test.each(["sections.f90", "sections.f"])("opened sections print the same: %s", async (path) => {
  const statements = [
    "b(i, :) = b(i, :) * 2",
    "b(i, :) = sqrt(a(i, :, 1)) + b(i, :)",
    "b(i, 2:m) = a(i, 1:m - 1, 0) - a(i, n:n + m - 2, 3)",
    "b(i, m:1:-1) = a(i, m + 1:2:-1, 0)",
    "b(i, 1:m:2) = b(i + 1, 1:m:2) + a(i, 1:m:2, 1) * a(i, 1:m:2, 2)",
    "a(i, :, :) = a(i, :, :) * b",
    "b(i, 2:m) = b(i, 1:m - 1)",
    "b(i, :) = b(i, :) / sum(b(i, :))",
    "b(i, :) = b(i, :) / b(i, 1)",
    "b(i, :) = cshift(b(i, :), 1)",
  ];
  const kernels = statements.map((statement) => subroutine("do i = 1, n", `  ${statement}`, "end do"));
  expect(await holdFixes(path, kernels, fortranProgram)).toBeGreaterThanOrEqual(6);
});
