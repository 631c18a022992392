import type { Loop } from "../../../program/program";
import type { Span } from "../../../program/span";

/** One statement, with its continuation lines joined and its comments and label removed. */
export interface Line {
  /** In lower case, with the contents of strings masked. As long as `written`. */
  readonly text: string;
  readonly written: string;
  /** From each `at` in the text onwards, characters come from `offset` in the file. */
  readonly origins: readonly { readonly at: number; readonly offset: number }[];
  readonly row: number;
  readonly column: number;
  readonly label?: { readonly name: string; readonly start: number };
  readonly directives: Loop["directives"];
  readonly includedBy?: { readonly span: Span; readonly file: string };
  /** Why the statement cannot be taken at its word. */
  readonly problem?: string;
}

/** The part of a physical line that holds code. */
interface Code {
  readonly start: number;
  readonly end: number;
  readonly continues: boolean;
  readonly label?: Line["label"];
}

const LAST_FIXED_COLUMN = 72;
const FIRST_FIXED_COLUMN = 6;
const FREE_DIRECTIVE = /^\s*!(?:\$(omp|acc)|(dir|dec|gcc)\$)&?(.*)/i;
const FIXED_DIRECTIVE = /^[c*!](?:\$(omp|acc)|(dir|dec|gcc)\$)([^\s0]?)0?(.*)/i;

const labelNamed = (digits: string, start: number): Line["label"] => ({
  name: String(Number(digits)),
  start,
});

function fixedCode(row: string): Code | undefined {
  if (/^(?:[cd*]|(?! {5}!)\s*!)/i.test(row)) return undefined;
  const tabbed = /^([ \d]{0,5})\t([1-9]?)/.exec(row);
  const field = tabbed ? tabbed[1] : row.slice(0, FIRST_FIXED_COLUMN - 1);
  // Code that starts too far left is read rather than lost.
  if (/[^\s\d]/.test(field)) return { start: 0, end: LAST_FIXED_COLUMN, continues: false };
  const start = tabbed ? tabbed[0].length : FIRST_FIXED_COLUMN;
  const end = start + LAST_FIXED_COLUMN - FIRST_FIXED_COLUMN;
  if (row.slice(0, end).trim() === "") return undefined;
  const continues = tabbed ? tabbed[2] !== "" : /[^\s0]/.test(row.charAt(FIRST_FIXED_COLUMN - 1));
  const digits = field.replace(/\s/g, "");
  return { start, end, continues, label: digits ? labelNamed(digits, field.search(/\d/)) : undefined };
}

function freeCode(row: string, continues: boolean): Code | undefined {
  if (/^\s*(?:!|$)/.test(row)) return undefined;
  const mark = continues ? /^\s*&/.exec(row) : null;
  return { start: mark ? mark[0].length : 0, end: row.length, continues };
}

class Splitter {
  readonly lines: Line[] = [];
  private text = "";
  private written = "";
  private origins: { at: number; offset: number }[] = [];
  private head: Pick<Line, "row" | "column" | "label" | "directives" | "problem"> | undefined;
  private label: Line["label"];
  private directives: { text: string; span: Span }[] = [];
  private directiveContinues = false;
  private quote = "";
  private continued = false;
  private row = 0;
  private rowStart = 0;

  constructor(private readonly fixed: boolean) {}

