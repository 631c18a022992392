// How long a hover takes while both of the server's threads are analysing other files.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startEditor } from "../lib/editor.mjs";
import { programOf } from "../lib/kernels.mjs";
import { median, quantile, scratch } from "../lib/measure.mjs";

const HOVERS = 200;
const GOAL_MS = 20;

export default async function* hover() {
  const editor = await startEditor();
  const [path, text] = [join(scratch, "hovered.c"), programOf("product-ijk", 1100)];
  await editor.write(path, text);
  const lines = text.split("\n");
  const line = lines.findIndex((each) => each.includes("b[k][j]"));
  const position = { line, character: lines[line].indexOf("b[k][j]") };

  const times = [];
  // Each file is new, so no debounce leaves the threads idle.
  const keepBusy = async (name) => {
    for (let n = 1200; times.length < HOVERS; n++)
      await editor.write(join(scratch, `${name}${n}.c`), programOf(name, n));
  };
  const busy = Promise.all(["triangular", "product-ijk"].map(keepBusy));
  while (times.length < HOVERS) {
    await sleep(10);
    const start = performance.now();
    if (!(await editor.hover(path, position))) throw new Error("a hover was empty");
    times.push(performance.now() - start);
  }
  await busy;
  await editor.stop();

  const slow = quantile(times, 0.95);
  yield {
    what: "Hover during analyses",
    figure: `median ${median(times).toFixed(1)} ms, 95% within ${slow.toFixed(1)} ms`,
    goal: `${GOAL_MS} ms`,
    met: slow <= GOAL_MS,
  };
}
