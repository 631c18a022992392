import { execFileSync } from "node:child_process";
import { devNull } from "node:os";
import { relative } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sourcesUnder } from "../../server/src/project/sources";
import { folderOf } from "../cli/fixtures";

const FOLDERS = ["", "a/", "b/", "a/a/", "a/b/", "a/b/a/"];
const SOURCES = FOLDERS.flatMap((folder) => [`${folder}x.c`, `${folder}y.f`]);

const pattern = fc
  .tuple(
    fc.constantFrom("", "!"),
    fc.constantFrom("", "", "/", "**/", "a/", "*/", "a/**/"),
    fc.constantFrom("a", "a/", "b", "b/", "*", "*/", "x.c", "*.f", "[xy].c", "b/**", "X.c"),
  )
  .map((parts) => parts.join(""));

test("the files found are those that Git does not ignore", () => {
  const lists = fc.tuple(...FOLDERS.slice(0, 5).map(() => fc.array(pattern, { maxLength: 3 })));
  const property = fc.property(lists, (patterns) => {
    const cwd = folderOf({
      ...Object.fromEntries(SOURCES.map((path) => [path, ""])),
      ...Object.fromEntries(patterns.map((lines, at) => [`${FOLDERS[at]}.gitignore`, lines.join("\n")])),
    });
    const settings = ["-c", `core.excludesFile=${devNull}`, "-c", "core.ignoreCase=false"];
    const git = (...args) => execFileSync("git", [...settings, ...args], { cwd, encoding: "utf8" });
    git("init", "--quiet", "--template=");
    const kept = git("ls-files", "--others", "--exclude-standard").split("\n");
    const found = sourcesUnder(cwd, () => false).map((path) => relative(cwd, path));
    expect(found.sort()).toEqual(kept.filter((path) => SOURCES.includes(path)).sort());
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
