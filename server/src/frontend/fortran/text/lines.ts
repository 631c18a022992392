import { opensRegion, threadPrivateNames } from "../../../program/openmp";
import type { Directive, Loop } from "../../../program/program";
import type { Span } from "../../../program/span";

/** From `at` in the text onwards, characters come from `offset` in the file. */
export interface Origin {
  readonly at: number;
  readonly offset: number;
  /** They are what a macro call produces, which ends here. */
  readonly until?: number;
}

/** One statement, with its continuation lines joined and its comments and label removed. */
export interface Line {
  /** In lower case, with the contents of strings masked. As long as `written`. */
  readonly text: string;
  readonly written: string;
  readonly origins: readonly Origin[];
  /** The values of the macros that were left in the text, by position. */
  readonly constants?: ReadonlyMap<number, number>;
  /** It stands under or just after a preprocessor conditional, which a rewrite could tear apart. */
  readonly guarded?: boolean;
  readonly row: number;
  readonly column: number;
  readonly label?: { readonly name: string; readonly start: number };
  readonly directives: Loop["directives"];
  readonly parallelRegion?: Directive;
  /** What a `threadprivate` directive lists. Such a line has no text. */
  readonly threadPrivate?: readonly string[];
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

const ENDS_ROUTINE = /^end *(?:$|subroutine\b|function\b|program\b)/;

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

const plainly = (character: string): string =>
  character > "~" ? "?" : character === "\t" ? " " : character.toLowerCase();

/** The `text` of a statement that is written so. */
export function masked(written: string): string {
  return written.replace(/(['"])(.*?)\1|[^]/g, (all, quote?: string, inside = "") =>
    quote ? quote + "x".repeat(inside.length) + quote : plainly(all),
  );
}

/** Splits either source form into statements that remember where each character came from. */
export class Splitter {
  private text = "";
  private written = "";
  private origins: Origin[] = [];
  private head:
    Pick<Line, "row" | "column" | "label" | "directives" | "parallelRegion" | "problem"> | undefined;
  private label: Line["label"];
  private directives: { text: string; span: Span }[] = [];
  private parallelRegions: Directive[] = [];
  private directiveContinues = false;
  private quote = "";
  private continued = false;
  private row = 0;
  private rowStart = 0;
  private live = true;
  private underConditional = false;
  private afterConditional = false;
  private guarded = false;

  constructor(
    private readonly fixed: boolean,
    private readonly take: (line: Line) => void,
  ) {}

  /** `obey` is given each preprocessor line, with its continuations joined. */
  readAll(source: string, obey?: (directive: string) => void): void {
    let directive = "";
    for (const { 1: whole, index } of source.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
      const mark = whole.startsWith("\uFEFF") ? 1 : 0;
      const row = whole.slice(mark);
      this.row++;
      if (directive === "") this.rowStart = index + mark;
      if (directive === "" && !/^(?! {5}#)[ \t]*#/.test(row)) {
        if (this.live) this.read(row);
      } else if (row.trimEnd().endsWith("\\")) {
        directive += row.trimEnd().slice(0, -1);
      } else {
        obey?.(directive + row);
        directive = "";
      }
    }
    this.finish();
    this.takeDirectives();
  }

  /** A conditional does not end the statement at hand, which may be continued in an arm. */
  passConditional(isInside: boolean, isLive: boolean): void {
    this.afterConditional = true;
    this.underConditional = isInside;
    this.live = isLive;
  }

  finishUnlessContinued(): void {
    if (!this.continued) this.finish();
  }

  readInclude(row: string, header: string): void {
    const problem = `line ${this.row} is an \`#include\` inside a statement`;
    if (this.head) return void (this.head = { ...this.head, problem });
    const name = /^["<](.*?)[">]/.exec(header)?.[1] ?? header;
    const written = `#include "${name}"`;
    const origins = [{ at: 0, offset: this.rowStart, until: this.rowStart + row.trimEnd().length }];
    this.take({ row: this.row, column: 0, directives: [], text: masked(written), written, origins });
  }

  private read(row: string): void {
    const offset = this.rowStart;
    const code = this.fixed ? fixedCode(row) : freeCode(row, this.continued);
    if (!code) return this.readComment(row);
    if (!code.continues) this.finish();
    if (code.label) this.label = { name: code.label.name, start: offset + code.label.start };
    this.readCode(row, code.start, Math.min(code.end, row.length));
    if (this.fixed && row.length < code.end && !this.quote && this.head) this.pad();
  }

  private finish(): void {
    const written = this.written.trimEnd();
    if (this.head && written) {
      const { row, column, label, directives, parallelRegion, problem } = this.head;
      if (ENDS_ROUTINE.test(this.text)) this.parallelRegions = [];
      this.take({
        row,
        column,
        label,
        directives,
        parallelRegion,
        problem,
        text: this.text.slice(0, written.length),
        written,
        origins: this.origins,
        guarded: this.guarded,
      });
    }
    this.text = this.written = this.quote = "";
    this.origins = [];
    this.guarded = false;
    this.head = this.label = undefined;
  }

  /** Obeys the directives that wait for a statement, which are whole by now. */
  private takeDirectives(): Directive[] {
    const { directives, row } = this;
    this.directives = [];
    for (const directive of directives) {
      if (opensRegion(directive)) this.parallelRegions.push(directive);
      const threadPrivate = threadPrivateNames(directive);
      if (threadPrivate.length === 0) continue;
      const origins = [{ at: 0, offset: directive.span.start }];
      this.take({ row, column: 0, directives: [], text: "", written: "", origins, threadPrivate });
    }
    return directives;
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
      this.takeDirectives();
      if (match[1]?.toLowerCase() === "omp" && /^end *parallel$/.test(text)) this.parallelRegions.pop();
    } else {
      const family = (match[1] ?? match[2]).toLowerCase();
      this.directives.push({
        text: `${family} ${text}`,
        span: { start: this.rowStart + row.search(/\S/), end },
      });
    }
  }

  private readCode(row: string, start: number, end: number): void {
    let text = "";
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
        text += this.quote ? "x" : character;
      } else if (character === "!") {
        break;
      } else if (character === ";") {
        this.append(row.slice(start, at), text, start);
        this.finish();
        text = "";
        start = at + 1;
      } else {
        if (character === "'" || character === '"') this.quote = character;
        text += plainly(character);
      }
    }
    this.append(row.slice(start, start + text.length), text, start);
  }

  private append(written: string, text: string, column: number): void {
    let skipped = 0;
    if (!this.head) {
      const [lead, blanks, digits] = /^(\s*)(?:(\d{1,5})\s+(?=\S))?/.exec(written) as RegExpExecArray;
      if (lead.length === written.length) return;
      if (digits) this.label = labelNamed(digits, this.rowStart + column + blanks.length);
      skipped = lead.length;
      const directives = this.takeDirectives();
      const parallelRegion = this.parallelRegions.at(-1);
      this.head = { row: this.row, column: column + skipped, label: this.label, directives, parallelRegion };
    }
    this.guarded ||= this.underConditional || this.afterConditional;
    this.afterConditional = false;
    this.origins.push({ at: this.text.length, offset: this.rowStart + column + skipped });
    this.text += text.slice(skipped);
    this.written += written.slice(skipped);
  }

  /** A short fixed-form line stands for one that is filled with blanks. */
  private pad(): void {
    this.text += " ";
    this.written += " ";
  }
}

/** The statements of a text that has no preprocessor lines. */
export function splitLines(source: string, fixed: boolean): Line[] {
  const lines: Line[] = [];
  new Splitter(fixed, (line) => lines.push(line)).readAll(source);
  return lines;
}
