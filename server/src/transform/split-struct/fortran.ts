import type { Aggregate } from "../../program/expression";
import type { Program } from "../../program/program";
import type { Edit } from "../../program/span";
import { codeOf, continued, indentAt } from "../edit/lines";
import {
  attributesOf,
  type Declared,
  declaredBy,
  derivedTypeOf,
  entitiesIn,
  type Entity,
  statementOf,
} from "../layout/fortran-declarations";
import { fitted } from "../layout/fortran-lines";
import { lineOf, refuse, refuseMention } from "../layout/obstacle";
import { referencesIn } from "../layout/reach";
import { type Cursor, inside, type Phrase, spanOf, textsIn, wordsIn } from "../layout/words";
import { byStatement, deletion, insertion, namer, removal } from "./members";

const LONGEST_NAME = 63;
/** What they give depends on the strides or the bounds of their argument. */
const SEE_LAYOUT = ["matmul", "loc", "c_loc", "lbound", "ubound", "is_contiguous"];

function code(program: Program, phrase: Phrase): string {
  const span = spanOf(phrase);
  return codeOf(program, span) ?? refuse(`${lineOf(program, span)} has a comment in the way`);
}

const percentAfter = ({ next }: Cursor): Cursor => (next.is("(") ? next.after : next);

function requirePlain(program: Program, name: string, { listings, uses }: Declared): void {
  const directive = new RegExp(`^\\s*[!c*]\\$.*\\b${name.replaceAll("$", "\\$")}\\b`, "im").exec(
    program.text,
  );
  if (directive) refuse(`a directive names \`${name}\``);
  for (const use of [...listings, ...uses]) {
    const statement = statementOf(use);
    const isSeen = textsIn(statement).some((text) => SEE_LAYOUT.includes(text)) || statement.first.is("data");
    if (isSeen || use.word.indirect || !percentAfter(use).is("%")) refuseMention(program, use.word, name);
  }
}

/** Mentions are found by name, and `use` can give that name to another array in an inner scope. */
function requireNoNamesake(program: Program, variable: Aggregate): void {
  const namesake = program.routines
    .flatMap(({ body }) => referencesIn(body))
    .find(
      ({ text, place }) =>
        place.root !== variable && text.toLowerCase().split(/[\s(%]/)[0] === variable.name.toLowerCase(),
    );
  if (namesake) refuse(`${lineOf(program, namesake.span)} means another array by \`${variable.name}\``);
}

/** `p(i)%x` becomes `p_x(i)`, and `p(i)%v(k)` becomes `p_v(k, i)`. */
function redirect(program: Program, use: Cursor, component: Entity, name: string): Edit[] {
  const percent = percentAfter(use);
  const own = percent.next.next;
  const renamed = { start: use.word.start, end: use.word.end, text: name };
  const dropped = (end: Cursor): Edit => deletion(program, spanOf({ first: percent, end }));
  if (!component.bounds) return [renamed, dropped(own)];
  if (!use.next.is("(") || !own.is("(") || textsIn(inside(own)).includes(use.text))
    refuseMention(program, use.word, use.text);
  const { end } = use.next.word;
  return [renamed, { start: end, end, text: `${code(program, inside(own))}, ` }, dropped(own.after)];
}

/** A component's kind and bounds are copied to the array's declaration, where their names must mean the same. */
function requireSameNames(program: Program, copied: Phrase, array: Declared): void {
  const between = textsIn({ first: copied.end, end: array.name });
  const leavesUnit = between.some(
    (text, at) => /^(?:contains$|end(?!type))/.test(text) && between[at + 1] !== "type",
  );
  const usesNames = wordsIn(copied).some(
    ({ text }, at) => at > 0 && /^(?!kind$|precision$|dimension$)[a-z]/.test(text),
  );
  if (leavesUnit && usesNames) refuse(`${lineOf(program, copied.first.word)} uses names of another unit`);
}

export function splitInFortran(program: Program, variable: Aggregate, fields: readonly string[]): Edit[] {
  const [shape] = variable.shapes ?? [];
  if (!shape || variable.within || variable.volatile) refuse("it shares its storage, or is volatile");
  const array = declaredBy(program, variable, shape);
  const { components } = derivedTypeOf(program, array);
  const { bounds, statement } = array;
  if (!bounds || statement.first.at !== array.typed?.statement.first.at)
    refuse("its type and bounds are declared apart");
  requirePlain(program, variable.name, array);
  requireNoNamesake(program, variable);
  const hot = new Set(fields.map((field) => field.toLowerCase()));
  if (hot.size >= components.size) refuse("the loop uses all its fields");

  const attributes = attributesOf(statement).filter(({ first }) => !first.is("dimension"));
  const kept = attributes.map((attribute) => `, ${code(program, attribute)}`).join("");
  const indent = indentAt(program.text, statement.first.word.start);
  const freshName = namer(program);
  const names = new Map<string, string>();
  const declarations: string[] = [];
  const inLines: Edit[] = [];
  const ofLines: Edit[] = [];
  for (const together of byStatement(components.values())) {
    const leaving = together.filter(({ name }) => hot.has(name.text));
    if (leaving.length === 0) continue;
    const { first, end } = together[0].statement;
    const entities = entitiesIn({ first, end });
    const type = { first, end: first.find("::").is("::") ? first.find(",", "::") : entities[0].first };
    if (first.is("type", "character")) refuse(`${lineOf(program, first.word)} is not a plain number`);
    const members = entities.map((entity) => ({ name: entity.first.text, span: spanOf(entity) }));
    const { within, lines, comment } = removal(program, { span: spanOf({ first, end }), members }, hot);
    inLines.push(...within);
    ofLines.push(...lines);
    for (const component of leaving) {
      const name = freshName(
        `${variable.name}_${code(program, { first: component.name, end: component.name.next })}`,
      );
      if (name.length > LONGEST_NAME) refuse("the new names would be too long");
      names.set(component.name.text, name);
      const own = component.bounds ? [{ first: component.bounds, end: component.bounds.after }] : [];
      for (const copied of [type, ...own]) requireSameNames(program, copied, array);
      const extents = [...own.map((each) => each.first), bounds].map((each) => code(program, inside(each)));
      const line = `${code(program, type)}${kept} :: ${name}(${extents.join(", ")})`;
      declarations.push(continued(program, indent, line) + (component === leaving[0] ? comment : ""));
    }
  }
  if (names.size < hot.size) refuse("a field that the loop uses is not declared in its type");
  for (const use of array.uses) {
    const { text } = percentAfter(use).next;
    const [name, component] = [names.get(text), components.get(text)];
    if (name && component) inLines.push(...redirect(program, use, component, name));
  }
  return [...fitted(program, inLines), ...ofLines, insertion(program, spanOf(statement), declarations)];
}
