// The server's resident memory with many files open, over many edits.
import { join } from "node:path";
import { startEditor } from "../lib/editor.mjs";
import { KERNELS, programOf } from "../lib/kernels.mjs";
import { median, scratch } from "../lib/measure.mjs";

const FILES = 50;
const EDITS = 1000;
const GOAL_MB = 400;
/** Garbage collection alone moves the median of a quarter by some per cent. */
const MOST_GROWTH = 1.1;

export default async function* memory() {
  const editor = await startEditor();
  const kernels = Object.entries(KERNELS);
  const samples = [];
  let next = 0;
  // Each file gets a new size, which is simulated and kept, at every fourth edit. The others change a comment.
  async function type() {
    for (let step; (step = next++) < FILES + EDITS;) {
      const file = step % FILES;
      const [name, { large }] = kernels[file % kernels.length];
      const n = large + FILES * Math.floor((Math.floor(step / FILES) + file) / 4) + file;
      await editor.write(join(scratch, `open-${file}.c`), `// Edit ${step}\n${programOf(name, n)}`);
      if (step >= FILES) samples.push(editor.megabytes());
    }
  }
  // Three at a time keep both threads at work through the debounce.
  await Promise.all([type(), type(), type()]);
  await editor.stop();

  const peak = Math.max(...samples);
  const [second, last] = [1, 3].map((quarter) =>
    median(samples.slice((quarter * EDITS) / 4, ((quarter + 1) * EDITS) / 4)),
  );
  yield {
    what: "Peak with 50 files open, over 1,000 edits",
    figure: `${Math.round(peak)} MB`,
    goal: `${GOAL_MB} MB`,
    met: peak < GOAL_MB,
  };
  yield {
    what: "Last quarter of the edits against the second",
    figure: `${(last / second).toFixed(2)}x (${Math.round(last)} MB)`,
    goal: `${MOST_GROWTH}x`,
    met: last <= MOST_GROWTH * second,
  };
}
