import type { Program } from "../../program/program";
import type { Edit, Span } from "../../program/span";
import { indentAt, lineEnd, lineStart, newlineOf } from "../edit/lines";
import { lineOf, refuse } from "../layout/obstacle";
import { wordsOf } from "../layout/reach";
import type { Phrase } from "../layout/words";

/** A statement that declares members of a record. */
export interface MemberList {
  readonly span: Span;
  readonly members: readonly { readonly name: string; readonly span: Span }[];
}

export function byStatement<Member extends { readonly statement: Phrase }>(
  members: Iterable<Member>,
): Member[][] {
  const groups = new Map<number, Member[]>();
  for (const member of members) {
    const { at } = member.statement.first;
    groups.set(at, [...(groups.get(at) ?? []), member]);
  }
  return [...groups.values()];
}

/** The comment that ends the line, with the blanks before it. Nothing if code follows on the line. */
function commentAfter({ text, language }: Program, offset: number): string | undefined {
  const rest = text.slice(offset, lineEnd(text, offset));
  const comment = language === "c" ? /^\s*(?:\/\/.*[^\\]|\/\*(?:(?!\*\/).)*\*\/\s*)?$/ : /^\s*(?:!.*)?$/;
  return comment.test(rest) ? rest.trimEnd() : undefined;
}

/** Deletes code. No comment may be lost with it, and in Fortran no line's end. */
export function deletion(program: Program, { start, end }: Span): Edit {
  const lost = program.language === "c" ? /\/[*/]/ : /\n/;
  if (lost.test(program.text.slice(start, end)))
    refuse(`${lineOf(program, { start, end })} has a comment or a line break in the way`);
  return { start, end, text: "" };
}

/** Takes members out of their statement. One that goes entirely gives up its comment, for the new array. */
export function removal(
  program: Program,
  { span, members }: MemberList,
  leaving: ReadonlySet<string>,
): { within: Edit[]; lines: Edit[]; comment: string } {
  const { text, language } = program;
  const lastKept = members.findLastIndex(({ name }) => !leaving.has(name));
  if (lastKept >= 0) {
    const within = members.flatMap(({ name, span: own }, at) => {
      if (!leaving.has(name)) return [];
      return at < lastKept
        ? [deletion(program, { start: own.start, end: members[at + 1].span.start })]
        : [deletion(program, { start: members[at - 1].span.end, end: own.end })];
    });
    return { within, lines: [], comment: "" };
  }
  deletion(program, span);
  const start = lineStart(text, span.start);
  const comment = commentAfter(program, span.end);
  if (comment !== undefined && text.slice(start, span.start).trim() === "")
    return { within: [], lines: [{ start, end: text.indexOf("\n", span.end) + 1, text: "" }], comment };
  if (language !== "c") refuse(`${lineOf(program, span)} holds more than one statement`);
  const blanks = /^[ \t]*/.exec(text.slice(span.end))?.[0].length ?? 0;
  return { within: [{ start: span.start, end: span.end + blanks, text: "" }], lines: [], comment: "" };
}

/** Adds declarations after one that spans `statement`: each on a line of its own, if that one ends its line. */
export function insertion(program: Program, statement: Span, declarations: readonly string[]): Edit {
  const { text, language } = program;
  const comment = commentAfter(program, statement.end);
  if (comment === undefined && language !== "c")
    refuse(`${lineOf(program, statement)} holds more than one statement`);
  const newline = newlineOf(text);
  const lead = newline + indentAt(text, statement.start);
  const start = comment === undefined ? statement.end : lineEnd(text, statement.end);
  const added = declarations.map((each) => lead + each).join("");
  return { start, end: start, text: comment === undefined ? added + lead : added };
}

/** Gives names such as `cloud_mass` that nothing in the file, or in what it includes, has yet. */
export function namer(program: Program): (stem: string) => string {
  const words = [...(program.text.match(/\w+/g) ?? []), ...wordsOf(program).read.map(({ text }) => text)];
  const taken = new Set(words.map((word) => word.toLowerCase()));
  return (stem) => {
    let name = stem;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}${count}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
