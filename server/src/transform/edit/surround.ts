import type { Loop, Program } from "../../program/program";
import { type Edit, applyEdits } from "../../program/span";
import { continued, indentAt, lineEnd, lineStart, newlineOf } from "./lines";

/** Lines shorter than this can be indented further without passing the last column of free form. */
const ROOMY_LINE = 110;

/** A new line of code, so many levels deeper than the loop stands now. */
export interface Line {
  readonly depth: number;
  readonly code: string;
}

export interface Surroundings {
  readonly before: readonly Line[];
  readonly after: readonly Line[];
  /** How many levels deeper the loop goes. */
  readonly depth: number;
  /** Edits within the loop, given the blanks that its lines gain. */
  inside(indent: string): readonly Edit[];
}

/** Whether the loop has its lines to itself: no label, and no other code before or after it. */
export function standsAlone({ text, language }: Program, { span }: Loop): boolean {
  const rest = text.slice(span.end, lineEnd(text, span.end));
  const field =
    language === "fortran-fixed"
      ? rest.slice(0, Math.max(0, 72 - span.end + lineStart(text, span.end)))
      : rest;
  const comment = language === "c" ? /^\s*(\/\/.*(?<!\\)|\/\*((?!\*\/).)*\*\/\s*)?$/ : /^\s*(!|$)/;
  return !text.slice(lineStart(text, span.start), span.start).trim() && comment.test(field);
}

/** One edit that puts new lines round a loop. In Fortran the loop must stand alone. */
export function surround(program: Program, loop: Loop, { before, after, depth, inside }: Surroundings): Edit {
  const { text, language } = program;
  const alone = standsAlone(program, loop);
  const { start, end } = alone
    ? { start: lineStart(text, loop.span.start), end: lineEnd(text, loop.span.end) }
    : loop.span;
  const edited = (indent: string): string =>
    applyEdits(
      text.slice(start, end),
      inside(indent).map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
    );
  if (!alone) {
    const parts = [...before.map(({ code }) => code), edited(""), ...after.map(({ code }) => code)];
    return { start, end, text: parts.join(" ") };
  }

  const margin = indentAt(text, loop.span.start);
  const lines = text.slice(start, end).split("\n");
  const movable =
    language === "c" || (language === "fortran-free" && lines.every((line) => line.length < ROOMY_LINE));
  const deeper = lines
    .filter((line) => line.trim() && line.startsWith(margin))
    .map((line) => /^[ \t]*/.exec(line.slice(margin.length))?.[0])
    .find(Boolean);
  const level = movable ? (deeper ?? "  ").slice(0, 4) : "";
  const indent = level.repeat(depth);
  // Blanks after a spliced line, or in a continued literal, would become part of a token.
  const body = edited(indent)
    .split("\n")
    .map((line, at, all) => {
      const spliced = /\\\r?$/.test(all[at - 1] ?? "") || /['"].*&\s*$/.test(all[at - 1] ?? "");
      if (!line.trim() || line.startsWith("#") || spliced) return line;
      return line.replace(/^[ \t]*/, (blanks) => blanks + indent);
    });
  const print = (line: Line): string => {
    const head = margin + level.repeat(line.depth);
    return head + continued(program, head, line.code);
  };
  return {
    start,
    end,
    text: [...before.map(print), body.join("\n"), ...after.map(print)].join(newlineOf(text)),
  };
}
