import type { Aggregate } from "../../program/expression";
import type { Program } from "../../program/program";
import type { Edit } from "../../program/span";
import { holdsConditionalCode } from "../edit/lines";
import { type Declarator, declaratorOf, pastBrackets, structOf } from "../layout/c-declarations";
import { elementMentions } from "../layout/c-mentions";
import { lineOf, refuse, refuseMention } from "../layout/obstacle";
import { wordsOf } from "../layout/reach";
import { type Cursor, occurrences, type Phrase, spanOf, textsIn, wordAt } from "../layout/words";
import { byStatement, deletion, insertion, namer, removal } from "./members";

const withSemicolon = ({ first, end }: Phrase): Phrase => ({ first, end: end.next });

/** Each mention is edited where it is written, so it must mean this array, and be compiled as it is written. */
function requirePlain(program: Program, array: Declarator, mentions: readonly Cursor[]): void {
  const { read, written, directives } = wordsOf(program);
  const name = array.name.text;
  for (const mention of mentions) {
    const own = wordAt(written, mention.word);
    const member = (each: Cursor): number => pastBrackets(each).next.word.start;
    if (!own || member(own) !== member(mention) || pastBrackets(mention).next.word.indirect)
      refuse(`a macro uses \`${name}\` on ${lineOf(program, mention.word)}`);
  }
  const quoted = read.find(
    ({ text, indirect }) => indirect && text.startsWith('"') && text.includes(`${name}[`),
  );
  if (quoted) refuseMention(program, quoted, name);
  const [inDirective] = occurrences(directives, name).filter(({ next }) => next.is("["));
  if (inDirective) refuseMention(program, inDirective.word, name);
}

export function splitInC(program: Program, variable: Aggregate, fields: readonly string[]): Edit[] {
  const textOf = (phrase: Phrase): string =>
    phrase.first.at < phrase.end.at ? program.text.slice(spanOf(phrase).start, spanOf(phrase).end) : "";
  const dimensionsOf = ({ name }: Declarator): string =>
    textOf({ first: name.next, end: pastBrackets(name) });

  const array = declaratorOf(program, variable);
  const struct = structOf(program, array);
  const mentions = elementMentions(program, array, struct);
  requirePlain(program, array, mentions);
  if (array.brackets.length === 0 || array.brackets[0].next.is("]")) refuse("its length is not spelt out");
  if (
    holdsConditionalCode(program, spanOf({ first: struct.body, end: array.name })) &&
    /#\s*undef/.test(program.text)
  )
    refuse("a macro may change its meaning between the struct and the array");

  const hot = new Set(fields);
  if (hot.size >= struct.members.size) refuse("the loop uses all its fields");
  const isZeroed = pastBrackets(array.name).find("=").is("=");
  const storage = variable.storage === "local" ? "" : "static ";
  const freshName = namer(program);
  const names = new Map<string, string>();
  const declarations: string[] = [];
  const edits: Edit[] = [];
  for (const together of byStatement(struct.members.values())) {
    const leaving = together.filter(({ name }) => hot.has(name.text));
    if (leaving.length === 0) continue;
    const { statement } = together[0];
    const type = { first: statement.first, end: together[0].name };
    const isPlain =
      textsIn(type).every((text) => /^(?!const$|volatile$|_Alignas$|__attr)\w+$/.test(text)) &&
      together.slice(1).every(({ name }) => name.previous.is(","));
    if (!isPlain) refuse(`${lineOf(program, statement.first.word)} is not a plain member`);
    const members = together.map(({ name }) => ({
      name: name.text,
      span: spanOf({ first: name, end: pastBrackets(name) }),
    }));
    const { within, lines, comment } = removal(
      program,
      { span: spanOf(withSemicolon(statement)), members },
      hot,
    );
    edits.push(...within, ...lines);
    for (const member of leaving) {
      const name = freshName(`${variable.name}_${member.name.text}`);
      names.set(member.name.text, name);
      const declarator = name + dimensionsOf(array) + dimensionsOf(member);
      declarations.push(
        `${storage}${textOf(type)} ${declarator}${isZeroed ? " = {0}" : ""};${member === leaving[0] ? comment : ""}`,
      );
    }
  }
  if (names.size < hot.size) refuse("a field that the loop uses is not declared in its struct");
  edits.push(insertion(program, spanOf(withSemicolon(array.statement)), declarations));

  // A macro may repeat its argument.
  for (const mention of new Map(mentions.map((each) => [each.word.start, each])).values()) {
    const dot = pastBrackets(mention);
    const name = names.get(dot.next.text);
    if (!name) continue;
    const { start, end } = mention.word;
    edits.push({ start, end, text: name }, deletion(program, spanOf({ first: dot, end: dot.next.next })));
  }
  return edits;
}
