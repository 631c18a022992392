import { closerOf, MID_LINE, type Token } from "../preprocess/token";
import { isIdentifier } from "./spelling";

/* Where declarations and statements end, judged from tokens alone so that broken code has ends too.
   Every end is exclusive. Braces are known to pair up. */

const HEADED = new Set(["for", "while", "if", "switch"]);
const STATEMENT_WORDS = new Set([...HEADED, "do", "else", "case", "return", "break", "continue", "goto"]);

export interface Item {
  readonly start: number;
  readonly end: number;
  /** The opening brace of a function. */
  readonly body?: number;
}

function opensFunction(tokens: readonly Token[], start: number, brace: number): boolean {
  const header = tokens.slice(start, brace).map(({ text }) => text);
  const isTagged = header.slice(-2).some((word) => ["struct", "union", "enum"].includes(word));
  return header.includes("(") && !header.includes("=") && !isTagged;
}

/** `f(a, b) int a;` begins an old-style definition. */
function declaresParameters(tokens: readonly Token[], { start, end }: Item): boolean {
  const close = tokens.slice(start, end).findIndex(({ text }) => text === ")") + start;
  return close > start && isIdentifier(tokens[close - 1]) && tokens[close + 1]?.kind === "name";
}

/** Splits a file into its declarations and functions. */
export function topLevelItems(tokens: readonly Token[]): Item[] {
  const items: Item[] = [];
  let start = 0;
  let scanned = 0;
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at].text === "{") {
      const body = at;
      at = closerOf(tokens, at);
      if (body === start) {
        let header = items.length - 1;
        while (items[header] && !items[header].body && !declaresParameters(tokens, items[header])) header--;
        if (items[header] && !items[header].body) start = items.splice(header)[0].start;
      } else if (!opensFunction(tokens, scanned, body)) {
        scanned = at;
        continue;
      }
      items.push({ start, end: at + 1, body });
    } else if (tokens[at].text === ";" || tokens[at].kind === "error") {
      items.push({ start, end: at + 1 });
    } else {
      continue;
    }
    start = scanned = at + 1;
  }
  return start < tokens.length ? [...items, { start, end: tokens.length }] : items;
}

/** The end of `for (...)`, `if (...)`, `do`, `else` or a label; `start` if there is none of these. */
export function headerEnd(tokens: readonly Token[], start: number, limit: number): number {
  const { text, kind } = tokens[start];
  if (text === "do" || text === "else") return start + 1;
  const isLabel = text === "case" || (kind === "name" && tokens[start + 1]?.text === ":");
  if (!isLabel && !HEADED.has(text)) return start;
  let at = start + 1;
  for (let depth = 0; at < limit && !STATEMENT_WORDS.has(tokens[at].text) && tokens[at].text !== "{"; at++) {
    const word = tokens[at].text;
    depth += Number(word === "(") - Number(word === ")");
    if (isLabel ? word === ":" : depth <= 0) return at + 1;
  }
  return at;
}

export function statementEnd(tokens: readonly Token[], start: number, limit: number): number {
  const awaited: string[] = [];
  let at = start;
  for (;;) {
    for (let next; at < limit && (next = headerEnd(tokens, at, limit)) > at; at = next) {
      if (tokens[at].text === "if") awaited.push("else");
      if (tokens[at].text === "do") awaited.push("while");
    }
    at = simpleEnd(tokens, at, limit);
    while (awaited.length > 0 && awaited.at(-1) !== tokens[at]?.text) awaited.pop();
    if (!awaited.pop() || at >= limit) return at;
  }
}

function simpleEnd(tokens: readonly Token[], start: number, limit: number): number {
  if (start < limit && tokens[start].kind === "error") return start + 1;
  for (let at = start; at < limit; at++) {
    const { text } = tokens[at];
    if (text === ";") return at + 1;
    if (at > start && STATEMENT_WORDS.has(text)) return at;
    if (text !== "{") continue;
    const isBlock = at === start;
    at = closerOf(tokens, at, limit);
    if (isBlock) return Math.min(at + 1, limit);
  }
  return limit;
}

/** The next line that is indented no deeper than the one holding `start`, and does not open a block. */
export function indentedEnd(tokens: readonly Token[], start: number, limit: number): number {
  let line = start;
  while (line > 0 && tokens[line].indent === MID_LINE) line--;
  for (let at = start + 1; at < limit; at++) {
    const { text, indent } = tokens[at];
    if (text === "{") at = closerOf(tokens, at, limit);
    else if (indent !== MID_LINE && indent <= tokens[line].indent) return at;
  }
  return limit;
}
