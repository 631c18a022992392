import type { Span } from "../../../program/span";
import { refuse } from "../refusal";
import type { Line } from "./lines";

/** A stretch of one statement. */
export interface Piece {
  readonly line: Line;
  readonly start: number;
  readonly end: number;
}

export const NAME = /^[a-z][\w$]*/;

export const whole = (line: Line): Piece => ({ line, start: 0, end: line.text.length });
export const textOf = ({ line, start, end }: Piece): string => line.text.slice(start, end);
export const isEmpty = ({ start, end }: Piece): boolean => start >= end;
export const namesIn = (text: string): string[] => text.match(/(?<![\w$'"])[a-z][\w$]*/g) ?? [];

export function writtenOf({ line, start, end }: Piece): string {
  return line.written.slice(start, end).replace(/\s+/g, " ");
}

/** Part of a piece, without blanks at either end. */
export function slice(piece: Piece, from: number, to = piece.end - piece.start): Piece {
  const { line } = piece;
  let start = piece.start + from;
  let end = piece.start + to;
  while (start < end && line.text[start] === " ") start++;
  while (start < end && line.text[end - 1] === " ") end--;
  return { line, start, end };
}

/** What follows `pattern`, if the piece starts with it. */
export function after(piece: Piece, pattern: RegExp): Piece | undefined {
  const match = pattern.exec(textOf(piece));
  return match ? slice(piece, match[0].length) : undefined;
}

export const skip = (piece: Piece, pattern: RegExp): Piece => after(piece, pattern) ?? piece;

/** The name at the start of a piece, and what follows it. */
export function leadingName(piece: Piece): [name: Piece, rest: Piece] {
  const length = NAME.exec(textOf(piece))?.[0].length ?? syntaxError(piece.line);
  return [slice(piece, 0, length), slice(piece, length)];
}

/** The contents of the parentheses at the start of a piece, and what follows them. */
export function group(piece: Piece): [inside: Piece, rest: Piece] | undefined {
  const { text } = piece.line;
  if (isEmpty(piece) || text[piece.start] !== "(") return undefined;
  for (let at = piece.start, depth = 0; at < piece.end; at++) {
    if (text[at] === "(") depth++;
    else if (text[at] === ")" && --depth === 0) {
      return [slice(piece, 1, at - piece.start), slice(piece, at - piece.start + 1)];
    }
  }
  return undefined;
}

export const requireGroup = (piece: Piece): [Piece, Piece] => group(piece) ?? syntaxError(piece.line);

/** Cuts at each `separator` outside brackets. An empty piece has no parts. */
export function split(piece: Piece, separator = ","): Piece[] {
  const text = textOf(piece);
  const parts: Piece[] = [];
  let from = 0;
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === "(" || text[at] === "[") depth++;
    else if (text[at] === ")" || text[at] === "]") depth--;
    else if (depth === 0 && text.startsWith(separator, at)) {
      parts.push(slice(piece, from, at));
      from = at + separator.length;
      at = from - 1;
    }
  }
  return text ? [...parts, slice(piece, from)] : [];
}

/** The two sides of `x = y` or `x => y`. Keywords are not reserved, so only this shape tells them from the rest. */
export function assignmentIn(piece: Piece): { left: Piece; right: Piece; pointer: boolean } | undefined {
  let rest = after(piece, NAME);
  while (rest) {
    const sign = /^=(?!=)>?/.exec(textOf(rest));
    if (sign) {
      const right = slice(rest, sign[0].length);
      const left = slice(piece, 0, rest.start - piece.start);
      return split(right).length > 1 ? undefined : { left, right, pointer: sign[0] === "=>" };
    }
    rest = group(rest)?.[1] ?? after(rest, /^% *[a-z][\w$]*/);
  }
  return undefined;
}

/** The index of the origin that covers a position. */
function originAt({ origins }: Line, position: number): number {
  let low = 0;
  for (let high = origins.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (origins[middle].at <= position) low = middle;
    else high = middle;
  }
  return low;
}

export function offsetOf(line: Line, position: number): number {
  const { at, offset, until } = line.origins[originAt(line, position)];
  return until === undefined ? offset + position - at : offset;
}

export function spanOf({ line, start, end }: Piece): Span {
  if (line.includedBy) return line.includedBy.span;
  // An empty piece at the end of a statement is shown on the last character.
  const last = Math.max(0, Math.min(Math.max(start, end - 1), line.text.length - 1));
  const first = Math.min(start, last);
  const origins = line.origins.slice(originAt(line, first), originAt(line, last) + 1);
  const span = { start: offsetOf(line, first), end: origins.at(-1)?.until ?? offsetOf(line, last) + 1 };
  return line.guarded || origins.some(({ until }) => until !== undefined)
    ? { ...span, indirect: true }
    : span;
}

export function spanFrom(first: Span, last: Span): Span {
  const span = { start: first.start, end: last.end };
  return first.indirect || last.indirect ? { ...span, indirect: true } : span;
}

export const placeOf = ({ row, includedBy }: Line): string =>
  includedBy ? `line ${row} of \`${includedBy.file}\`` : `line ${row}`;

export const syntaxReason = (line: Line): string => `${placeOf(line)} has a syntax error`;

export function syntaxError(line: Line): never {
  refuse(syntaxReason(line));
}
