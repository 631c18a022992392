import type { Language } from "../../program/program";
import type { Span } from "../../program/span";

const C_TOKENS = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\r\n]|\\[^])*"?|'(?:[^'\\\r\n]|\\[^])*'?/g;
const FORTRAN_TOKENS = /![^\r\n]*|"[^"\r\n]*"?|'[^'\r\n]*'?/g;
/** The second choice passes over a continuation mark, which may be a `!` or a quote. */
const FIXED_TOKENS = new RegExp(`^\\uFEFF?[cC*][^\\r\\n]*|^ {5}\\S|${FORTRAN_TOKENS.source}`, "gm");

const TOKENS = { c: C_TOKENS, "fortran-free": FORTRAN_TOKENS, "fortran-fixed": FIXED_TOKENS };

const C_MARKER = /^[/*!\s]*stridewise[ \t]*:/;
const FORTRAN_MARKER = /^\uFEFF?[c*!][*!>\s]*stridewise[ \t]*:/i;
const LAST_FIXED_COLUMN = 72;

export function commentsIn(text: string, language: Language): Span[] {
  return [...text.matchAll(TOKENS[language])]
    .filter(([token]) => !/^["' ]/.test(token))
    .map(({ index, 0: token }) => ({ start: index, end: index + token.length }));
}

/** What follows `stridewise:` on each line of a comment that starts so. */
export function annotatedParts(text: string, comment: Span, language: Language): Span[] {
  const body = text.slice(comment.start, comment.end);
  const inner = body.startsWith("/*") ? body.replace(/\*\/$/, "") : body;
  return [...inner.matchAll(/[^\r\n]+/g)].flatMap(({ index, 0: line }) => {
    const marker = (language === "c" ? C_MARKER : FORTRAN_MARKER).exec(line);
    if (!marker) return [];
    const start = comment.start + index;
    const part = { start: start + marker[0].length, end: start + line.length };
    if (language !== "fortran-fixed") return [part];
    const margin = lineStart(text, start) + LAST_FIXED_COLUMN;
    const isNumbered = margin > part.start && /^ \w*\d\s*$/.test(text.slice(margin - 1, part.end));
    return [isNumbered ? { ...part, end: margin } : part];
  });
}

export function lineStart(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !"\r\n\uFEFF".includes(text[start - 1])) start--;
  return start;
}

/** The text with spaces for its comments, so that offsets stay. */
export function withoutComments(text: string, comments: readonly Span[]): string {
  let [code, copied] = ["", 0];
  for (const { start, end } of comments) {
    code += text.slice(copied, start) + " ".repeat(end - start);
    copied = end;
  }
  return code + text.slice(copied);
}
