import type { Scalar } from "../../program/expression";
import type { Program, Routine } from "../../program/program";
import { type Edit, type Span, contains } from "../../program/span";
import { bareCode } from "../distribute/source";
import { lineEnd, lineStart, replaceCode } from "../edit/lines";

const FORTRAN_TYPE = /^\s*(real|integer|complex|double *precision)\b/i;

/** Drops the declarations of locals whose uses, all in `gone`, have been replaced: where that is plain, and one to a line. */
export function undeclare(
  program: Program,
  routine: Routine,
  scalars: readonly Scalar[],
  gone: Span,
): Edit[] {
  const edits = scalars.flatMap((scalar) => undeclareOne(program, routine, scalar, gone));
  return [...new Map(edits.map((edit) => [lineStart(program.text, edit.start), edit])).values()];
}

function undeclareOne(
  program: Program,
  routine: Routine,
  { name, storage, declaration }: Scalar,
  gone: Span,
): Edit[] {
  const { text, language } = program;
  if (
    storage !== "local" ||
    !declaration ||
    declaration.indirect ||
    !contains({ start: routine.span.start, end: gone.start }, declaration)
  )
    return [];
  const words =
    `${text.slice(routine.span.start, gone.start)} ${text.slice(gone.end, routine.span.end)}`.match(
      /[\w$]+/g,
    );
  if (words?.filter((word) => word.toLowerCase() === name.toLowerCase()).length !== 1) return [];

  const [top, bottom] = [lineStart(text, declaration.start), lineEnd(text, declaration.start)];
  const [start, end] = [declaration.start, declaration.start + name.length];
  const [head, tail] = [bareCode(program).slice(top, start), bareCode(program).slice(end, bottom)];
  if (text.slice(start, end).toLowerCase() !== name.toLowerCase()) return [];
  if (language !== "c" && !FORTRAN_TYPE.test(head)) return [];
  const next = text.indexOf("\n", bottom) + 1;
  const isContinued =
    language === "fortran-fixed" && /^([cC*!].*\r?\n|\s*\n)*( {5}\S|\t[1-9])/.test(text.slice(next));
  const isLast = language === "c" ? /^\s*;\s*$/.test(tail) : !tail.trim() && !isContinued;
  const [before, after] = [/ *, *$/.exec(head)?.[0], /^ *, *(?=\w|\*)/.exec(tail)?.[0]];
  if (after) return [replaceCode(program, { start, end: end + after.length }, "")];
  if (before && isLast) return [replaceCode(program, { start: start - before.length, end }, "")];
  const isOwnLine = isLast && /^\s*\w[^;{}]*$/.test(head) && text.slice(end, bottom) === tail;
  return isOwnLine ? [{ start: top, end: next, text: "" }] : [];
}
