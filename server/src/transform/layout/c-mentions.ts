import type { Program } from "../../program/program";
import { contains } from "../../program/span";
import { bracketsAfter, type Declarator, pastBrackets, statementOf, type Struct } from "./c-declarations";
import { refuseMention } from "./obstacle";
import { isShadowed, wordsOf } from "./reach";
import { type Cursor, occurrences, textsIn, wordAt } from "./words";

/** After a parenthesis, `&` may follow a cast. */
function isAddressed(name: Cursor): boolean {
  let before = name.previous;
  while (before.is("(") && !before.previous.isName) before = before.previous;
  if (!before.is("&")) return false;
  const left = before.previous;
  return left.is("return") || !(left.is("]") || left.isName || /^\d/.test(left.text));
}

/** A parameter of a prototype: in a list, after a word that can only be its type. */
function isParameter({ previous, enclosing }: Cursor): boolean {
  let type = previous;
  while (type.is("*", "restrict", "const")) type = type.previous;
  return !!enclosing?.is("(") && type.is("char", "short", "int", "long", "float", "double", "void");
}

/** Where the block that holds a declaration closes; nothing at file scope. */
function blockEndAfter(name: Cursor): number | undefined {
  let each = name;
  while (each.at < each.words.length && !each.is("}")) each = each.after;
  return each.is("}") ? each.word.start : undefined;
}

const searches = new WeakMap<Program, Map<string, () => readonly Cursor[]>>();

/** Runs a search now, and returns a function that gives its result, or its refusal, again. */
function settled<Result>(search: () => Result): () => Result {
  try {
    const result = search();
    return () => result;
  } catch (refusal) {
    return () => {
      throw refusal;
    };
  }
}

/**
 * Wherever else the variable is named: in the code that is compiled, in code that `#if` leaves out, and in
 * directives. Each is proved to reach a single element, of a member if there is a `struct`.
 */
export function elementMentions(program: Program, variable: Declarator, struct?: Struct): readonly Cursor[] {
  // Many functions may ask about one array, and the answer takes a pass over the whole file.
  const known = searches.get(program) ?? new Map<string, () => readonly Cursor[]>();
  const key = `${variable.name.text} ${variable.name.word.start} ${struct !== undefined}`;
  const search = known.get(key) ?? settled(() => findMentions(program, variable, struct));
  searches.set(program, known.set(key, search));
  return search();
}

function findMentions(program: Program, variable: Declarator, struct?: Struct): Cursor[] {
  const { read, written, directives } = wordsOf(program);
  const { text: name, word: declared } = variable.name;
  const blockEnd = blockEndAfter(wordAt(read, declared) ?? variable.name);
  const compiled = occurrences(read, name);
  const seen = new Set(compiled.map(({ word }) => (word.indirect ? -1 : word.start)));
  const mentions = [
    ...compiled,
    ...occurrences(written, name).filter(({ word }) => !seen.has(word.start)),
  ].filter(({ word }) => blockEnd === undefined || (declared.start < word.start && word.start < blockEnd));
  const inDirectives = occurrences(directives, name).filter(
    (each) =>
      !statementOf(each).first.next.is("include") && (struct || !each.enclosing?.previous.is("shared")),
  );

  const isDeclaration = (mention: Cursor): boolean =>
    mention.words !== directives &&
    (textsIn(statementOf(mention)).includes("extern") ||
      (!mention.enclosing && !program.routines.some(({ span }) => contains(span, mention.word))));

  function reachesElement(mention: Cursor): boolean {
    if (isAddressed(mention) || isDeclaration(mention)) return false;
    if (bracketsAfter(mention).length < variable.brackets.length) return false;
    if (!struct) return true;
    const dot = pastBrackets(mention);
    const member = dot.is(".") ? struct.members.get(dot.next.text) : undefined;
    return !!member && bracketsAfter(dot.next).length >= member.brackets.length;
  }

  return [...mentions, ...inDirectives]
    .filter(
      (each) => each.word.start !== declared.start && !each.previous.is(".", "->") && !isParameter(each),
    )
    .filter(({ word, words }) => words === directives || !isShadowed(program, name, declared, word))
    .map((each) => (reachesElement(each) ? each : refuseMention(program, each.word, name)));
}
