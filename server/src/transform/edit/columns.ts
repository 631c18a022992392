import type { Program } from "../../program/program";
import { applyEdits, type Edit } from "../../program/span";
import { LAST_COLUMN, lineEnd, lineStart, widthOf } from "./lines";

/** What each line of code holds beyond the last column, where a compiler stops reading. */
function overhangsIn(program: Program, text: string): string[] {
  const isFixed = program.language === "fortran-fixed";
  return text.split("\n").flatMap((line) => {
    const limit = LAST_COLUMN[program.language] - (widthOf(program, line) - line.length);
    const field = line.slice(isFixed ? 6 : 0, limit).replace(/'[^']*'|"[^"]*"/g, "");
    const isComment = field.includes("!") || (isFixed && /^([cC*#]| {0,4}!)/.test(line));
    return (!isComment && line.slice(limit).split("!")[0].trim()) || [];
  });
}

/** Each edit breaks its own line where it must, but two on one line may pass the last column together. */
export function pushesCodeOut(program: Program, edits: readonly Edit[]): boolean {
  const { text, language } = program;
  if (language === "c") return false;
  const from = lineStart(text, Math.min(...edits.map(({ start }) => start)));
  const last = Math.max(...edits.map(({ end }) => end));
  const before = text.slice(from, Math.max(last, lineEnd(text, last)));
  const shifted = edits.map((edit) => ({ ...edit, start: edit.start - from, end: edit.end - from }));
  const old = overhangsIn(program, before);
  // Free form with long lines is already compiled without a limit. On a card, an overhang is a sequence number.
  if (language === "fortran-free" && old.length > 0) return false;
  return overhangsIn(program, applyEdits(before, shifted)).some((overhang) => !old.includes(overhang));
}
