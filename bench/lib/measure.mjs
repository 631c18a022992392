import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { programOf } from "./kernels.mjs";

export const CLI = join(import.meta.dirname, "../../dist/cli.js");
/** Cachegrind has two levels. */
export const TWO_LEVELS = "L1=32K:8:64,L2=1M:16:64";
export const THREE_LEVELS = `${TWO_LEVELS},L3=32M:16:64`;

export const scratch = mkdtempSync(join(tmpdir(), "stridewise-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(Math.floor(share * values.length), values.length - 1)];
export const median = (values) => quantile(values, 0.5);

export function writeKernel(name, n) {
  const file = join(scratch, `${name}-${n}.c`);
  writeFileSync(file, programOf(name, n));
  return file;
}

/** Processor time of all threads, and peak resident memory, by GNU time. */
export function usage(...command) {
  const log = join(scratch, "usage.txt");
  const output = execFileSync("time", ["-f", "%U %S %M", "-o", log, ...command], {
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: Infinity,
  });
  const [user, system, kilobytes] = readFileSync(log, "utf8").trim().split(" ").map(Number);
  return { seconds: user + system, megabytes: kilobytes / 1024, output };
}

export function fastestOf(runs, ...command) {
  return Array.from({ length: runs }, () => usage(...command)).sort((a, b) => a.seconds - b.seconds)[0];
}

/** The whole command on a file's `kernel`, with the first level's misses that it found. */
export function check(file, cache, ...flags) {
  const options = ["--function", "kernel", "--cache", cache, "--format", "json", ...flags];
  const run = fastestOf(3, process.execPath, CLI, "check", file, ...options);
  const [{ nests }] = JSON.parse(run.output).files;
  if (nests.some((nest) => nest.status !== "analyzed")) throw new Error(`a nest of ${file} was skipped`);
  return { ...run, misses: nests.reduce((total, nest) => total + nest.levels.L1.misses, 0) };
}

/** Cachegrind on the compiled file, with its first level's data misses. The compiler's time is left out. */
export function cachegrind(file) {
  const [program, counts] = [`${file}.out`, `${file}.counts`];
  execFileSync("gcc", ["-O1", "-fno-inline", file, "-o", program]);
  const caches = ["--cache-sim=yes", "--I1=32768,8,64", "--D1=32768,8,64", "--LL=1048576,16,64"];
  const { seconds } = usage(
    "valgrind",
    "--tool=cachegrind",
    ...caches,
    `--cachegrind-out-file=${counts}`,
    program,
  );
  const text = readFileSync(counts, "utf8");
  const [events, totals] = [/^events: (.*)/m, /^summary: (.*)/m].map((line) =>
    line.exec(text)[1].trim().split(" "),
  );
  const total = (event) => Number(totals[events.indexOf(event)]);
  return { seconds, misses: total("D1mr") + total("D1mw") };
}
