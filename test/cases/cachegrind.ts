import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseCache } from "../../server/src/analysis";
import { folderOf } from "../cli/fixtures";

/** Keeps the loops as written, and starts static arrays on a line as the model does. */
const PLAIN = ["-O1", "-fno-inline", "-w", ...(process.arch === "x64" ? ["-malign-data=cacheline"] : [])];

/** Compiles and runs a program, and gives Cachegrind's data misses inside `kernel`. */
export function cachegrind(path, { cache, includePaths, defines }) {
  const cwd = folderOf({});
  const run = (command, args) => execFileSync(command, args, { cwd, stdio: "pipe" });
  const flags = [...includePaths.map((each) => `-I${each}`), ...defines.map((each) => `-D${each}`)];
  run(path.endsWith(".c") ? "gcc" : "gfortran", [...PLAIN, ...flags, path, "-o", "case"]);

  const [first, last] = parseCache(cache).levels.map(
    ({ bytes, ways, lineBytes }) => `${bytes},${ways},${lineBytes}`,
  );
  const levels = ["--I1=32768,8,64", `--D1=${first}`, `--LL=${last}`];
  run("valgrind", [
    "--tool=cachegrind",
    "--cache-sim=yes",
    ...levels,
    "--cachegrind-out-file=counts",
    "./case",
  ]);

  const misses = { L1: 0, L2: 0 };
  let inside = false;
  for (const line of readFileSync(join(cwd, "counts"), "utf8").split("\n")) {
    if (line.startsWith("fn=")) inside = /[=_]kernel_?$/.test(line);
    else if (inside && /^\d/.test(line)) {
      const [, , , , , readL1, readL2, , writeL1, writeL2] = line.split(" ").map(Number);
      misses.L1 += readL1 + writeL1;
      misses.L2 += readL2 + writeL2;
    }
  }
  return misses;
}
