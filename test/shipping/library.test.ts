import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze, InputError, parseCache } from "../../server/src/library";
import { CACHE, COLUMNS, folderOf, SIZED_BY_MACRO } from "../cli/fixtures";

test("a path is read with its project's settings, which options override", async () => {
  const cwd = folderOf({
    "a.c": SIZED_BY_MACRO,
    "stridewise.json": '{ "defines": ["N=800"], "cache": "L1=1K:1:32" }',
  });
  const nestOf = async (options) => (await analyze(join(cwd, "a.c"), options)).nests[0];
  expect(await nestOf()).toMatchObject({ accesses: 800, levels: { L1: { misses: 200 } } });
  const given = await nestOf({ defines: ["N=1600"], machine: parseCache("L1=1K:1:128") });
  expect(given).toMatchObject({ accesses: 1600, levels: { L1: { misses: 100 } } });
});

test("a text needs no options, and takes a preset by its name", async () => {
  const source = { path: "a.c", text: COLUMNS };
  expect((await analyze(source)).nests[0].accesses).toBe(1e6);
  expect((await analyze(source, { machine: "generic" })).diagnostics[0].rule).toBe("low-line-utilization");
  const rules = { "low-line-utilization": "hint" };
  expect((await analyze(source, { cache: CACHE, rules })).diagnostics[0].severity).toBe("hint");
});

test.each([
  ["missing.c", {}, "cannot read missing.c"],
  [{ path: "a.c" }, {}, "a path and a text"],
  [{ path: "a.c", text: "" }, { threads: 0 }, "option threads: "],
  [{ path: "a.c", text: "" }, { machine: "abacus" }, "option machine: "],
])("%j with %j is refused", async (source, options, message) => {
  const error = await analyze(source, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

// Optimising the grammar's lexer, by far the largest function, would hold up the exit.
test("V8 leaves the Fortran lexer unoptimised, and the program's flags as they were", () => {
  const program = `const { cachedDataVersionTag } = require("node:v8");
    const flags = cachedDataVersionTag();
    require("stridewise").analyze("examples/heat.f90", { machine: "generic" })
      .then(() => console.error(flags === cachedDataVersionTag() ? "same flags" : "other flags"));`;
  const { stdout, stderr } = spawnSync(process.execPath, ["--trace-wasm-compilation-times", "-e", program], {
    encoding: "utf8",
  });
  const largest = (compiler) =>
    Math.max(
      ...[...stdout.matchAll(new RegExp(`using ${compiler}.* bodysize (\\d+)`, "g"))].map(
        ([, size]) => +size,
      ),
    );
  expect(stderr).toBe("same flags\n");
  expect(largest("TurboFan")).toBeLessThan(largest("Liftoff"));
});
