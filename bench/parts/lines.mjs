// A long file: the wait for its first diagnostics, and the cost of ten times the lines.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startEditor } from "../lib/editor.mjs";
import { manyFunctions } from "../lib/kernels.mjs";
import { CLI, scratch, THREE_LEVELS, usage } from "../lib/measure.mjs";

const LINES_PER_FUNCTION = 10;
const textOf = (lines) => manyFunctions(lines / LINES_PER_FUNCTION, 600);

function checkOf(lines) {
  const file = join(scratch, `lines-${lines}.c`);
  writeFileSync(file, textOf(lines));
  return usage(process.execPath, CLI, "check", file, "--cache", THREE_LEVELS);
}

export default async function* lines() {
  const editor = await startEditor();
  const { earliest } = await editor.write(join(scratch, "opened.c"), textOf(5000));
  await editor.stop();
  yield {
    what: "Opening 5,000 lines on a fresh server, to the first diagnostics",
    figure: `${Math.round(earliest)} ms`,
    goal: "1 s",
    met: earliest <= 1000,
  };

  const [short, long] = [500, 5000].map(checkOf);
  const [time, memory] = [long.seconds / short.seconds, long.megabytes / short.megabytes];
  yield {
    what: "`check`, 500 to 5,000 lines",
    figure: `${time.toFixed(1)}x the time, ${memory.toFixed(1)}x the memory`,
    goal: "12x",
    met: Math.max(time, memory) <= 12,
  };
}
