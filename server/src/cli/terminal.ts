import { createColors } from "picocolors";

export const EXIT = { ok: 0, findings: 1, error: 2 } as const;

const { NO_COLOR, FORCE_COLOR, TERM } = process.env;

// The library's own test would also colour a pipe whenever CI is set.
export const colors = createColors(
  !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY === true && TERM !== "dumb"),
);

/** Keeps control characters in users' text from driving the terminal. Tabs and the length stay. */
export function printable(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, "\uFFFD");
}

export function complain(message: string): void {
  process.stderr.write(`stridewise: ${printable(message.trim().replaceAll("\n", " "))}\n`);
}
