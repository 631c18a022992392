import type { Program } from "../../program/program";
import { type Edit, type Span, applyEdits } from "../../program/span";
import { lineEnd } from "../edit/lines";

const C_COMMENT_OR_STRING =
  /\/\*[\s\S]*?\*\/|\/\/(?:\\\r?\n|[^\r\n])*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;
const COMMENT_OR_STRING = {
  c: C_COMMENT_OR_STRING,
  "fortran-free": /!.*|"[^"\n]*"|'[^'\n]*'/g,
  "fortran-fixed": /^[cC*].*|(?<!^ {5})!.*|"[^"\n]*"|'[^'\n]*'/gm,
};

const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");
const blanked = new WeakMap<Program, string>();

/** The program's text with blanks for its comments and sequence numbers, so that offsets stay. */
export function bareCode(program: Program): string {
  const { text, language } = program;
  let code = blanked.get(program);
  if (code === undefined) {
    const fixed = language === "fortran-fixed";
    code = fixed ? text.replace(/^([^\t\r\n]{72})(.+)/gm, (_, card, rest) => card + blank(rest)) : text;
    code = code.replace(COMMENT_OR_STRING[language], (found) => (/^["']/.test(found) ? found : blank(found)));
    blanked.set(program, code);
  }
  return code;
}

export const codeBetween = (program: Program, start: number, end: number): string =>
  bareCode(program).slice(start, end).trim();

export function commentsIn({ text, language }: Program, { start, end }: Span): string[] {
  const pattern = new RegExp(COMMENT_OR_STRING[language]);
  const comments: string[] = [];
  pattern.lastIndex = start;
  for (let found; (found = pattern.exec(text)) && found.index < end;) {
    if (!/^["']/.test(found[0])) comments.push(found[0]);
  }
  return comments;
}

/** The end of the line, if only a comment that ends there follows the offset; otherwise the offset. */
export function pastComment(program: Program, offset: number): number {
  const end = lineEnd(program.text, offset);
  const runsOn = program.language === "c" && /\/\*(?!.*\*\/)|\\$/.test(program.text.slice(offset, end));
  return runsOn || codeBetween(program, offset, end) ? offset : end;
}

/** A stretch of the text, with those of the edits that lie in it. */
export function edited({ text }: Program, { start, end }: Span, edits: readonly Edit[]): string {
  const inside = edits.filter((edit) => start <= edit.start && edit.end <= end);
  return applyEdits(
    text.slice(start, end),
    inside.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
  );
}

/** C code without its comments, and without the lines that held nothing else. */
export const withoutComments = (code: string): string =>
  code
    .replace(C_COMMENT_OR_STRING, (found) => (/^["']/.test(found) ? found : "\0"))
    .replace(/\r?\n[ \t\0]*\0[ \t]*(?=\r?\n)|[ \t\0]*\0[ \t]*(?=\r?\n|$)/g, "")
    .replace(/[ \t]*\0[ \t]*/g, " ");

/** Where the name stands for a variable, rather than for a member or in a comment. */
export function occurrencesOf(program: Program, name: string, { start, end }: Span): Span[] {
  const [member, flags] = program.language === "c" ? ["\\.|->", "g"] : ["%", "gi"];
  const word = new RegExp(`(?<![\\w$]|(?:${member})\\s*)${name.replaceAll("$", "\\$&")}(?![\\w$])`, flags);
  return [...bareCode(program).slice(start, end).matchAll(word)].map(({ index }) => {
    return { start: start + index, end: start + index + name.length };
  });
}

/** The first pragma or directive inside the span. */
export function directiveIn({ text, language }: Program, { start, end }: Span): string | undefined {
  const pattern =
    language === "c"
      ? /\n[ \t]*(#.*)|(_Pragma\s*\(.*)/
      : /\n[ \t]*(#.*)|\n(?:[ \t]*!|[cC*])((?:\$[a-zA-Z]+|[a-zA-Z]{3}\$)\W.*)/;
  const found = pattern.exec(text.slice(start, end));
  return (found?.[1] ?? found?.[2])?.trim();
}
