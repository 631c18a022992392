import { execFile } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { checkArguments, checkIn, FORTRAN_ROWS, printed } from "./ci-support";
import { COLUMNS, folderOf, ROWS } from "./fixtures";

const GATE = ["--baseline", "known.json", "--fail-on", "warning"];
const NEST = / {2}for[^]*= 0;\n/.exec(COLUMNS)[0];
const OTHER = COLUMNS.replace(/\ba\[/g, "b[").replace("clear", "other");

function recorded(files) {
  const cwd = folderOf(files);
  expect(checkIn(cwd, ".", "--write-baseline", "known.json", "--fail-on", "hint").status).toBe(0);
  return cwd;
}

const baselineIn = (cwd, name = "known.json") => JSON.parse(readFileSync(join(cwd, name), "utf8"));

const states = (cwd, ...args) =>
  printed(cwd, "json", ".", "--baseline", "known.json", ...args).files.flatMap(({ diagnostics }) =>
    diagnostics.map(({ baselineState }) => baselineState),
  );

test("findings stay known when they move, are reformatted, or change their figures", () => {
  const fixedForm = FORTRAN_ROWS.replace(/^(?=.)/gm, "      ");
  const cwd = recorded({ "a.c": COLUMNS, "b.f90": FORTRAN_ROWS, "c.f": fixedForm });
  const edits = {
    "a.c": `// New.\n\n${COLUMNS.replace("a[i][j]", "a [i] /* row */\n[ j ]").replaceAll("1000", "1500")}`,
    "b.f90": FORTRAN_ROWS.replace("a(i, j)", "a(i, & ! row\n & j)").toUpperCase().replaceAll("\n", "\r\n"),
    "c.f": fixedForm.replace("a(i, j)", "a(i,\nC row\n     1 j)"),
  };
  for (const [name, text] of Object.entries(edits)) writeFileSync(join(cwd, name), text);
  const { status, stdout } = checkIn(cwd, ".", ...GATE);
  expect(stdout).toContain("Baseline: 3 known findings not shown or counted.\n0 warnings and 0 hints");
  expect([status, stdout.includes("warning:")]).toEqual([0, false]);
});

test("a repeat of a known finding is new, and it is the one that is blamed", () => {
  const cwd = recorded({ "a.c": COLUMNS });
  writeFileSync(join(cwd, "a.c"), COLUMNS.replace(NEST, NEST.replace("] = 0", "] = 1") + NEST));
  expect(states(cwd)).toEqual(["new", "unchanged"]);
  expect(checkIn(cwd, ".", ...GATE).status).toBe(1);

  writeFileSync(join(cwd, "a.c"), COLUMNS.replace(NEST, NEST + NEST));
  expect(checkIn(cwd, ".", ...GATE, "--write-baseline", "known.json").status).toBe(1);
  expect(baselineIn(cwd).findings).toMatchObject([{ function: "clear", code: "a[i][j]", count: 2 }]);
  expect(states(cwd)).toEqual(["unchanged", "unchanged"]);
});

test("mending one finding does not pay for another", () => {
  const cwd = recorded({ "a.c": COLUMNS });
  writeFileSync(join(cwd, "a.c"), ROWS + OTHER);
  const { status, stdout } = checkIn(cwd, ".", ...GATE);
  expect(stdout).toContain("0 known findings not shown or counted; 1 no longer found.\n1 warning");
  expect(status).toBe(1);
});

test("a warning that shrinks to a hint is known, and a hint that grows is new", () => {
  const quiet = '{ "rules": { "low-line-utilization": "hint" } }';
  const shrunk = recorded({ "a.c": COLUMNS });
  writeFileSync(join(shrunk, "stridewise.json"), quiet);
  const grown = recorded({ "a.c": COLUMNS, "stridewise.json": quiet });
  rmSync(join(grown, "stridewise.json"));
  expect([states(shrunk), states(grown)]).toEqual([["unchanged"], ["new"]]);
});

test("paths start at the baseline, and rewriting a part keeps the rest", () => {
  const cwd = recorded({ "x/a.c": COLUMNS + OTHER, "x/gone.c": COLUMNS, "y/b.c": COLUMNS, "z/c.c": COLUMNS });
  const listed = () => baselineIn(cwd).findings.map((entry) => `${entry.path} ${entry.function}`);
  const rewrite = (...args) => checkIn(join(cwd, "x"), ...args, "--write-baseline", "../known.json");
  for (const name of ["x/gone.c", "z/c.c"]) rmSync(join(cwd, name));
  writeFileSync(join(cwd, "x/a.c"), ROWS + OTHER);
  rewrite("a.c", "--function", "clear");
  expect(listed()).toEqual(["x/a.c other", "x/gone.c clear", "y/b.c clear", "z/c.c clear"]);
  writeFileSync(join(cwd, "x/a.c"), "unreadable\0");
  expect(rewrite(".").status).toBe(2);
  expect(listed()).toEqual(["x/a.c other", "y/b.c clear", "z/c.c clear"]);
});

test("shards that write at once give the bytes of one run, and each passes against them", async () => {
  const cwd = recorded({ "a.c": COLUMNS, "b/c.f90": FORTRAN_ROWS, "d.c": OTHER });
  const inShards = (...args) =>
    Promise.all(
      ["3/3", "2/3", "1/3"].map((shard) =>
        promisify(execFile)(process.execPath, checkArguments(".", "--shard", shard, ...args), { cwd }),
      ),
    );
  await inShards("--write-baseline", "shared.json");
  expect(readFileSync(join(cwd, "shared.json"), "utf8")).toBe(readFileSync(join(cwd, "known.json"), "utf8"));
  expect(baselineIn(cwd).version).toBe(1);
  expect(readdirSync(cwd).filter((name) => name.endsWith(".lock"))).toEqual([]);
  for (const { stdout } of await inShards(...GATE))
    expect(stdout).toContain("1 known finding not shown or counted.");
});

test.each([
  [["--baseline", "none.json"], "cannot read none.json"],
  [["--baseline", "later.json"], 'its "version" is not 1'],
  [["--baseline", "broken.json"], "finding 1 lacks a field"],
  [["--write-baseline", "a.c"], "a.c is not a baseline"],
  [["--write-baseline", "none/known.json"], "cannot write none/known.json"],
])("%j is refused before any work", (args, message) => {
  const cwd = folderOf({
    "a.c": COLUMNS,
    "later.json": '{ "version": 2, "findings": [] }',
    "broken.json": '{ "version": 1, "findings": [null] }',
  });
  expect(checkIn(cwd, "a.c", ...args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(readFileSync(join(cwd, "a.c"), "utf8")).toBe(COLUMNS);
});
