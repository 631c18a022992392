import type { Aggregate } from "../../program/expression";
import type { Program } from "../../program/program";
import { holdsConditionalCode } from "../edit/lines";
import { lineOf, refuse } from "./obstacle";
import { wordsOf } from "./reach";
import { type Cursor, occurrences, type Phrase, spanOf, textsIn, wordAt } from "./words";

/** One name in a declaration, as it is written. */
export interface Declarator {
  readonly name: Cursor;
  /** The opening bracket of each dimension, slowest first. */
  readonly brackets: readonly Cursor[];
  /** Up to the semicolon. */
  readonly statement: Phrase;
}

export interface Struct {
  /** Its opening brace. */
  readonly body: Cursor;
  readonly members: ReadonlyMap<string, Declarator>;
}

export function bracketsAfter(name: Cursor): Cursor[] {
  const brackets: Cursor[] = [];
  for (let each = name.next; each.is("["); each = each.after) brackets.push(each);
  return brackets;
}

export const pastBrackets = (name: Cursor): Cursor => (bracketsAfter(name).at(-1) ?? name).after;

const opensStruct = ({ previous }: Cursor): boolean =>
  previous.is("struct") || (previous.isName && previous.previous.is("struct"));

export function statementOf(word: Cursor): Phrase {
  let before = word.previous;
  for (; !before.is(";", "{"); before = before.previous) {
    if (before.is("}") && !before.next.is(",") && !opensStruct(before.partner)) break;
    if (before.is("}", ")", "]")) before = before.partner;
  }
  return { first: before.next, end: word.find() };
}

const declaratorAt = (name: Cursor): Declarator => ({
  name,
  brackets: bracketsAfter(name),
  statement: statementOf(name),
});

/** The declaration of a variable that this file defines, and whose contents start as zero or undefined. */
export function declaratorOf(program: Program, { name, declaration, volatile }: Aggregate): Declarator {
  const { read, written } = wordsOf(program);
  const [own, expanded] = [written, read].map((words) => wordAt(words, declaration));
  const starts = (word: Cursor): string => String(bracketsAfter(word).map((each) => each.word.start));
  if (!own || !expanded || own.enclosing?.is("(") || starts(own) !== starts(expanded))
    refuse(`\`${name}\` is declared by a macro, in a header or as a parameter`);
  const declarator = declaratorAt(own);
  if (volatile) refuse(`\`${name}\` is volatile`);
  if (textsIn(statementOf(expanded)).includes("extern")) refuse(`\`${name}\` is declared \`extern\``);
  if (holdsConditionalCode(program, spanOf(declarator.statement)))
    refuse(`the declaration of \`${name}\` holds conditionally compiled code`);
  const rest = textsIn({ first: pastBrackets(expanded), end: expanded.find(",") }).join("");
  if (!/^(?:__attribute__\(\(_*aligned_*\(\d+\)\)\))?(?:=\{+0?\}+)?$/.test(rest))
    refuse(`\`${name}\` has an initialiser or an attribute`);
  return declarator;
}

/** The declarators of a statement that ends each with its name and dimensions. */
export function declaratorsIn({ first, end }: Phrase): Declarator[] | undefined {
  const declarators: Declarator[] = [];
  for (let from = first; from.at < end.at; from = from.find(",").next) {
    let name = from.find(",").previous;
    while (name.is("]")) name = name.partner.previous;
    if (!name.isName || from.find(",", ":").is(":")) return undefined;
    declarators.push({ name, brackets: bracketsAfter(name), statement: { first, end } });
  }
  return declarators;
}

/** Follows a variable's type to the body of its struct, which nothing else may use. */
function bodyOf(program: Program, { name, statement }: Declarator): Cursor {
  const { read, written, directives } = wordsOf(program);
  const unseen = (): never => refuse(`the type of \`${name.text}\` is not a plain struct of this file`);
  const otherUse = (word: Cursor): Cursor | undefined => {
    const others = [written, read, directives]
      .flatMap((words) => occurrences(words, word.text))
      .filter((each) => each.word.indirect || !passed.some(({ word }) => word.start === each.word.start));
    return others[0];
  };
  const passed: Cursor[] = [];
  let body: Cursor | undefined;
  for (let declared = name, { first } = statement; !body;) {
    if (first.find(",").is(",")) refuse(`\`${declared.text}\` shares its declaration with another name`);
    const type = first.is("static", "typedef") ? first.next : first;
    const tag = type.is("struct") ? type.next : type;
    if (tag.isName) passed.push(tag);
    const last = tag.isName && tag.next.is("{") ? tag.next : tag;
    if (last.after.at !== declared.at) unseen();
    if (last.is("{")) body = type.is("struct") ? last : unseen();
    else {
      const isDefinition = (each: Cursor): boolean =>
        type.is("struct") ? each.next.is("{") : each.next.is(";") && statementOf(each).first.is("typedef");
      declared =
        occurrences(written, tag.text).find((each) => each.at < tag.at && isDefinition(each)) ?? unseen();
      passed.push(declared);
      ({ first } = statementOf(declared));
      if (type.is("struct"))
        body = first.is("struct") && declared.next.after.is(";") ? declared.next : unseen();
    }
  }
  for (const word of passed) {
    const other = otherUse(word);
    if (other) refuse(`${lineOf(program, other.word)} also uses the type \`${word.text}\``);
  }
  return body;
}

export function structOf(program: Program, variable: Declarator): Struct {
  const body = bodyOf(program, variable);
  const end = body.partner;
  const members = new Map<string, Declarator>();
  const unusual = (at: Cursor): never => refuse(`${lineOf(program, at.word)} is not a plain member`);
  if (holdsConditionalCode(program, spanOf({ first: body, end: end.next })))
    refuse(`the struct of \`${variable.name.text}\` holds conditionally compiled code`);
  for (let first = body.next; first.at < end.at; first = first.find().next) {
    for (const member of declaratorsIn({ first, end: first.find() }) ?? unusual(first))
      members.set(
        member.name.text,
        wordAt(wordsOf(program).read, member.name.word) ? member : unusual(first),
      );
  }
  return { body, members };
}
