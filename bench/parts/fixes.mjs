// The wasteful programs in ../fixes, compiled at -O3 before and after `stridewise fix`.
// Each prints the processor time of its calls to `kernel`, among its results.
import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, scratch } from "../lib/measure.mjs";

const SOURCES = join(import.meta.dirname, "../fixes");
const RUNS = 15;
const LEAST_EACH = 0.95;
const LEAST_MEAN = 2;

function compiled(file, stage) {
  const program = `${file}.${stage}`;
  execFileSync(file.endsWith(".c") ? "gcc" : "gfortran", ["-O3", file, "-o", program], { cwd: scratch });
  return program;
}

function run(program) {
  const printed = execFileSync(program, { encoding: "utf8" });
  const [line, seconds] = /(\S+) seconds/.exec(printed);
  return { seconds: Number(seconds), output: printed.replace(line, "") };
}

/** The two take turns, so that a passing load slows both. */
function fastestRuns(programs) {
  const rounds = Array.from({ length: RUNS }, () => programs.map(run));
  return programs.map((_, at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[0]);
}

export default function* fixes() {
  const ratios = [];
  for (const name of readdirSync(SOURCES)) {
    const file = join(scratch, name);
    copyFileSync(join(SOURCES, name), file);
    const original = compiled(file, "before");
    execFileSync(process.execPath, [CLI, "fix", "--write", file], { stdio: "pipe" });
    if (readFileSync(file).equals(readFileSync(join(SOURCES, name)))) {
      ratios.push(1);
      yield { what: name, figure: "1x (no fix)" };
      continue;
    }
    const [before, after] = fastestRuns([original, compiled(file, "after")]);
    if (before.output !== after.output) throw new Error(`the fix of ${name} changed its output`);
    const ratio = before.seconds / after.seconds;
    ratios.push(ratio);
    yield {
      what: name,
      figure: `${ratio.toFixed(2)}x (${before.seconds.toFixed(3)} s to ${after.seconds.toFixed(3)} s)`,
      goal: `${LEAST_EACH}x`,
      met: ratio >= LEAST_EACH,
    };
  }
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  yield {
    what: `Speed-up, geometric mean of ${ratios.length}`,
    figure: `${mean.toFixed(2)}x`,
    goal: `${LEAST_MEAN}x`,
    met: mean >= LEAST_MEAN,
  };
}
