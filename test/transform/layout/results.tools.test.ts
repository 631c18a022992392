import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { PROGRAMS } from "./programs";
import { before, outcome } from "./support";

const folder = mkdtempSync(join(tmpdir(), "layout-"));
afterAll(() => rmSync(folder, { recursive: true }));

function outputOf(path, text) {
  writeFileSync(join(folder, path), text);
  const [compiler, check] = path.endsWith(".c")
    ? ["gcc", "-fsanitize=bounds"]
    : ["gfortran", "-fcheck=bounds"];
  execFileSync(compiler, [check, "-fno-sanitize-recover", "-w", path, "-o", "program"], { cwd: folder });
  return execFileSync(join(folder, "program"), { encoding: "utf8" });
}

test.each(PROGRAMS)("%s keeps what %s prints", async (name, path, marked) => {
  const { fixed } = await outcome(name, path, before(marked));
  expect(outputOf(path, fixed)).toBe(outputOf(path, before(marked)));
});
