import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  CACHE,
  CLI,
  COLUMNS,
  folderOf,
  LIST_WALK,
  ROWS,
  SIZED_BY_ARGUMENT,
  SIZED_BY_MACRO,
} from "./fixtures";

function run(cwd, ...args) {
  const env = { ...process.env, CI: "true", FORCE_COLOR: undefined, NO_COLOR: undefined };
  return spawnSync(process.execPath, [CLI, ...args], { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
}

const check = (files, ...args) => run(folderOf(files), "check", "--cache", CACHE, ...args);

function json(files, ...args) {
  const { status, stdout, stderr } = check(files, "--format", "json", ...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

const accesses = (files, ...args) => json(files, ...args).files[0].nests[0].accesses;

describe("text", () => {
  test("shows the line with a caret, the fix, the counts and the machine", () => {
    const { stdout, status } = check({ "a.c": COLUMNS }, "a.c", "--exact");
    expect(status).toBe(0);
    expect(stdout).toContain("a.c:3:3: nest: in `clear`: 1,000,000 accesses (exact)");
    expect(stdout).toContain("misses: L1 1,000,000 (100%), L2 125,000 (12.5%)");
    expect(stdout).toMatch(/^a\.c:5:7: warning: .*\[low-line-utilization\]$/m);
    expect(stdout).toContain("    5 |       a[i][j] = 0;\n      |       ^~~~~~~\n      = safe fix: Swap");
    expect(stdout).toContain("1 warning and 0 hints in 1 file; 1 nest analysed, 0 skipped.");
    expect(stdout).toContain(`Machine: custom (${CACHE})`);
  });

  test("keeps the caret aligned after tabs, and control characters off the terminal", () => {
    const text = COLUMNS.replace("      a[i][j] = 0;", "\t\ta[i][j] = 0; // \x1b[2J").replaceAll(
      "\n",
      "\r\n",
    );
    const { stdout } = check({ "a.c": text }, "a.c");
    expect(stdout).toContain("| \t\ta[i][j] = 0; // \uFFFD[2J\n      | \t\t^~~~~~~\n");
  });

  test("gives assumptions, and the reason for a skipped nest", () => {
    const { stdout } = check({ "a.c": SIZED_BY_ARGUMENT + LIST_WALK }, "a.c");
    expect(stdout).toMatch(/= assumption: .*`n`/);
    expect(stdout).toMatch(/a\.c:6:3: skipped: in `walk`: not analysed, because \S/);
    expect(stdout).toContain("1 nest analysed, 1 skipped.");
  });
});

describe("json", () => {
  test("holds the machine, the nests and the findings", () => {
    expect(json({ "a.c": COLUMNS }, "a.c", "--exact")).toMatchObject({
      version: 1,
      machine: { name: "custom", levels: [{ bytes: 32768 }, { bytes: 1048576 }] },
      files: [
        {
          path: "a.c",
          nests: [{ function: "clear", line: 3, levels: { L1: { misses: 1e6 }, L2: { misses: 125000 } } }],
          diagnostics: [{ rule: "low-line-utilization", severity: "warning", line: 5 }],
        },
      ],
    });
  });

  const MANY = Array.from({ length: 300 }, (_, i) => SIZED_BY_ARGUMENT.replace("fill", `fill${i}`)).join("");
  const MANY_ARGS = ["a.c", "--assume", "n=8"];

  test("is whole when it outgrows a pipe's buffer", () => {
    expect(json({ "a.c": MANY }, ...MANY_ARGS).files[0].nests).toHaveLength(300);
  });

  test("ends quietly when the reader leaves", async () => {
    const args = [CLI, "check", "--cache", CACHE, "--format=json", ...MANY_ARGS];
    const child = spawn(process.execPath, args, { cwd: folderOf({ "a.c": MANY }) });
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: [] });
  });
});

describe("options", () => {
  test.each([[["-DN=24"]], [["-D", "N=24"]]])("%j", (flags) => {
    expect(accesses({ "a.c": SIZED_BY_MACRO }, "a.c", ...flags)).toBe(24);
  });

  test.each([[["-Iinc"]], [["-I", "inc"]]])("%j", (flags) => {
    const files = { "a.c": `#include <size.h>\n${SIZED_BY_MACRO}`, "inc/size.h": "#define N 40\n" };
    expect(accesses(files, ...flags, "a.c")).toBe(40);
  });

  test("--assume", () => {
    expect(accesses({ "a.c": SIZED_BY_ARGUMENT }, "a.c", "--assume", "m=1,n=2e3")).toBe(2000);
  });

  test("--function", () => {
    const { nests } = json({ "a.c": COLUMNS + SIZED_BY_ARGUMENT }, "a.c", "--function", "fill").files[0];
    expect(nests.map((nest) => nest.function)).toEqual(["fill"]);
  });

  test("--fail-on", () => {
    expect(check({ "a.c": COLUMNS }, "a.c", "--fail-on", "warning").status).toBe(1);
    expect(check({ "a.c": COLUMNS }, "a.c", "--fail-on", "hint").status).toBe(1);
    expect(check({ "a.c": ROWS }, "a.c", "--fail-on", "hint").status).toBe(0);
  });

  test("--version", () => {
    const { version } = JSON.parse(readFileSync("package.json", "utf8"));
    expect(run(".", "--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
  });
});

describe("files", () => {
  test("a folder is searched in order, without hidden folders or other suffixes", () => {
    const files = { "z.c": ROWS, "b/a.F90": "end\n", "a.c": COLUMNS, ".git/x.c": ROWS, "notes.txt": "" };
    const report = json(files, ".", "a.c");
    expect(report.files.map((file) => file.path)).toEqual(["a.c", join("b", "a.F90"), "z.c"]);
    expect(report.files.map((file) => file.diagnostics.length)).toEqual([1, 0, 0]);
  });

  test("an unreadable file costs only itself", () => {
    const { status, stdout, stderr } = check({ "a.c": Buffer.from([127, 69, 0, 0]), "b.c": COLUMNS }, ".");
    expect(stderr).toBe("stridewise: cannot read a.c: it is not a text file\n");
    expect(stdout).toContain("b.c:5:7: warning");
    expect(status).toBe(2);
  });

  const ACCENTED = COLUMNS.replace("a[i][j]", "/* é */ a[i][j]");

  test.each([
    ["UTF-8", Buffer.from(ACCENTED)],
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${ACCENTED}`)],
    ["UTF-16LE with a mark", Buffer.from(`\uFEFF${ACCENTED}`, "utf16le")],
    ["UTF-16BE with a mark", Buffer.from(`\uFEFF${ACCENTED}`, "utf16le").swap16()],
    ["UTF-16LE", Buffer.from(ACCENTED, "utf16le")],
    ["UTF-16BE", Buffer.from(ACCENTED, "utf16le").swap16()],
    ["Latin-1", Buffer.from(ACCENTED, "latin1")],
  ])("reads %s", (_, bytes) => {
    expect(check({ "a.c": bytes }, "a.c").stdout).toMatch(/a\.c:5:15: warning.*\n.*\/\* é \*\/ a\[i\]\[j\]/);
  });

  test("the examples are analysed, and only the wasteful ones get warnings", () => {
    const { files } = JSON.parse(run("examples", "check", ".", "--machine=generic", "--format=json").stdout);
    expect(files.flatMap((file) => file.nests).filter((nest) => nest.status !== "analyzed")).toEqual([]);
    const rules = (file) => [...new Set(file.diagnostics.map((finding) => finding.rule))];
    expect(Object.fromEntries(files.map((file) => [file.path, rules(file)]))).toEqual({
      "blur.c": [],
      "column_means.c": ["low-line-utilization"],
      "fields.f": ["set-conflict"],
      "heat.f90": ["low-line-utilization"],
    });
  });
});

test.each([
  [["check", "gone.c"], "cannot read gone.c: no such file or directory"],
  [["check", "notes/a.txt"], "notes/a.txt has no C or Fortran suffix"],
  [["check", "notes"], "no C or Fortran files in notes"],
  [["check"], "missing required argument"],
  [["chekc", "a.c"], "unknown command 'chekc'"],
  [["check", "a.c", "--exacts"], "unknown option '--exacts'"],
  [["check", "a.c", "--format", "xml"], "text, json"],
  [["check", "a.c", "--cache", "L1=32K:7:64"], "multiple of ways x line"],
  [["check", "a.c", "--machine", "vax"], 'unknown machine "vax"'],
  [["check", "a.c", "--assume", "n"], "NAME=VALUE"],
  [["check", "a.c", "--assume", "n=many"], "whole number"],
  [["check", "a.c", "-D", "=3"], "bad macro definition"],
  [["check", "a.c", "--function", "absent"], 'no function named "absent"'],
  [["lsp"], "--stdio"],
])("%j exits 2 with one line", (args, cause) => {
  const { status, stdout, stderr } = run(folderOf({ "a.c": COLUMNS, "notes/a.txt": "" }), ...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^stridewise: .*\n$/);
  expect(stderr).toContain(cause);
});
