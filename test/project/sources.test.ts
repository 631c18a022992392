import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { sourcesUnder } from "../../server/src/project/sources";
import { folderOf } from "../cli/fixtures";

function found(files, from = ".") {
  const root = folderOf(files);
  return sourcesUnder(join(root, from), () => false).map((path) => relative(root, path));
}

const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));

test("a deeper .gitignore overrides one above it, and case matters", () => {
  const files = {
    ".gitignore": "# made\r\n*.gen.c\r\n/top.c\r\nbuild/\r\n",
    "src/.gitignore": "!keep.gen.c\nlocal.f90\n",
    ...empty("a.gen.c", "a.GEN.c", "top.c", "local.f90", "build/a.c"),
    ...empty("src/top.c", "src/keep.gen.c", "src/other.gen.c", "src/local.f90", "src/build/a.c"),
  };
  expect(found(files)).toEqual(["a.GEN.c", "local.f90", "src/keep.gen.c", "src/top.c"]);
});

test("a folder that is taken back keeps the other patterns from above", () => {
  const files = {
    ".gitignore": "out*/\n*.h\n",
    "src/.gitignore": "!out*1*/\n",
    ...empty("src/out[1]/a.c", "src/out[1]/a.h", "src/out[1]/out/a.c", "src/out2/a.c"),
  };
  expect(found(files)).toEqual(["src/out[1]/a.c"]);
});

test("nothing is taken back from inside an ignored folder", () => {
  expect(found({ ".gitignore": "out/\n!out/a.c", "out/.gitignore": "!*", ...empty("out/a.c") })).toEqual([]);
});

test("parents count up to the root of the repository, and no further", () => {
  const files = {
    ".gitignore": "a.c",
    "repo/.gitignore": "/src/deep/b.c\nd.c",
    ...empty("repo/.git", "repo/src/deep/a.c", "repo/src/deep/b.c"),
    ...empty("repo/src/deep/module/.git", "repo/src/deep/module/d.c"),
  };
  expect(found(files, "repo/src/deep")).toEqual(["repo/src/deep/a.c", "repo/src/deep/module/d.c"]);
  expect(found({ ".gitignore": "a.c", ...empty("src/a.c") }, "src")).toEqual(["src/a.c"]);
});

test("an ignored folder is searched when it is the one asked for", () => {
  const files = { ".gitignore": "*", "out/.gitignore": "b.c", ...empty(".git", "out/a.c", "out/b.c") };
  expect(found(files, "out")).toEqual(["out/a.c"]);
});
