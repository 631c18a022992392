import type { Line } from "./lines";
import { after, assignmentIn, group, NAME, type Piece, skip, slice, split, textOf, whole } from "./piece";

/** A program unit, a procedure inside one, or the body of an interface. */
export interface Unit {
  readonly kind: "program" | "module" | "subroutine" | "function" | "data";
  readonly name: string;
  readonly first: Line;
  last: Line;
  readonly dummies: readonly Piece[];
  readonly result?: Piece;
  readonly resultType?: Piece;
  readonly elemental?: boolean;
  /** The module that a submodule extends. */
  readonly ancestor?: string;
  /** Declarations and executable statements, without those of the units inside. */
  readonly lines: Line[];
  readonly contained: Unit[];
  readonly interfaces: Unit[];
  /** The specific procedures behind each generic name. */
  readonly generics: Map<string, string[]>;
}

type Heading = Pick<Unit, "kind" | "name"> & Partial<Unit>;

const TYPE =
  /^(?:integer|real|double *precision|double *complex|complex|logical|character|byte|(?:type|class)(?= *\())/;
const PREFIX = /^(?:pure|impure|elemental|recursive|non_recursive|module)\b/;
const END = /^end *(?:(?:program|module|submodule|subroutine|function|procedure|block *data) *[\w$]*)?$/;

/** The type at the start of a piece, with its kind or length, and what follows it. */
export function leadingType(piece: Piece): [type: Piece, rest: Piece] | undefined {
  const selector = after(piece, TYPE);
  if (!selector) return undefined;
  const rest = after(selector, /^\* *\d+/) ?? group(skip(selector, /^\*/))?.[1] ?? selector;
  return [slice(piece, 0, rest.start - piece.start), rest];
}

function procedureHeading(line: Line): Heading | undefined {
  let rest = whole(line);
  let resultType: Piece | undefined;
  for (;;) {
    const typed = resultType ? undefined : leadingType(rest);
    const next = typed?.[1] ?? after(rest, PREFIX);
    if (!next) break;
    resultType ??= typed?.[0];
    rest = next;
  }
  const match = /^(subroutine *|function +)([a-z][\w$]*)/.exec(textOf(rest));
  if (!match) return undefined;
  const tail = slice(rest, match[0].length);
  const [list, suffix] = group(tail) ?? [skip(tail, /^\(/), tail];
  const kind = match[1].startsWith("s") ? "subroutine" : "function";
  const result = after(suffix, /^.*?\bresult(?= *\()/);
  return {
    kind,
    name: match[2],
    dummies: textOf(tail).startsWith("(") ? split(list) : [],
    result:
      kind === "function"
        ? ((result && group(result)?.[0]) ?? slice(rest, match[1].length, match[0].length))
        : undefined,
    resultType,
    elemental: /\belemental\b/.test(line.text.slice(0, rest.start)),
  };
}

function headingOf(line: Line): Heading | undefined {
  const simple = /^(program|module|block *data|module +procedure) *([\w$]*)$/.exec(line.text);
  if (!simple) {
    const submodule = /^submodule *\( *([\w$]+).*\) *([\w$]+)$/.exec(line.text);
    return submodule
      ? { kind: "module", name: submodule[2], ancestor: submodule[1] }
      : procedureHeading(line);
  }
  const [, word, name] = simple;
  if (word === "program" || word === "module") return { kind: word, name: name || "main" };
  return { kind: word.startsWith("block") ? "data" : "subroutine", name };
}

interface Open {
  readonly unit: Unit;
  state: "body" | "contains" | "type" | "interface";
  generic?: string[];
}

/** Finds the units. One that lacks its `END` stops at the next heading, so that the next is not lost. */
export function splitUnits(lines: readonly Line[]): Unit[] {
  const units: Unit[] = [];
  const open: Open[] = [];

  function begin(heading: Heading, line: Line): Open {
    const nested = heading.kind === "subroutine" || heading.kind === "function";
    const holds = ({ state }: Open): boolean => nested && (state === "contains" || state === "interface");
    while (open.length > 0 && !holds(open[open.length - 1])) open.pop();
    const parent = open.at(-1);
    const empty = { dummies: [], lines: [], contained: [], interfaces: [], generics: new Map() };
    const unit: Unit = { ...empty, ...heading, first: line, last: line };
    if (parent?.state === "interface") {
      parent.unit.interfaces.push(unit);
      parent.generic?.push(unit.name);
    } else {
      (parent?.unit.contained ?? units).push(unit);
    }
    open.push({ unit, state: "body" });
    return open[open.length - 1];
  }

  for (const line of lines) {
    const text = assignmentIn(whole(line)) ? "" : line.text;
    let current = open.at(-1);
    if (current?.state === "interface") {
      const specifics = after(whole(line), /^(?:module +)?procedure *(?:::)?/);
      if (specifics) current.generic?.push(...split(specifics).map(textOf));
      if (/^end *interface/.test(text)) current.state = "body";
      if (specifics || current.state === "body") continue;
    }
    const heading = text ? headingOf(line) : undefined;
    if (heading) {
      begin(heading, line);
      continue;
    }
    if (!current && END.test(text)) continue;
    current ??= begin({ kind: "program", name: "main" }, line);
    for (const { unit } of open) unit.last = line;
    if (END.test(text)) {
      // A label on END is a place to jump to.
      if (line.label) current.unit.lines.push({ ...line, text: "" });
      open.pop();
    } else if (/^(?:abstract +)?interface\b/.test(text)) {
      current.state = "interface";
      current.generic = [];
      const name = NAME.exec(text.replace(/^.*?interface */, ""))?.[0];
      if (name) current.unit.generics.set(name, current.generic);
    } else if (text === "contains" && current.state !== "type") {
      current.state = "contains";
    } else {
      if (opensType(text)) current.state = "type";
      if (/^end *type/.test(text)) current.state = "body";
      current.unit.lines.push(line);
    }
  }
  return units;
}

export const opensType = (text: string): boolean => /^type(?: *,| *::| +(?!is *\()[a-z])/.test(text);
