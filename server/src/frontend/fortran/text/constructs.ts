import type { Line } from "./lines";
import { after, assignmentIn, group, isEmpty, type Piece, placeOf, slice, textOf, whole } from "./piece";

type Keyword = "do" | "if" | "select" | "where" | "forall" | "associate" | "block" | "critical";

/** An opening statement, or one like `ELSE` and `CASE`, with the statements under it. */
export interface Clause {
  /** Without a construct name. */
  readonly head: Piece;
  readonly body: Item[];
}

export interface Construct {
  readonly kind: Keyword;
  readonly line: Line;
  readonly name?: Piece;
  /** The label in `DO 10`. */
  readonly terminal?: string;
  readonly clauses: Clause[];
  /** A terminal statement that does work is also the last item of the innermost loop. */
  end?: Line;
  last: Line;
  problem?: string;
}

export type Item = Construct | { readonly kind: "statement"; readonly line: Line };

const MOST_NESTING = 200;
const CLOSING = /^end *(do|if|select|where|forall|associate|block|critical) *[\w$]*$/;

function openingOf(head: Piece): Keyword | undefined {
  const text = textOf(head);
  if (/^do(?:$|[ \d,]|while *\(|concurrent *\(|[a-z][\w$]* *=.*,)/.test(text)) return "do";
  if (/^if *\(.*\bthen$/.test(text)) return "if";
  if (/^select *(?:case|type|rank)\b/.test(text)) return "select";
  if (/^associate *\(/.test(text)) return "associate";
  if (text === "block" || text === "critical") return text;
  for (const keyword of ["where", "forall"] as const) {
    const rest = text.startsWith(keyword) ? group(slice(head, keyword.length))?.[1] : undefined;
    if (rest && isEmpty(rest)) return keyword;
  }
  return undefined;
}

function continuedBy(text: string): Keyword | undefined {
  if (/^else *where\b/.test(text)) return "where";
  if (/^else(?:if)?\b/.test(text)) return "if";
  return /^(?:case|type +is|class +is|class +default|rank)\b/.test(text) ? "select" : undefined;
}

class Nester {
  readonly items: Item[] = [];
  balanced = true;
  /** How many constructs past the limit on nesting are open. */
  private excess = 0;
  private readonly open: Construct[] = [];
  private readonly labels: Set<string | undefined>;

  constructor(
    lines: readonly Line[],
    private readonly byIndentation: boolean,
  ) {
    this.labels = new Set(lines.map((line) => line.label?.name));
    for (const line of lines) this.read(line);
    this.abandonAfter(-1);
  }

  private read(line: Line): void {
    const text = assignmentIn(whole(line)) ? "" : line.text;
    const closing = CLOSING.exec(text)?.[1];
    if (closing && this.excess > 0) return void this.excess--;
    const continuing = continuedBy(text);
    const label = line.label?.name;
    if (this.byIndentation) this.abandonOutdented(line, closing ?? continuing);
    const terminated = label ? this.open.findLastIndex(({ terminal }) => terminal === label) : -1;
    if (terminated >= 0 && (!closing || closing === "do")) {
      this.abandonAfter(terminated);
      if (!closing && text !== "continue") this.add({ kind: "statement", line });
      while (this.open.at(-1)?.terminal === label) this.close(line);
    } else if (closing ?? continuing) {
      const index = this.open.findLastIndex(({ kind }) => kind === (closing ?? continuing));
      if (index < 0 || (this.byIndentation && this.isStray(line, this.open[index]))) {
        this.balanced = false;
        return this.add({ kind: "statement", line });
      }
      this.abandonAfter(index);
      this.open[index].problem ??= line.problem;
      if (closing) this.close(line);
      else this.open[index].clauses.push({ head: whole(line), body: [] });
    } else {
      this.begin(line, text);
    }
  }

  private begin(line: Line, text: string): void {
    const named = /^([a-z][\w$]*) *:(?!:)/.exec(text);
    const head = slice(whole(line), named?.[0].length ?? 0);
    const kind = text ? openingOf(head) : undefined;
    if (!kind) return this.add({ kind: "statement", line });
    if (this.open.length >= MOST_NESTING) {
      this.excess++;
      const problem = `${placeOf(line)} is nested more than ${MOST_NESTING} deep`;
      return this.add({ kind: "statement", line: { ...line, problem } });
    }
    const digits = kind === "do" ? /^\d+/.exec(textOf(after(head, /^do/) ?? head))?.[0] : undefined;
    const construct: Construct = {
      kind,
      line,
      name: named ? slice(whole(line), 0, named[1].length) : undefined,
      terminal: digits && String(Number(digits)),
      clauses: [{ head, body: [] }],
      last: line,
      problem: line.problem,
    };
    this.add(construct);
    this.open.push(construct);
  }

  private add(item: Item): void {
    const parent = this.open.at(-1);
    (parent?.clauses.at(-1)?.body ?? this.items).push(item);
    if (parent) parent.last = item.line;
  }

  private close(line: Line): void {
    const construct = this.open.pop() as Construct;
    construct.end = construct.last = line;
    const parent = this.open.at(-1);
    if (parent) parent.last = line;
  }

  private abandonAfter(index: number): void {
    while (this.open.length > index + 1) {
      const construct = this.open[this.open.length - 1];
      construct.problem = `the ${construct.kind.toUpperCase()} on ${placeOf(construct.line)} has no end`;
      this.close(construct.last);
      this.balanced = false;
    }
  }

  /** An end that is indented further than the construct belongs to an opening that is half typed. */
  private isStray(line: Line, construct: Construct): boolean {
    return construct.kind !== "select" && !construct.name && line.column > construct.line.column;
  }

  private abandonOutdented(line: Line, belongsTo: string | undefined): void {
    for (let top = this.open.at(-1); top; top = this.open.at(-1)) {
      if (top.terminal && this.labels.has(top.terminal)) return;
      const { column } = top.line;
      if (line.column > column || (line.column === column && belongsTo === top.kind)) return;
      this.abandonAfter(this.open.length - 2);
    }
  }
}

/** Nests statements into constructs. Where openings and ends do not pair up, indentation shows which is at fault. */
export function nest(lines: readonly Line[]): Item[] {
  const strict = new Nester(lines, false);
  return strict.balanced ? strict.items : new Nester(lines, true).items;
}
