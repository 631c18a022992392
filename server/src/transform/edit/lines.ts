import type { Program } from "../../program/program";
import type { Edit, Span } from "../../program/span";

export const LAST_COLUMN = { c: Infinity, "fortran-free": 132, "fortran-fixed": 72 };

export const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;

/** The offset of the line's terminator, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  const newline = text.indexOf("\n", offset);
  if (newline < 0) return text.length;
  return text[newline - 1] === "\r" ? newline - 1 : newline;
}

export const newlineOf = (text: string): string => (text.includes("\r\n") ? "\r\n" : "\n");

/** The blanks that line a new statement up with the one on this line, whose label is left out. */
export function indentAt(text: string, offset: number): string {
  const line = text.slice(lineStart(text, offset), lineEnd(text, offset));
  return (/^[ \t\d]*/.exec(line)?.[0] ?? "").replace(/\d/g, " ");
}

/** A tab in the label field of fixed form leads to column 7. */
export function widthOf(program: Program, line: string): number {
  const tab = program.language === "fortran-fixed" ? /^[ \d]{0,5}\t[1-9]?/.exec(line)?.[0] : undefined;
  return tab ? line.length - tab.length + 6 : line.length;
}

/** A span's code in a form that can stand elsewhere. Nothing if that would lose a comment. */
export function codeOf(program: Program, span: Span): string | undefined {
  const { text, language } = program;
  const code = text.slice(span.start, span.end);
  if (span.indirect) return undefined;
  if (language === "c" || !code.includes("\n")) return code;
  if (/[!'"]/.test(code)) return undefined;
  if (language === "fortran-free")
    return code
      .replace(/&\s*&/g, "")
      .replace(/\s*&\s*/g, " ")
      .replace(/ +/g, " ");
  const lead = span.start - lineStart(text, span.start);
  const lines = text.slice(span.start - lead, span.end).split(/\r?\n/);
  if (lines.some((line, at) => line.slice(72).trim() || (at > 0 && !/^ {5}\S/.test(line)))) return undefined;
  const parts = lines.map((line, at) => line.slice(at === 0 ? lead : 6).trim());
  return parts.reduce((joined, part) => joined + (joined.endsWith(",") ? " " : "") + part);
}

/** Breaks `code`, which is to follow `head` on its line, into continuation lines where it is too long. */
export function continued(program: Program, head: string, code: string): string {
  const fixed = program.language === "fortran-fixed";
  const limit = LAST_COLUMN[program.language];
  if (widthOf(program, head + code) <= limit) return code;
  const room = Math.max(0, limit - widthOf(program, head) - (fixed ? 0 : 2));
  const gap = Math.max(code.lastIndexOf(" ", room), code.lastIndexOf(",", room - 1) + 1);
  const cut = gap > 0 && gap <= room ? gap : room;
  const next = fixed ? "     &   " : "    &";
  const rest = fixed ? code.slice(cut).trimStart() : code.slice(cut);
  return (
    code.slice(0, cut) + (fixed ? "" : "&") + newlineOf(program.text) + next + continued(program, next, rest)
  );
}

/**
 * Replaces a span, and keeps the line within the last column and a card's sequence number beyond it.
 * `indent` is what another edit adds to the start of the line.
 */
export function replaceCode(program: Program, span: Span, code: string, indent = ""): Edit {
  const { text, language } = program;
  const { start, end } = span;
  if (language === "c") return { start, end, text: code };
  const head = indent + text.slice(lineStart(text, start), start);
  const lastLine = text.slice(lineStart(text, end), lineEnd(text, end));
  const fieldEnd =
    lineStart(text, end) + LAST_COLUMN[language] - (widthOf(program, lastLine) - lastLine.length);
  const tail = text.slice(end, Math.min(lineEnd(text, end), fieldEnd));
  const following = tail.split("!")[0].trimEnd();
  const numbered = !tail.includes("!") && text.slice(fieldEnd, lineEnd(text, end)).trim() !== "";
  const lines = continued(program, head, code + following);
  if (!numbered && lines === code + following) return { start, end, text: code };
  if (!numbered) return { start, end: end + following.length, text: lines };
  const width = widthOf(program, (head + lines).slice((head + lines).lastIndexOf("\n") + 1));
  return { start, end: fieldEnd, text: lines + " ".repeat(LAST_COLUMN[language] - width) };
}

/** As `replaceCode`, for new code that breaks its lines where the old code does. */
export function replaceLines(program: Program, span: Span, code: string, indent = ""): Edit[] {
  const before = program.text.slice(span.start, span.end).split("\n");
  let next = span.start;
  return code.split("\n").flatMap((line, at) => {
    const [old, start] = [before[at], next];
    next += old.length + 1;
    let [head, tail] = [0, 0];
    while (head < old.length && old[head] === line[head]) head++;
    while (head + tail < Math.min(old.length, line.length) && old.at(-1 - tail) === line.at(-1 - tail))
      tail++;
    const changed = { start: start + head, end: start + old.length - tail };
    return line === old ? [] : [replaceCode(program, changed, line.slice(head, line.length - tail), indent)];
  });
}

/** Whether the span holds lines that some builds leave out, so that we see only one version of it. */
export function holdsConditionalCode({ text }: Program, span: Span): boolean {
  return /\n[ \t]*(#\s*(if|el|endif|define|undef|include)|!\$\s)|\n[cC*]\$\s/.test(
    text.slice(span.start, span.end),
  );
}
