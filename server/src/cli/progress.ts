import type { Progress } from "../analysis";
import { printable } from "./terminal";

/** A run shorter than this shows nothing. */
const QUIET_MS = 500;
const REDRAW_MS = 100;
const BAR_CELLS = 20;
const CLEAR_LINE = "\r\x1b[K";

export type Terminal = Pick<NodeJS.WriteStream, "write" | "columns">;

/**
 * One line on how far a simulation has come. It leaves the cursor and the signals alone: a handler could not run
 * during a simulation, so it is the default action that lets Ctrl-C stop one at once.
 */
export class ProgressLine {
  private due: number;
  private shown?: { readonly path: string; readonly at: number };

  constructor(
    private readonly terminal: Terminal,
    private readonly now = Date.now,
  ) {
    this.due = now() + QUIET_MS;
  }

  show(path: string, progress: Pick<Progress, "share"> & Partial<Progress>): void {
    const { shown } = this;
    const at = this.now();
    // Of several files in work, the line stays with one until that falls silent.
    if (at < this.due || (shown && shown.path !== path && at < shown.at + QUIET_MS)) return;
    this.due = at + REDRAW_MS;
    this.shown = { path, at };
    const bar = "#".repeat(Math.floor(BAR_CELLS * progress.share)).padEnd(BAR_CELLS, ".");
    const percent = String(Math.floor(100 * progress.share)).padStart(3);
    const subject = progress.function === undefined ? path : `\`${progress.function}\` in ${path}`;
    const line = printable(`[${bar}] ${percent}% simulating ${subject}`);
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }

  clear(): void {
    if (this.shown) this.terminal.write(CLEAR_LINE);
    this.shown = undefined;
  }
}

/** Nothing unless standard error is a terminal that can redraw a line. */
export function progressLine(): ProgressLine | undefined {
  return process.stderr.isTTY && process.env.TERM !== "dumb" ? new ProgressLine(process.stderr) : undefined;
}
