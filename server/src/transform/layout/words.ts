import type { Word } from "../../program/program";
import type { Span } from "../../program/span";

/** A place in a list of words. */
export class Cursor {
  constructor(
    readonly words: readonly Word[],
    readonly at: number,
  ) {}

  /** Past either end of the list, a statement ends. */
  get word(): Word {
    return this.words[this.at] ?? { text: ";", start: 0, end: 0, indirect: true };
  }

  get text(): string {
    return this.word.text;
  }

  get isName(): boolean {
    return /^[\p{L}_$][\p{L}\w$]*$/u.test(this.text);
  }

  get next(): Cursor {
    return new Cursor(this.words, this.at + 1);
  }

  get previous(): Cursor {
    return new Cursor(this.words, this.at - 1);
  }

  is(...texts: string[]): boolean {
    return texts.includes(this.text);
  }

  /** The other bracket of a pair, or this word if it is no bracket. */
  get partner(): Cursor {
    const step = DEPTHS.get(this.text) ?? 0;
    let { at } = this;
    for (let depth = step; depth !== 0 && this.words[at];)
      depth += DEPTHS.get(this.words[(at += step)]?.text) ?? 0;
    return new Cursor(this.words, at);
  }

  /** The next word, passing over what a bracket that opens here holds. */
  get after(): Cursor {
    return (DEPTHS.get(this.text) === 1 ? this.partner : this).next;
  }

  /** The innermost bracket that is open here, within the statement. */
  get enclosing(): Cursor | undefined {
    for (let each = this.previous; !each.is(";"); each = each.previous) {
      if (DEPTHS.get(each.text) === 1) return each;
      each = each.partner;
    }
    return undefined;
  }

  /** The first of these words from here on, outside brackets; or else the end of the statement or bracket. */
  find(...texts: string[]): Cursor {
    let each = new Cursor(this.words, this.at);
    while (!each.is(";", ...texts) && DEPTHS.get(each.text) !== -1) each = each.after;
    return each;
  }
}

const DEPTHS = new Map([..."([{)]}"].map((bracket, at) => [bracket, at < 3 ? 1 : -1]));

/** The words from `first` up to `end`, which is not one of them. */
export interface Phrase {
  readonly first: Cursor;
  readonly end: Cursor;
}

export const wordsIn = ({ first, end }: Phrase): Word[] => first.words.slice(first.at, end.at);

export const textsIn = (phrase: Phrase): string[] => wordsIn(phrase).map(({ text }) => text);

export const spanOf = ({ first, end }: Phrase): Span => ({
  start: first.word.start,
  end: end.previous.word.end,
});

export const inside = (bracket: Cursor): Phrase => ({ first: bracket.next, end: bracket.partner });

/** Cuts at each comma outside brackets. */
export function itemsOf({ first, end }: Phrase): Phrase[] {
  const items: Phrase[] = [];
  for (let from = first; from.at < end.at;) {
    const comma = from.find(",");
    items.push({ first: from, end: comma.at < end.at ? comma : end });
    from = comma.next;
  }
  return items;
}

export function occurrences(words: readonly Word[], text: string): Cursor[] {
  const found: Cursor[] = [];
  words.forEach((word, at) => word.text === text && found.push(new Cursor(words, at)));
  return found;
}

/** The word that is written at a span. */
export function wordAt(words: readonly Word[], span: Span | undefined): Cursor | undefined {
  if (!span || span.indirect) return undefined;
  const at = words.findIndex(
    ({ start, end, indirect }) => start === span.start && end === span.end && !indirect,
  );
  return at < 0 ? undefined : new Cursor(words, at);
}
