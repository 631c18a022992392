// The default mode against --exact on seeded random nests, at the worst of three levels.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomNest } from "../../test/support/random-nests.mjs";
import { CLI, median, scratch, THREE_LEVELS } from "../lib/measure.mjs";

const NESTS = 200;
/** The estimator's constants were chosen on lower seeds. */
const FIRST_SEED = 1000;
const ITERATIONS = 3e7;

function nestsOf(paths, ...flags) {
  const command = [CLI, "check", ...paths, "--cache", THREE_LEVELS, "--format", "json", ...flags];
  const { files } = JSON.parse(
    execFileSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 28 }),
  );
  return new Map(files.map(({ path, nests }) => [path, nests]));
}

function compare(estimated, exact) {
  const levels = ["L1", "L2", "L3"].map((level) => {
    const sum = (nests, field) => nests.reduce((total, nest) => total + nest.levels[level][field], 0);
    const truth = sum(exact, "misses");
    return {
      error: Math.abs(sum(estimated, "misses") / truth - 1),
      isCovered: sum(estimated, "low") <= truth && truth <= sum(estimated, "high"),
    };
  });
  return {
    error: Math.max(...levels.map(({ error }) => error)),
    isCovered: levels.every(({ isCovered }) => isCovered),
  };
}

export default function* accuracy() {
  // Some turn out small enough to be simulated whole, and are left out.
  const paths = Array.from({ length: 1.6 * NESTS }, (_, at) => {
    const path = join(scratch, `random-${at}.c`);
    writeFileSync(path, randomNest(FIRST_SEED + at, ITERATIONS).text);
    return path;
  });
  const estimates = nestsOf(paths);
  const large = paths
    .filter((path) => estimates.get(path).some(({ method }) => method === "estimated"))
    .slice(0, NESTS);
  const exact = nestsOf(large, "--exact");
  const results = large.map((path) => compare(estimates.get(path), exact.get(path)));

  function row(what, holds, least) {
    const share = results.filter(holds).length / results.length;
    const goal = least && { goal: `${100 * least}%`, met: share >= least };
    return { what: `${what}, of ${results.length} nests`, figure: `${(100 * share).toFixed(1)}%`, ...goal };
  }
  yield row("within 5%", ({ error }) => error <= 0.05, 0.9);
  yield row("within 2%", ({ error }) => error <= 0.02);
  yield row("all three intervals cover the truth", ({ isCovered }) => isCovered, 0.85);
  yield { what: "median error", figure: `${(100 * median(results.map(({ error }) => error))).toFixed(2)}%` };
}
