import type { Loop, Program, Routine, Statement } from "../../program/program";
import type { Edit } from "../../program/span";
import { inCaseOf } from "../edit/fortran";
import { codeOf, continued, indentAt, lineEnd, lineStart, newlineOf, replaceCode } from "../edit/lines";
import type { Written } from "../interchange/controls";
import type { Part } from "./parts";
import { bareCode, codeBetween, edited, pastComment, withoutComments } from "./source";

/** Consecutive parts that get a copy of the loops to themselves. */
export interface Piece {
  readonly parts: readonly Part[];
  /** Where they differ from those of the loops. */
  readonly controls?: readonly string[];
}

/** Copies of perfectly nested loops round another body, outermost first. */
export function copiesOf(loops: readonly Written[], body: readonly Statement[]): Written[] {
  return loops.reduceRight<Written[]>(
    (inner, loop) => [{ ...loop, body: inner.length > 0 ? [inner[0]] : body }, ...inner],
    [],
  );
}

/** The routine as it would be with other statements in the place of a loop, for the proofs to look at. */
export function withReplaced(routine: Routine, loop: Loop, replacement: readonly Statement[]): Routine {
  const replace = (body: readonly Statement[]): Statement[] =>
    body.flatMap((each) => {
      if (each === loop) return replacement;
      if (each.kind === "branch")
        return { ...each, then: replace(each.then), otherwise: replace(each.otherwise) };
      return each.kind === "loop" || each.kind === "unsupported"
        ? { ...each, body: replace(each.body) }
        : each;
    });
  return { ...routine, body: replace(routine.body) };
}

/** Writes the loops once round each piece. `inside` holds further edits to the parts. */
export function printPieces(
  program: Program,
  loops: readonly Written[],
  pieces: readonly Piece[],
  inside: readonly Edit[] = [],
): Edit {
  const { text, language } = program;
  const { span } = loops[0];
  const newline = newlineOf(text);
  const margin = /^[ \t]*/.exec(text.slice(lineStart(text, span.start), span.start))?.[0] ?? "";
  const parts = pieces.flatMap((piece) => piece.parts).sort((a, b) => a.text.start - b.text.start);
  const head = { start: span.start, end: parts[0].text.start };
  const tail = { start: parts[parts.length - 1].text.end, end: span.end };
  const end = Math.max(tail.start, tail.end);

  // What follows a line comment may have shared a line with other code before.
  const joined = (texts: string[]): string =>
    texts.reduce(
      (sum, next) =>
        sum +
        (language === "c" && /\/\/.*$/.test(sum) && /^[^\r\n]/.test(next) ? newline + margin : "") +
        next,
    );

  const printed = pieces.map((piece, at) => {
    const controls = loops.map(
      ({ syntax }, level) => piece.controls?.[level] ?? codeOf(program, syntax.control) ?? "",
    );
    const changes = loops.flatMap(({ syntax: { control } }, level) =>
      controls[level] === codeOf(program, control) ? [] : replaceCode(program, control, controls[level]),
    );
    const whole = joined(piece.parts.map((part) => edited(program, part.text, inside)));
    const body = at === 0 ? whole : whole.replace(/^(?:[ \t]*\r?\n)+/, newline);
    const gap = at === 0 ? "" : newline.repeat(body === whole ? 1 : 2) + margin;
    const [opening, closing] = [edited(program, head, changes), text.slice(tail.start, end)];
    const isLast = at === pieces.length - 1;
    if (language !== "c")
      return gap + (isLast ? opening + body + closing : plainDo(program, loops, controls, body));
    return (
      gap +
      joined([
        at === 0 ? opening : withoutComments(opening),
        body,
        isLast ? closing : withoutComments(closing),
      ])
    );
  });
  return { start: span.start, end, text: printed.join("") };
}

/** Fortran loops round a body, without the labels and construct names, which cannot be repeated. */
export function plainDo(
  program: Program,
  loops: readonly Written[],
  controls: string[],
  body: string,
): string {
  const { text } = program;
  const { span, syntax } = loops[0];
  const keyword = (word: string): string =>
    inCaseOf(text.slice(syntax.header.start, syntax.control.start), word);
  const closing = /enddo/i.test(text.slice(span.start, span.end)) ? "enddo" : "end do";
  const newline = newlineOf(text);
  const margins = loops.map((loop) => indentAt(text, loop.span.start));
  const headers = margins.map(
    (each, at) => each + continued(program, each, `${keyword("do")} ${controls[at]}`),
  );
  const ends = margins.toReversed().map((each) => newline + each + keyword(closing));
  return headers.join(newline).trimStart() + body + ends.join("");
}

/** Adds braces where C allows just one statement in the place of the old one. */
export function asOneStatement(program: Program, edit: Edit): Edit {
  const { text, language } = program;
  if (language !== "c") return edit;
  let before = bareCode(program).slice(0, edit.start).trimEnd();
  while (/^\s*#/.test(before.slice(lineStart(before, before.length))))
    before = before.slice(0, lineStart(before, before.length)).trimEnd();
  if (/[;{}]$/.test(before)) return edit;
  const end = pastComment(program, edit.end);
  const indent = /^[ \t]*/.exec(text.slice(lineStart(text, before.length), before.length))?.[0] ?? "";
  const isFollowed = codeBetween(program, end, lineEnd(text, end)) !== "";
  const closing = isFollowed ? " }" : `${newlineOf(text)}${indent}}`;
  const between = text.slice(before.length, edit.start);
  return {
    start: before.length,
    end,
    text: ` {${between}${edit.text}${text.slice(edit.end, end)}${closing}`,
  };
}
