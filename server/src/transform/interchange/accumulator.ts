import type { Expression, Reference, Scalar } from "../../program/expression";
import type { Loop, Program, Statement, Store } from "../../program/program";
import { type Edit, type Span, contains } from "../../program/span";
import { expressionsOf, expressionsOfPlace, statementsIn, subexpressions } from "../../program/walk";
import { conflictsIn } from "../dependence/conflict";
import { mayBeReadAfter, readsIncoming } from "../dependence/liveness";
import type { Region } from "../dependence/region";
import { assignedIn, isIntegral, samePlace, sameType } from "../dependence/syntax";
import { skipsRest } from "../distribute/cuts";
import { type Part, statementsOf } from "../distribute/parts";
import { fitted, isSpelledOut, mentionsIn } from "../distribute/renaming";
import { codeBetween, edited, occurrencesOf } from "../distribute/source";
import { inCaseOf } from "../edit/fortran";
import { codeOf, lineEnd, replaceCode } from "../edit/lines";

/** A scalar that is set before an inner loop and stored after it, into an element that could stand in for it. */
export interface Accumulator {
  readonly scalar: Scalar;
  readonly element: Reference;
  /** The code of an element that the source does not have yet. */
  readonly text?: string;
}

/** The region is the outermost of the loops, and the parts make up the body of the innermost. */
export function accumulatorsIn(
  region: Region,
  loops: readonly Loop[],
  parts: readonly Part[],
): Accumulator[] {
  const found: Accumulator[] = [];
  for (const scalar of assignedIn(statementsOf(parts))) {
    const uses = ({ statements }: Part): boolean => mentionsIn(statements, scalar) > 0;
    const life = parts.slice(parts.findIndex(uses), parts.findLastIndex(uses) + 1);
    const body = statementsOf(life);
    const [first, last] = [body[0], body[body.length - 1]];
    if (first?.kind !== "assign" || first.target !== scalar || last.kind !== "store") continue;
    if (!body.some((each) => each.kind === "loop") || found.some((each) => each.element === last.target))
      continue;
    const fits =
      [life[0], life[life.length - 1]].every(({ statements }) => statements.length === 1) &&
      holdsSameValues(scalar, last.target) &&
      !readsIncoming(body, scalar) &&
      !skipsRest(body) &&
      !mayBeReadAfter(region.program, region.routine, loops[0], scalar) &&
      isFixed(region, parts, last.target) &&
      isUnseen(region, loops, body, last) &&
      isReplaceable(region.program, life, scalar, last.target);
    if (fits) found.push({ scalar, element: last.target });
  }
  return found;
}

/** Whether every use of the scalar in the parts can be written as the element. */
export function isReplaceable(
  program: Program,
  life: readonly Part[],
  scalar: Scalar,
  element: Reference,
): boolean {
  const { declaration, aliased, volatile, type } = scalar;
  const declares = ({ code }: Part): boolean => declaration !== undefined && contains(code, declaration);
  const isPlainDeclaration = (part: Part): boolean =>
    part.statements.length === 1 &&
    part.statements[0].kind === "assign" &&
    part.statements[0].target === scalar &&
    !declaresMore(program, part);
  return (
    !aliased &&
    !volatile &&
    type.kind !== "pointer" &&
    type.kind !== "other" &&
    mentionsIn(substituted(statementsOf(life), scalar, element), scalar) === 0 &&
    life.every(
      (part) =>
        isSpelledOut(program, part, scalar) &&
        (program.language !== "c" || !declares(part) || isPlainDeclaration(part)),
    )
  );
}

/** Bit-fields, truth values and the widest reals are not told apart by kind and size. */
function holdsSameValues({ type }: Scalar, element: Reference): boolean {
  const plain = isIntegral(type)
    ? element.place.path.at(-1)?.kind === "subscript"
    : (type.kind === "real" && type.bytes <= 8) || (type.kind === "complex" && type.bytes <= 16);
  return plain && type.bytes >= 4 && sameType(type, element.type);
}

/** Whether the element's text means one place throughout an iteration. */
function isFixed({ program, values }: Region, parts: readonly Part[], element: Reference): boolean {
  const changing = [...assignedIn(statementsOf(parts))];
  const changes = (each: Expression): boolean =>
    each.kind === "load"
      ? values.mayChange(each.reference)
      : each.kind === "variable" && changing.includes(each.variable);
  const hides = ({ name }: Scalar): boolean => occurrencesOf(program, name, element.span).length > 0;
  return (
    codeOf(program, element.span)?.includes("\n") === false &&
    !subexpressions(expressionsOfPlace(element.place)).some(changes) &&
    !changing.some((each) => each.storage !== "hidden" && hides(each))
  );
}