  read(row: string, offset: number): void {
    this.row++;
    this.rowStart = offset;
    if (/^(?! {5}#)\s*#/.test(row)) return this.readPreprocessorLine(row);
    const code = this.fixed ? fixedCode(row) : freeCode(row, this.continued);
    if (!code) return this.readComment(row);
    if (!code.continues) this.finish();
    if (code.label) this.label = { name: code.label.name, start: offset + code.label.start };
    this.readCode(row, code.start, Math.min(code.end, row.length));
    if (this.fixed && row.length < code.end && !this.quote && this.head) this.pad();
  }

  finish(): void {
    const written = this.written.trimEnd();
    if (this.head && written) {
      const { row, column, label, directives, problem } = this.head;
      this.lines.push({
        row,
        column,
        label,
        directives,
        problem,
        text: this.text.slice(0, written.length),
        written,
        origins: this.origins,
      });
    }
    this.text = this.written = this.quote = "";
    this.origins = [];
    this.head = this.label = undefined;
  }

  private readPreprocessorLine(row: string): void {
    const problem = `line ${this.row} is a preprocessor line inside a statement`;
    if (this.continued && this.head) return void (this.head = { ...this.head, problem });
    this.finish();
    this.append(row, row.toLowerCase(), 0);
    this.finish();
  }

  private readComment(row: string): void {
    const fixed = this.fixed ? FIXED_DIRECTIVE.exec(row.slice(0, LAST_FIXED_COLUMN)) : null;
    const match = fixed ?? FREE_DIRECTIVE.exec(row);
    if (!match) return;
    const words = match[match.length - 1].replace(/!.*/, "").trim().toLowerCase();
    const text = words.replace(/^&|&$/g, "").trim();
    const end = this.rowStart + match[0].trimEnd().length;
    const previous = this.directiveContinues || fixed?.[3] ? this.directives.pop() : undefined;
    this.directiveContinues = words.endsWith("&");
    if (previous) {
      this.directives.push({ text: `${previous.text} ${text}`, span: { start: previous.span.start, end } });
    } else if (/^end/.test(text)) {
      this.directives = [];
    } else {
      const family = (match[1] ?? match[2]).toLowerCase();
      this.directives.push({
        text: `${family} ${text}`,
        span: { start: this.rowStart + row.search(/\S/), end },
      });
    }
  }

  private readCode(row: string, start: number, end: number): void {
    let masked = "";
    this.continued = false;
    for (let at = start; at < end; at++) {
      const character = row[at];
      if (
        character === "&" &&
        !this.fixed &&
        (this.quote ? /^\s*$/ : /^\s*(?:!|$)/).test(row.slice(at + 1))
      ) {
        this.continued = true;
        break;
      }
      if (this.quote) {
        if (character === this.quote) this.quote = "";
        masked += this.quote ? "x" : character;
      } else if (character === "!") {
        break;
      } else if (character === ";") {
        this.append(row.slice(start, at), masked, start);
        this.finish();
        masked = "";
        start = at + 1;
      } else {
        if (character === "'" || character === '"') this.quote = character;
        masked += character > "~" ? "?" : character === "\t" ? " " : character.toLowerCase();
      }
    }
    this.append(row.slice(start, start + masked.length), masked, start);
  }

  private append(written: string, masked: string, column: number): void {
    let skipped = 0;
    if (!this.head) {
      const [lead, blanks, digits] = /^(\s*)(?:(\d{1,5})\s+(?=\S))?/.exec(written) as RegExpExecArray;
      if (lead.length === written.length) return;
      if (digits) this.label = labelNamed(digits, this.rowStart + column + blanks.length);
      skipped = lead.length;
      this.head = { row: this.row, column: column + skipped, label: this.label, directives: this.directives };
      this.directives = [];
    }
    this.origins.push({ at: this.text.length, offset: this.rowStart + column + skipped });
    this.text += masked.slice(skipped);
    this.written += written.slice(skipped);
  }

  /** A short fixed-form line stands for one that is filled with blanks. */
  private pad(): void {
    this.text += " ";
    this.written += " ";
  }
}

/** Splits either source form into statements that remember where each character came from. */
export function splitLines(source: string, fixed: boolean): Line[] {
  const splitter = new Splitter(fixed);
  for (const { 1: row, index } of source.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const mark = row.startsWith("\uFEFF") ? 1 : 0;
    splitter.read(row.slice(mark), index + mark);
  }
  splitter.finish();
  return splitter.lines;
}
