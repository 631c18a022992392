import type { Program } from "../../program/program";
import type { Span } from "../../program/span";
import { lineEnd, lineStart } from "../edit/lines";

const LONGEST_QUOTE = 60;

/** Abandons a rewrite. The message completes "... cannot be done, because ...". */
export class Obstacle extends Error {}

export function refuse(reason: string): never {
  throw new Obstacle(reason);
}

export function attempt<Result>(rewrite: () => Result): Result | Obstacle {
  try {
    return rewrite();
  } catch (error) {
    if (error instanceof Obstacle) return error;
    throw error;
  }
}

/** Names a line, and quotes it if it is short: "line 4 (`f(a);`)". */
export function lineOf({ text }: Program, { start }: Span): string {
  const code = text.slice(lineStart(text, start), lineEnd(text, start)).trim();
  const quote = code.length > LONGEST_QUOTE || code.includes("`") ? "" : ` (\`${code}\`)`;
  return `line ${text.slice(0, start).split("\n").length}${quote}`;
}

export function refuseMention(program: Program, mention: Span, name: string): never {
  refuse(`${lineOf(program, mention)} can see the layout of \`${name}\``);
}

/** "`a`, `b` and `c`", or "`a` and 9 other arrays". */
export function listOf(names: readonly string[], kind: string): string {
  const quoted = names.map((name) => `\`${name}\``);
  if (names.length > 3) return `${quoted[0]} and ${names.length - 1} other ${kind}`;
  return quoted.join(", ").replace(/, (?=[^,]*$)/, " and ");
}
