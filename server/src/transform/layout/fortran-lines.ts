import type { Program } from "../../program/program";
import { applyEdits, type Edit } from "../../program/span";
import { lineEnd, lineStart, replaceCode } from "../edit/lines";
import { lineOf, refuse } from "./obstacle";

/** Joins the edits of each line, none of which spans two, and continues the lines that grow too long. */
export function fitted(program: Program, edits: readonly Edit[]): Edit[] {
  const { text } = program;
  const lines = new Map<number, Edit[]>();
  for (const edit of edits) {
    const line = lineStart(text, edit.start);
    lines.set(line, [...(lines.get(line) ?? []), edit]);
  }
  return [...lines].map(([line, own]) => {
    const start = Math.min(...own.map((edit) => edit.start));
    const end = Math.max(...own.map((edit) => edit.end));
    const moved = own.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
    const edit = replaceCode(program, { start, end }, applyEdits(text.slice(start, end), moved));
    // A break inside a string would change it, and so would moving one that runs on to the next line.
    const code = text.slice(line, lineEnd(text, line));
    const unquoted = code.replace(/'[^'!]*'|"[^"!]*"/g, "").split("!")[0];
    if (/['"]/.test(edit.text.includes("\n") ? code : unquoted))
      refuse(`${lineOf(program, edit)} has no room for the change`);
    return edit;
  });
}
