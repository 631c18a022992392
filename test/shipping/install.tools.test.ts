// Installs a copy of the work tree as a user would. npm fetches the build's tools, from its cache if it can.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { FORTRAN_ROWS } from "../cli/ci-support";
import { CACHE, COLUMNS, folderOf } from "../cli/fixtures";

const env = {
  ...process.env,
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
};
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

let repository;

beforeAll(() => {
  repository = mkdtempSync(join(tmpdir(), "stridewise-"));
  const files = run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((each) => existsSync(each))) cpSync(file, join(repository, file));
  const identity = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "-c",
    "commit.gpgsign=false",
  ];
  run(repository, "git", "init");
  run(repository, "git", "add", ".");
  run(repository, "git", ...identity, "commit", "-m", "Copy");
}, 120_000);

afterAll(() => rmSync(repository, { recursive: true }), 120_000);

const SOURCES = {
  "npm pack": () => join(repository, run(repository, "npm", "pack").trim().split("\n").at(-1)),
  "a git URL": () => `git+${pathToFileURL(repository)}`,
};

const REQUIRING = `require("stridewise").analyze("b.f90", { cache: "${CACHE}" })
  .then(({ diagnostics }) => console.log(diagnostics[0].rule));`;

test.each(Object.keys(SOURCES))("installed from %s, the command and the library work", (source) => {
  const cwd = folderOf({
    "package.json": "{}",
    "a.c": COLUMNS,
    "b.f90": FORTRAN_ROWS,
    "consumer.mts": readFileSync("test/shipping/consumer.mts"),
    "requiring.cts":
      'import stridewise = require("stridewise");\nexport const path = stridewise.analyze("a.c").then((report) => report.path.length);\n',
    "one-line.mjs": /```js\n(\/\/ one-line.mjs[^]*?)```/.exec(readFileSync("docs/laboratory.md", "utf8"))[1],
  });
  run(cwd, "npm", "install", SOURCES[source]());
  expect(readdirSync(join(cwd, "node_modules")).filter((name) => name[0] !== ".")).toEqual(["stridewise"]);
  expect(readdirSync(join(cwd, "node_modules/stridewise"))).not.toContain("server");

  const stridewise = (...args) => run(cwd, join(cwd, "node_modules/.bin/stridewise"), ...args);
  const check = (format) =>
    stridewise("check", "a.c", "b.f90", "--cache", CACHE, "--exact", "--format", format);
  // Each writes a million doubles, with a stride that outgrows L1.
  for (const { nests, diagnostics } of JSON.parse(check("json")).files) {
    expect([nests[0].levels.L1.misses, diagnostics[0].rule]).toEqual([1e6, "low-line-utilization"]);
  }
  expect(JSON.parse(check("sarif")).runs[0].results).toHaveLength(2);
  expect(check("html")).toMatch(/^<!doctype html>/);
  expect(stridewise("explain", "set-conflict")).toContain("set-conflict");
  const { designs } = JSON.parse(
    stridewise("compare", "a.c", "--design", "./one-line.mjs", "--format", "json"),
  );
  expect(designs).toMatchObject([{ name: "one-line", misses: 1e6, bytes: 64e6 }]);

  expect(run(cwd, process.execPath, "-e", REQUIRING)).toBe("low-line-utilization\n");
  // With neither Node's types nor the DOM's.
  const tsc = [
    resolve("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "node16",
    "--target",
    "es2022",
  ];
  run(cwd, process.execPath, ...tsc, "--lib", "es2022", "consumer.mts", "requiring.cts");
  const importing = `import { result } from "./consumer.mjs";
    console.log(JSON.stringify([result.misses, result.bytes, result.fix(${JSON.stringify(COLUMNS)})]));`;
  const [misses, bytes, fixed] = JSON.parse(
    run(cwd, process.execPath, "--input-type=module", "-e", importing),
  );
  expect([misses, bytes]).toEqual([1e6, 64e6]);
  expect(fixed).toMatch(/for \(int i[^]*for \(int j/);
});
