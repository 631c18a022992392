import type { Aggregate, Shape } from "../../program/expression";
import type { Program } from "../../program/program";
import { contains } from "../../program/span";
import { holdsConditionalCode } from "../edit/lines";
import { lineOf, refuse, refuseMention } from "./obstacle";
import { isShadowed, wordsOf } from "./reach";
import { type Cursor, itemsOf, occurrences, type Phrase, textsIn, wordAt } from "./words";

/** One name in a declaration. */
export interface Entity {
  readonly name: Cursor;
  /** The parenthesis that opens its bounds: its own, or that of a `dimension` attribute. */
  readonly bounds?: Cursor;
  readonly statement: Phrase;
}

export interface Declared extends Entity {
  /** The statement that gives its type, unless that is implicit. */
  readonly typed?: Entity;
  /** In statements that only list it: `save`, `common`, `use` and the like. */
  readonly listings: readonly Cursor[];
  readonly uses: readonly Cursor[];
}

export interface DerivedType {
  readonly name: Cursor;
  readonly components: ReadonlyMap<string, Entity>;
}

const TYPES = "integer real double doubleprecision complex logical character type".split(" ");
const LISTS = "dimension common save private public use".split(" ");
const PLAIN_ATTRIBUTES = "dimension save private public".split(" ");

export function statementOf(word: Cursor): Phrase {
  let [first, end] = [word, word];
  while (!first.previous.is(";")) first = first.previous;
  while (!end.is(";")) end = end.next;
  return { first, end };
}

/** Keywords are not reserved, so `real(1) = 2` assigns. */
const startsWith = ({ first }: Phrase, keywords: readonly string[]): boolean =>
  first.is(...keywords) && !first.find("::", "=").is("=");

export function attributesOf({ first }: Phrase): Phrase[] {
  const end = first.find("::");
  return end.is("::") ? itemsOf({ first, end }).slice(1) : [];
}

function entityAt(program: Program, name: Cursor): Entity {
  const statement = statementOf(name);
  const attributes = attributesOf(statement).map(({ first }) => first);
  const after = name.next.is("(") ? name.next.after : name.next;
  const isPlain =
    attributes.every((each) => each.is(...PLAIN_ATTRIBUTES)) &&
    (after.is(",", ";") || statement.first.is("common"));
  if (!isPlain)
    refuse(`${lineOf(program, name.word)} gives \`${name.text}\` a first value, a length or an attribute`);
  if (name.word.indirect) refuse(`\`${name.text}\` is declared in an included file`);
  const bounds = name.next.is("(") ? name.next : attributes.find((each) => each.is("dimension"))?.next;
  return { name, bounds, statement };
}

/** Sorts every mention of a variable that one of its declarations governs. */
export function declaredBy(program: Program, variable: Aggregate, shape: Shape): Declared {
  const { read } = wordsOf(program);
  const own = wordAt(read, shape.name) ?? refuse(`\`${variable.name}\` is declared in an included file`);
  const reach = shape.unit ?? { start: 0, end: program.text.length };
  if (holdsConditionalCode(program, reach) || /^\s*#\s*define/m.test(program.text))
    refuse("the file holds macros or conditionally compiled code");
  const entities: Entity[] = [];
  const listings: Cursor[] = [];
  const uses: Cursor[] = [];
  for (const mention of occurrences(read, own.text)) {
    const { word, previous, next } = mention;
    if (!contains(reach, word) || previous.is("%") || isShadowed(program, own.text, shape.name, word))
      continue;
    const statement = statementOf(mention);
    if (startsWith(statement, ["implicit", "format"])) continue;
    if (statement.first.is("equivalence") || previous.is("=>") || next.is("=>"))
      refuseMention(program, word, variable.name);
    if (mention.enclosing || !startsWith(statement, [...TYPES, ...LISTS])) uses.push(mention);
    else if (next.is("(") || statement.first.is(...TYPES)) entities.push(entityAt(program, mention));
    else listings.push(mention);
  }
  const typed = entities.filter(({ statement }) => statement.first.is(...TYPES));
  const bounded = entities.filter(({ bounds }) => bounds);
  if (typed.length > 1 || bounded.length !== Math.min(shape.extents.length, 1) || entities.length === 0)
    refuse(`\`${variable.name}\` is not declared just once, with its bounds`);
  return { ...(bounded[0] ?? typed[0]), typed: typed[0], listings, uses };
}

/** The entities that a type statement declares. */
export function entitiesIn({ first, end }: Phrase): Phrase[] {
  const colons = first.find("::");
  if (colons.is("::")) return itemsOf({ first: colons.next, end });
  let name = first.is("double") ? first.next.next : first.next;
  if (name.is("*")) name = name.next.after;
  else if (name.is("(")) name = name.after;
  return itemsOf({ first: name, end });
}

/** The definition of a variable's type, which nothing else may use. */
export function derivedTypeOf(program: Program, { name, typed }: Declared): DerivedType {
  const named = typed?.statement.first.next.next;
  if (!typed || !named?.isName) refuse(`the type of \`${name.text}\` is not declared`);
  if (entitiesIn(typed.statement).length > 1)
    refuse(`\`${name.text}\` shares its declaration with another name`);
  const [definition, ...others] = occurrences(named.words, named.text).filter(
    (each) => each.at !== named.at && !statementOf(each).first.is("end", "endtype"),
  );
  if (
    !definition ||
    !/^type(?:,private|,public)?(?:::)?$/.test(
      textsIn({ ...statementOf(definition), end: definition }).join(""),
    )
  )
    refuse(`\`${named.text}\` is not a plain type of this file`);
  if (others.length > 0) refuse(`${lineOf(program, others[0].word)} also uses the type \`${named.text}\``);
  const components = new Map<string, Entity>();
  for (let first = definition.find().next; !first.is("end", "endtype"); first = first.find().next) {
    const statement = statementOf(first);
    if (!first.is(...TYPES)) refuse(`${lineOf(program, first.word)} is not a plain component`);
    for (const entity of entitiesIn(statement))
      components.set(entity.first.text, entityAt(program, entity.first));
  }
  return { name: definition, components };
}
