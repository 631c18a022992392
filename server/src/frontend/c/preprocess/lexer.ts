import { MID_LINE, type Token, type TokenKind } from "./token";

const SPLICE = /\\[ \t]*(?:\r\n?|\n)/g;
const LINE_REST = /[^\r\n]*/y;
const BLANKS = " \f\v\uFEFF\u00A0";
const TAB_WIDTH = 8;

const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ["string", /(?:u8|[uUL])?"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"/y],
  ["character", /(?:u8|[uUL])?'(?:[^'\\\r\n]|\\.)*'/y],
  ["name", /[A-Za-z_$\u00C0-\uFEFE][\w$\u00C0-\uFEFE]*/y],
  ["number", /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y],
  ["punctuator", /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^<>=!]=|[^]/y],
];

/** Maps rising offsets in the text without line splices back to the text with them. */
function spliceMap(source: string): (offset: number) => number {
  const splices = [...source.matchAll(SPLICE)];
  let passed = 0;
  let removed = 0;
  return (offset) => {
    while (passed < splices.length && splices[passed].index <= offset + removed) {
      removed += splices[passed++][0].length;
    }
    return offset + removed;
  };
}

function endOfMatch(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** Splits text into preprocessing tokens. A comment that never ends costs its own line. */
export function tokenize(source: string): Token[] {
  const text = source.replace(SPLICE, "");
  const original = spliceMap(source);
  const lastCommentEnd = text.lastIndexOf("*/");
  const tokens: Token[] = [];
  let at = 0;
  let indent = 0;
  let spaced = false;
  /** Where the line ends on which each kind of quote was left open. Any later one on it is open too. */
  const openUntil: Partial<Record<string, number>> = {};

  const take = (kind: TokenKind, end: number): void => {
    tokens.push({
      kind,
      text: kind === "error" ? "" : text.slice(at, end),
      start: original(at),
      end: original(end - 1) + 1,
      ordinal: tokens.length,
      spaced,
      indent,
      call: undefined,
      macro: undefined,
      painted: false,
    });
    at = end;
    indent = MID_LINE;
    spaced = false;
  };

  while (at < text.length) {
    const character = text[at];
    if (character === "\n" || character === "\r") {
      indent = 0;
      at++;
    } else if (character === "\t" || BLANKS.includes(character)) {
      if (indent !== MID_LINE) indent += character === "\t" ? TAB_WIDTH - (indent % TAB_WIDTH) : 1;
      at++;
    } else if (character === "/" && text[at + 1] === "/") {
      at = endOfMatch(LINE_REST, text, at);
    } else if (character === "/" && text[at + 1] === "*") {
      if (lastCommentEnd >= at + 2) at = text.indexOf("*/", at + 2) + 2;
      else take("error", endOfMatch(LINE_REST, text, at));
    } else if ((character === '"' || character === "'") && at < (openUntil[character] ?? 0)) {
      take("punctuator", at + 1);
      continue;
    } else {
      for (const [kind, pattern] of PATTERNS) {
        const end = endOfMatch(pattern, text, at);
        if (end === at) continue;
        const isOpenQuote = kind === "punctuator" && (character === '"' || character === "'");
        if (isOpenQuote) openUntil[character] = endOfMatch(LINE_REST, text, at);
        take(kind, end);
        break;
      }
      continue;
    }
    spaced = true;
  }
  return tokens;
}