/** Whether nothing else touches the element between the scalar's first value and the store. */
function isUnseen(region: Region, loops: readonly Loop[], life: readonly Statement[], store: Store): boolean {
  const during = new Set(statementsIn(life.slice(1)));
  const sameIteration = loops.map((loop) => ({ first: loop, second: loop, direction: 0 as const }));
  const { conflicts, legality } = conflictsIn(region);
  return (
    !legality.obstacle &&
    !conflicts.some(
      ({ first, second, mayMeet }) =>
        second.reference === store.target &&
        first.reference !== store.target &&
        during.has(first.statement) &&
        mayMeet(sameIteration),
    )
  );
}

/** Whether a declaration has further names or braces, which an assignment cannot have. */
function declaresMore(program: Program, { code }: Part): boolean {
  let flat = codeBetween(program, code.start, code.end);
  while (/\([^()]*\)/.test(flat)) flat = flat.replace(/\([^()]*\)/g, "");
  return /[,{]/.test(flat);
}

/** Leaves the scalar in subscripts and bounds, where an element would make the accesses harder to follow. */
function substituted(body: readonly Statement[], scalar: Scalar, element: Reference): Statement[] {
  const value = (each: Expression): Expression => {
    switch (each.kind) {
      case "variable":
        return each.variable === scalar ? { kind: "load", reference: { ...element, access: "read" } } : each;
      case "binary":
        return { ...each, left: value(each.left), right: value(each.right) };
      case "select": {
        const [condition, then, otherwise] = [each.condition, each.then, each.otherwise].map(value);
        return { ...each, condition, then, otherwise };
      }
      case "convert":
        return { ...each, operand: value(each.operand) };
      case "opaque":
        return { ...each, operands: each.operands.map(value) };
      default:
        return each;
    }
  };
  const statement = (each: Statement): Statement => {
    if (each.kind === "assign" && each.target === scalar)
      return { kind: "store", target: { ...element }, value: value(each.value), span: each.span };
    if (each.kind === "assign" || each.kind === "store") return { ...each, value: value(each.value) };
    if (each.kind === "loop") return { ...each, body: each.body.map(statement) };
    if (each.kind !== "branch") return each;
    const [then, otherwise] = [each.then, each.otherwise].map((arm) => arm.map(statement));
    return { ...each, condition: value(each.condition), then, otherwise };
  };
  return body.map(statement);
}

/** A new name for an index, in the parts from some offset on. */
export interface Renaming {
  readonly index: Scalar;
  readonly name: string;
  readonly from: number;
}

/** The parts with elements for the accumulators, and the edits to match. A copy onto itself loses its statement. */
export function inElements(
  program: Program,
  parts: readonly Part[],
  accumulators: readonly Accumulator[],
  renaming?: Renaming,
): { parts: Part[]; edits: Edit[] } {
  const edits: Edit[] = [];
  const rewritten = parts.map((part) => {
    const renamed = (span: Span): Edit[] =>
      renaming && part.code.start >= renaming.from
        ? occurrencesOf(program, renaming.index.name, span).map((each) => ({ ...each, text: renaming.name }))
        : [];
    const own = accumulators.filter(({ scalar }) => mentionsIn(part.statements, scalar) > 0);
    const statements = own.reduce(
      (body, { scalar, element }) => substituted(body, scalar, element),
      part.statements,
    );
    if (own.length > 0 && statements.every(isCopyOntoItself)) {
      edits.push(removal(program, part));
      return { ...part, statements: [] };
    }
    const elements = own.flatMap(({ scalar, element, text }) =>
      occurrencesOf(program, scalar.name, part.code).map(({ start, end }, at) => {
        const declares =
          at === 0 &&
          program.language === "c" &&
          scalar.declaration &&
          contains(part.code, scalar.declaration);
        return {
          start: declares ? part.code.start : start,
          end,
          text: text ?? edited(program, element.span, renamed(element.span)),
        };
      }),
    );
    edits.push(...fitted(program, part, [...elements, ...renamed(part.code)]));
    return { ...part, statements };
  });
  return { parts: rewritten, edits };
}

function isCopyOntoItself(statement: Statement): boolean {
  const [value] = expressionsOf(statement);
  return (
    statement.kind === "store" &&
    value.kind === "load" &&
    samePlace(value.reference.place, statement.target.place)
  );
}

function removal(program: Program, { code, text }: Part): Edit {
  const source = program.text;
  const isLabelled = codeBetween(program, text.start, code.start) !== "";
  if (isLabelled) return replaceCode(program, code, inCaseOf(source.slice(code.start, code.end), "continue"));
  const comment = source.slice(code.end, text.end);
  const isComment = /^\s*(!|\/[/*])/.test(comment);
  if (isComment || text.end < lineEnd(source, text.end))
    return { start: code.start, end: text.end - comment.trimStart().length, text: "" };
  return {
    start: text.start + source.slice(text.start, code.start).trimEnd().length,
    end: text.end,
    text: "",
  };
}
