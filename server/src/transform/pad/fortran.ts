import type { Shape } from "../../program/expression";
import type { Program } from "../../program/program";
import { contains, type Edit } from "../../program/span";
import { codeOf } from "../edit/lines";
import {
  declaredBy,
  derivedTypeOf,
  entitiesIn,
  type Entity,
  statementOf,
} from "../layout/fortran-declarations";
import { refuse, refuseMention } from "../layout/obstacle";
import { referencesIn, wordsOf } from "../layout/reach";
import { type Cursor, inside, itemsOf, occurrences, spanOf, textsIn } from "../layout/words";
import type { Padding } from "./arrays";

/** The largest alignment of a member of `COMMON`. */
const ALIGNMENT = 16;

/** `a(:, j)` and `a(2:, j)` take a bound from the declaration. */
const spellsOutBounds = (subscripts: Cursor): boolean =>
  subscripts.is("(") &&
  itemsOf(inside(subscripts)).every(({ first }) => {
    const colon = first.find(",", ":", "::");
    return !colon.is("::") && !(colon.is(":") && (colon.at === first.at || colon.next.is(",", ")", ":")));
  });

/** `a = 0` fills the padding too, which does no harm. */
function isFill(use: Cursor, array: Cursor): boolean {
  const value = textsIn({ first: array.next.next, end: array.find() });
  return use.previous.is(";") && array.next.is("=") && value.every((text) => /^[-+.\d]/.test(text));
}

/** Whether a use reaches only the elements that it names. `array` is its last name: the `a` of `s%a(i)`. */
function isBlind(use: Cursor, array: Cursor, loads: ReadonlySet<number>): boolean {
  if (isFill(use, array)) return true;
  // How `matmul` sums depends on its arguments' strides.
  if (!spellsOutBounds(array.next) || textsIn(statementOf(use)).includes("matmul")) return false;
  const callee = use.enclosing?.previous;
  const isArgument = use.previous.is("(", ",", "=") && array.next.after.is(",", ")", "%", "(");
  if (!callee?.isName || callee.is("if", "elseif", "while") || !isArgument) return true;
  // A procedure that gets an element's address may take it for the start of an array.
  return !callee.is("loc", "c_loc") && loads.has(use.word.start);
}

function grow(program: Program, { name, bounds, statement }: Entity, growths: readonly number[]): Edit[] {
  const extents = bounds ? itemsOf(inside(bounds)) : [];
  if (!bounds || extents.length !== growths.length) refuse("its bounds are not spelt out");
  const list = spanOf(inside(bounds));
  const plus =
    /,\S/.test(program.text.slice(list.start, list.end)) || program.language === "fortran-fixed"
      ? "+"
      : " + ";
  const added = (at: number): string => (growths[at] ? `${plus}${growths[at]}` : "");
  if (bounds.at === name.next.at || entitiesIn(statement).length === 1) {
    return extents.flatMap((extent, at) => {
      const { end } = spanOf(extent);
      return growths[at] ? [{ start: end, end, text: added(at) }] : [];
    });
  }
  // Its own bounds take the place of a `dimension` attribute that others share.
  const own = extents.map(
    (extent, at) => (codeOf(program, spanOf(extent)) ?? refuse("its bounds hold a comment")) + added(at),
  );
  return [{ start: name.word.end, end: name.word.end, text: `(${own.join(plus === "+" ? "," : ", ")})` }];
}

/** Every unit must see the same array at the same place of its block, so that all their views move alike. */
function requireAgreement(program: Program, padding: Padding, shapes: readonly Shape[]): void {
  const { variable, member, extents, elementBytes } = padding;
  const block = variable.within?.block;
  if (!block) return;
  const isShared = ({ word }: Cursor): boolean => shapes.some(({ unit }) => !unit || contains(unit, word));
  if (occurrences(wordsOf(program).read, "equivalence").some(isShared))
    refuse(`an \`EQUIVALENCE\` can see the layout of \`${variable.name}\``);
  const agree =
    shapes.length === block.declarers && shapes.every((each) => String(each.extents) === String(extents));
  if (!agree || member !== undefined) refuse(`the declarations of \`${block.name}\` differ`);
  if (extents.reduce((bytes, extent) => bytes * extent, elementBytes) % ALIGNMENT !== 0)
    refuse(`that would change the alignment of what follows it in \`${block.name}\``);
}

/** The edits are yet to be fitted to their lines. */
export function padInFortran(program: Program, padding: Padding): Edit[] {
  const { variable, member, growths } = padding;
  const { shapes = [] } = variable;
  if (shapes.length === 0 || variable.volatile) refuse("it is not a plain variable");
  requireAgreement(program, padding, shapes);
  const references = program.routines.flatMap(({ body }) => referencesIn(body));
  const loads = new Set(references.filter(({ access }) => access === "read").map(({ span }) => span.start));
  return shapes.flatMap((shape) => {
    const declared = declaredBy(program, variable, shape);
    const component = member?.toLowerCase();
    for (const use of declared.uses) {
      const array = component ? use.next.next : use;
      const isSound =
        component && !use.next.is("%")
          ? false
          : (component && !array.is(component)) || isBlind(use, array, loads);
      if (!isSound) refuseMention(program, use.word, variable.name);
    }
    const entity = component ? derivedTypeOf(program, declared).components.get(component) : declared;
    return grow(program, entity ?? refuse("its declaration is not in view"), growths);
  });
}
