import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CACHE, COLUMNS, folderOf } from "../cli/fixtures";
import { range } from "../designs/support";
import { stridewise } from "./support";

function json(cwd, args, input?) {
  const { status, stdout, stderr } = stridewise(cwd, [...args, "--format", "json"], input);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

/** One pass over 64 KB, a word at a time. */
const STREAM = range(8192, 8)
  .map((address) => `0 ${address.toString(16)}\n`)
  .join("");
const SMALL =
  "double a[40][512];\nvoid f(void) {\n  for (int j = 0; j < 512; j++)\n    for (int i = 0; i < 40; i++) a[i][j] += 1;\n}\n";

describe("trace and simulate", () => {
  test.each([[[]], [["--extended"]]])("give the misses that are worked out on paper, with %j", (flags) => {
    const cwd = folderOf({ "a.c": COLUMNS });
    const { stdout } = stridewise(cwd, ["trace", "a.c", ...flags]);
    expect(json(cwd, ["simulate", "-", "--cache", CACHE], gzipSync(stdout, { level: 1 }))).toMatchObject({
      accesses: 1e6,
      levels: { L1: { misses: 1e6, writeBacks: 1e6 - 512 }, L2: { misses: 125_000 } },
    });
  });

  test("a record that spans lines gets a line of din for each", () => {
    const text = "struct r { char c[128]; } a[9], b; void f(void) { for (int i = 0; i < 9; i++) a[i] = b; }";
    const { stdout } = stridewise(folderOf({ "a.c": text }), [
      "trace",
      "a.c",
      "--cache",
      CACHE,
      "--max-accesses",
      "2",
    ]);
    expect(stdout).toBe("0 100000480\n0 1000004c0\n1 100000000\n1 100000040\n");
  });

  test("a design takes a trace on its paper's machine", () => {
    const { accesses, levels } = json(folderOf({ t: STREAM }), ["simulate", "t", "--design", "amoeba"]);
    expect([accesses, levels.L1.misses]).toEqual([8192, 1024]);
  });
});

describe("compare", () => {
  test("runs every design that is listed, on a function, a pipe and a mix", () => {
    const cwd = folderOf({ "a.c": SMALL, "t.gz": gzipSync(STREAM) });
    const names = json(cwd, ["designs"]).designs.map(({ name }) => name);
    expect(names).toHaveLength(27);
    for (const [inputs, accesses] of [
      [["a.c"], 40_960],
      [["-"], 8192],
      [["a.c:f", "t.gz"], 49_152],
    ]) {
      const comparison = json(cwd, ["compare", ...inputs], STREAM);
      expect([comparison.accesses, comparison.designs.map(({ name }) => name)]).toEqual([accesses, names]);
      for (const { name, misses, bytes, stallCycles, counters, baseline } of comparison.designs) {
        const figures = [
          misses,
          bytes,
          stallCycles,
          baseline.misses,
          baseline.bytes,
          ...Object.values(counters),
        ];
        expect(figures.every(Number.isFinite) && baseline.misses > 0, name).toBe(true);
      }
    }
  });

  test("prints a table with labels, and CSV with a row for each design", () => {
    const cwd = folderOf({ t: STREAM });
    const args = ["compare", "t", "--design", "amoeba,non-inclusive", "--set", "amoeba.L1=32K:4:128"];
    const { stdout } = stridewise(cwd, args);
    expect(stdout).toMatch(/^amoeba\* +L1 +512 +512 +0%/m);
    expect(stdout).toMatch(/^non-inclusive +L3 +1,024 +1,024 +0%/m);
    expect(stdout).toContain("* Hypothetical");
    const rows = stridewise(cwd, [...args, "--format", "csv"])
      .stdout.trimEnd()
      .split("\n");
    expect(rows.map((row) => row.split(",").slice(0, 5).join())).toEqual([
      "name,hypothetical,level,accesses,misses",
      "amoeba,true,L1,8192,512",
      "non-inclusive,false,L3,8192,1024",
    ]);
  });

  test("takes a design from a module outside the package", () => {
    const module = `import { defineDesign, integerParameter } from ${JSON.stringify(pathToFileURL(resolve("dist/library.js")))};
      function create({ line }) {
        let [last, misses] = [-1, 0];
        return {
          access(address) { if (last !== (last = Math.floor(address / line))) misses++; },
          finish: () => ({ misses, bytes: misses * line, stallCycles: 0, levels: {}, counters: {} }),
        };
      }
      export default defineDesign({ name: "one-line", summary: "", paper: "", level: "L1", create,
        parameters: { line: integerParameter(64, "") }, baseline: { label: "a word", create: () => create({ line: 8 }) } });`;
    const cwd = folderOf({ "mine.mjs": module, t: STREAM });
    const args = ["compare", "t", "--design", "./mine.mjs", "--set"];
    expect(json(cwd, [...args, "line=256"]).designs).toMatchObject([
      { name: "one-line", misses: 256, baseline: { misses: 8192 } },
    ]);
    expect(stridewise(cwd, [...args, "line=x"]).stderr).toContain('bad value "x" for one-line.line');
  });
});

test.each([
  [["simulate", "none"], "cannot read none: no such file"],
  [["simulate", "a.c"], "is source code"],
  [["simulate", "."], "cannot read ."],
  [["simulate", "bad"], 'bad: bad line 2, "oops"'],
  [["simulate", "cut.gz"], "cannot unzip cut.gz: unexpected end of file"],
  [["simulate", "t", "--sample-time", "9:3"], "no longer than the period"],
  [["simulate", "t", "--sample-sets", "4", "--design", "amoeba"], "cannot be sampled"],
  [["compare", "t", "--design", "amoba"], 'unknown design "amoba": choose from drp, amoeba'],
  [["compare", "t", "--design", "none.js"], "cannot read none.js"],
  [["compare", "t", "--max-accesses", "0"], "positive whole number"],
  [["compare", "a.c", "--function", "g"], 'no function named "g"'],
  [["trace", "t"], "no C or Fortran suffix"],
])("%j exits 2 with one line", (args, message) => {
  const cwd = folderOf({
    t: STREAM,
    bad: "0 0\noops\n",
    "cut.gz": gzipSync(STREAM).subarray(0, 900),
    "a.c": SMALL,
  });
  const { status, stderr } = stridewise(cwd, args);
  expect([status, stderr.trimEnd().split("\n")]).toEqual([2, [expect.stringContaining(message)]]);
});
