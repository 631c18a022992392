export type TokenKind = "name" | "number" | "string" | "character" | "punctuator" | "pragma" | "error";

export interface Token {
  readonly kind: TokenKind;
  /** For a pragma, what follows `#pragma`. For an error, the reason, or nothing for bad syntax. */
  readonly text: string;
  /** In the analysed file: the token itself, or the macro call or include line that brings it. */
  start: number;
  end: number;
  /** Its number among the tokens written in the analysed file, or `GENERATED`, or `INCLUDED`. */
  ordinal: number;
  /** White space precedes it. */
  spaced: boolean;
  /** Its column if it starts a line, or `MID_LINE`. */
  indent: number;
  /** The innermost macro call written in the analysed file that it came through. */
  call: MacroCall | undefined;
  /** The macro that stands for this token alone. */
  macro: string | undefined;
  /** It was met inside its own expansion, and is never expanded again. */
  painted: boolean;
}

export interface MacroCall {
  readonly name: string;
  readonly start: number;
  end: number;
  /** The ordinals of its name and of its last token. */
  readonly first: number;
  last: number;
  /** The call in whose arguments it is written. */
  readonly parent: MacroCall | undefined;
}

export const GENERATED = -1;
export const INCLUDED = -2;
export const MID_LINE = -1;

/** A token that is written nowhere, and is shown at the place of `at`. */
export function tokenAt(at: Token, kind: TokenKind, text: string, spaced = true): Token {
  return {
    kind,
    text,
    start: at.start,
    end: at.end,
    ordinal: Math.min(at.ordinal, GENERATED),
    spaced,
    indent: MID_LINE,
    call: at.call,
    macro: undefined,
    painted: false,
  };
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, at) => (at > 0 && token.spaced ? " " : "") + token.text).join("");
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/** The index of the bracket that closes the one at `open`, or `end` if there is none before it. */
export function closerOf(tokens: readonly Token[], open: number, end = tokens.length): number {
  const opener = tokens[open].text;
  const closer = CLOSERS[opener];
  for (let at = open, depth = 0; at < end; at++) {
    if (tokens[at].text === opener) depth++;
    else if (tokens[at].text === closer && --depth === 0) return at;
  }
  return end;
}
