import type { Span } from "../../../program/span";
import { INCLUDED, type MacroCall, spell, type Token } from "../preprocess/token";
import type { Annotated, LayoutHints } from "./annotations";

/** A run of tokens, such as a node. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

function isInside(token: Token | undefined, call: MacroCall): boolean {
  let outer = token?.call;
  while (outer && outer !== call) outer = outer.parent;
  return outer === call;
}

/** The call that brings a token, among those written directly within `parent`. */
function callWithin(token: Token, parent: MacroCall | undefined): MacroCall | undefined {
  let call = token.call;
  while (call && call.parent !== parent) call = call.parent;
  return call;
}

export const indirect = ({ start, end }: Span): Span => ({ start, end, indirect: true });

/** Leads from the tokens that were parsed back to the text that the user wrote. */
export class Source {
  readonly tokens: readonly Token[];

  constructor(
    readonly text: string,
    private readonly annotated: Annotated,
    private readonly lineAt: (offset: number) => number,
  ) {
    this.tokens = annotated.tokens;
  }

  word(at: number): string {
    return this.tokens[at]?.text ?? "";
  }

  isName({ first, last }: Range): boolean {
    return first === last && this.tokens[first].kind === "name";
  }

  lineOf({ first }: Range): number {
    return this.lineAt(this.tokens[first].start);
  }

  spanOf(range: Range): Span {
    const first = this.tokens[range.first];
    const last = this.tokens[Math.min(range.last, this.tokens.length - 1)];
    let around: MacroCall | undefined;
    for (let call; (call = callWithin(first, around)) && isInside(last, call); around = call) {
      if (this.isWhole(range, call)) return { start: call.start, end: call.end };
    }
    if (around && !this.isInArgument(range, around)) return indirect(around);
    const opening = callWithin(first, around);
    const closing = callWithin(last, around);
    const span = { start: (opening ?? first).start, end: (closing ?? last).end };
    const startsCleanly = opening ? !isInside(this.tokens[range.first - 1], opening) : first.ordinal >= 0;
    const endsCleanly = closing ? !isInside(this.tokens[range.last + 1], closing) : last.ordinal >= 0;
    return startsCleanly && endsCleanly ? span : indirect(span);
  }

  /** The tokens as the user would recognise them, on one line. */
  textOf(range: Range, span = this.spanOf(range)): string {
    if (span.indirect) return spell(this.tokens.slice(range.first, range.last + 1));
    return this.text.slice(span.start, span.end).replace(/(?:\\?\s)+/g, " ");
  }

  /** The object-like macro that expands to exactly these tokens. */
  macroOf(range: Range): string | undefined {
    const token = this.tokens[range.first];
    if (range.first === range.last) return token.macro;
    const { call } = token;
    return call && call.first === call.last && this.isWhole(range, call) ? call.name : undefined;
  }

  isIncluded(range: Range): boolean {
    return this.tokens[range.first].ordinal === INCLUDED;
  }

  pragmasBefore(at: number): { text: string; span: Span }[] {
    return (this.annotated.pragmas.get(this.tokens[at]) ?? []).map(({ text, start, end, ordinal, call }) => ({
      text,
      span: ordinal >= 0 ? { start, end } : indirect(call ?? { start, end }),
    }));
  }

  /** What the attributes just before any of these tokens say. */
  hintsBefore(...ranges: Range[]): LayoutHints {
    const hints: LayoutHints = {};
    for (const { first, last } of this.annotated.hints.size > 0 ? ranges : []) {
      for (let at = first; at <= last; at++) Object.assign(hints, this.annotated.hints.get(this.tokens[at]));
    }
    return hints;
  }

  private isWhole({ first, last }: Range, call: MacroCall): boolean {
    if (isInside(this.tokens[first - 1], call) || isInside(this.tokens[last + 1], call)) return false;
    for (let at = first; at <= last; at++) if (!isInside(this.tokens[at], call)) return false;
    return true;
  }

  /** The tokens come from consecutive text in the arguments of `around`. */
  private isInArgument({ first, last }: Range, around: MacroCall): boolean {
    let previous: MacroCall | undefined;
    let expected: number | undefined;
    for (let at = first; at <= last && at < this.tokens.length; at++) {
      const token = this.tokens[at];
      const call = callWithin(token, around);
      if (call && call === previous) continue;
      const ordinal = call ? call.first : token.ordinal;
      if (ordinal < 0 || ordinal !== (expected ?? ordinal)) return false;
      expected = (call ? call.last : ordinal) + 1;
      previous = call;
    }
    return true;
  }
}
