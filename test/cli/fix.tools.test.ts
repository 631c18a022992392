import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ENCODINGS, fix, SWAPPED } from "./fix-support";
import { COLUMNS, folderOf } from "./fixtures";

const filesOf = (text) => ({
  "top.c": Buffer.from(text),
  "src/\u00e9t\u00e9.c": Buffer.from(text),
  ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [`src/${name}.c`, encode(text)])),
});

test.each(["patch -p0", "git apply"])("`%s` takes the patch, in every encoding", (line) => {
  const folder = folderOf(filesOf(COLUMNS));
  const [command, ...args] = line.split(" ");
  execFileSync(command, args, { cwd: folder, input: fix(folder, folder).stdout, stdio: "pipe" });
  for (const [name, bytes] of Object.entries(filesOf(SWAPPED))) {
    expect(readFileSync(join(folder, name)), name).toEqual(bytes);
  }
});
