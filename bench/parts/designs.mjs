// Each design's accesses a second, against a plain LRU cache on the same accesses.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";

const { allDesigns } = createRequire(import.meta.url)("../../dist/library.js");

const GOAL = 0.1;
const WORKER = join(import.meta.dirname, "../lib/design-speed.mjs");

export default function* designs() {
  for (const { name } of allDesigns()) {
    // A process of its own, so that no design is slowed by what V8 learnt from another.
    const shares = JSON.parse(execFileSync(process.execPath, [WORKER, name], { encoding: "utf8" }));
    const [[kernel, least]] = Object.entries(shares).sort((a, b) => a[1] - b[1]);
    const mean = Object.values(shares).reduce((a, b) => a * b) ** (1 / Object.keys(shares).length);
    const figure = `${mean.toFixed(2)}x a plain cache; ${least.toFixed(2)}x at worst (${kernel})`;
    yield { what: name, figure, goal: `${GOAL}x`, met: mean >= GOAL };
  }
}
