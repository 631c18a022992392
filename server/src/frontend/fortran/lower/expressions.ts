import { constantValue } from "../../../program/arithmetic";
import {
  binary,
  type BinaryOperator,
  constant,
  type Expression,
  type Subscript,
  valueOf,
} from "../../../program/expression";
import { subexpressions } from "../../../program/walk";
import { opaque, subtract, ZERO } from "../integers";
import {
  CHARACTER,
  type DataType,
  type Entity,
  intrinsicType,
  LOGICAL,
  scalarTypeOf,
  type View,
} from "../names/entity";
import type { Scope } from "../names/scope";
import { typeOfKind } from "../names/types";
import { refuse } from "../refusal";
import { placeOf, slice, syntaxError, textOf, writtenOf } from "../text/piece";
import type { Term, TermOf } from "../text/terms";
import { functionReference } from "./calls";
import { constructed } from "./constructors";
import { Context } from "./context";
import { mayOverlap } from "./overlap";
import { componentOf, referenceTo, shapeOf, subscripted } from "./views";

/** A scalar or an array value. An array is a rule that gives the element at any position. */
export interface Operand {
  readonly type: DataType;
  /** Empty for a scalar. */
  readonly shape: readonly Expression[];
  /** Positions count from 0. It may emit statements that must run first. */
  readonly at: (positions: readonly Expression[]) => Expression;
  /** The memory that it reads. A read is `aligned` if each position reads only that position. */
  readonly reads: readonly { readonly view: View; readonly aligned: boolean }[];
}

const OPERATORS = new Map<string, BinaryOperator>([
  ...(["+", "-", "*", "/", "<", "<=", ">", ">=", "=="] as const).map((same) => [same, same] as const),
  ...Object.entries({
    "**": "pow",
    "/=": "!=",
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
    ".eq.": "==",
    ".ne.": "!=",
    ".and.": "&&",
    ".or.": "||",
    ".eqv.": "==",
    ".neqv.": "!=",
    ".xor.": "!=",
  } as const),
]);
const ARITHMETIC = new Set(["+", "-", "*", "/", "pow"]);
const WIDENING = ["integer", "real", "complex"];
const RADIX: Record<string, number> = { b: 2, o: 8, z: 16, x: 16 };

export const scalar = (type: DataType, value: Expression): Operand => ({
  type,
  shape: [],
  at: () => value,
  reads: [],
});

export const unaligned = ({ reads }: Operand): Operand["reads"] =>
  reads.map(({ view }) => ({ view, aligned: false }));

export function widest(a: DataType, b: DataType): DataType {
  const [narrow, wide] = WIDENING.indexOf(a.category) > WIDENING.indexOf(b.category) ? [b, a] : [a, b];
  const decides = narrow.category === "integer" && wide.category !== "integer";
  return decides || wide.kind >= narrow.kind ? wide : intrinsicType(wide.category, narrow.kind);
}

/** A scalar in an array statement is evaluated before any element changes, and calls its functions once. */
export function broadcast(operand: Operand, context: Context): Operand {
  if (operand.shape.length > 0) return operand;
  const value = operand.at([]);
  context.scope.file.guesses.refuseIn(value);
  const { target } = context;
  const overwritten = target && operand.reads.some(({ view }) => mayOverlap(view, target));
  if (!overwritten && !subexpressions([value]).some(({ kind }) => kind === "call")) return operand;
  return scalar(operand.type, context.hold(value, "a scalar operand", scalarTypeOf(operand.type)));
}

/** Applies an operation to each element. */
export function elemental(
  type: DataType,
  operands: readonly Operand[],
  context: Context,
  apply: (values: Expression[]) => Expression,
): Operand {
  const array = operands.find(({ shape }) => shape.length > 0);
  if (!array)
    return {
      ...scalar(type, apply(operands.map(({ at }) => at([])))),
      reads: operands.flatMap(({ reads }) => reads),
    };
  if (operands.some(({ shape }) => shape.length > 0 && shape.length !== array.shape.length))
    refuse("its arrays differ in rank");
  const spread = operands.map((operand) => broadcast(operand, context));
  const at = (positions: readonly Expression[]): Expression =>
    apply(spread.map((operand) => operand.at(positions)));
  return { type, shape: array.shape, at, reads: spread.flatMap(({ reads }) => reads) };
}

function literal(term: TermOf<"literal">, context: Context): Operand {
  const text = textOf(term);
  const { category } = term;
  if (category === "logical") return scalar(LOGICAL, constant(Number(text.startsWith(".t"))));
  if (category === "character") return scalar(CHARACTER, opaque(writtenOf(term)));
  const suffix = category === "complex" ? -1 : text.indexOf("_");
  const digits = suffix < 0 ? text : text.slice(0, suffix);
  const type =
    suffix < 0
      ? intrinsicType(category, /[\d.]d/.test(digits) ? 8 : 4)
      : typeOfKind(category, context.terms.one(slice(term, suffix + 1)), context.scope);
  const value = digits[0] in RADIX ? parseInt(writtenOf(term).slice(2), RADIX[digits[0]]) : Number(digits);
  const exact = category === "integer" && Number.isSafeInteger(value);
  return scalar(type, exact ? constant(value) : opaque(writtenOf(term)));
}

function operation(term: TermOf<"operation">, context: Context): Operand {
  const operands = term.operands.map((each) => operandOf(each, context));
  const [{ type }] = operands;
  const unary = operands.length === 1;
  if (term.operator === "()" || (unary && term.operator === "+")) return operands[0];
  if (term.operator === "//") return elemental(type, operands, context, (values) => opaque("//", values));
  if (term.operator === ".not.")
    return elemental(type, operands, context, ([value]) => binary("==", value, ZERO));
  const operator = OPERATORS.get(term.operator);
  if (!operator || operands.some((each) => each.type.category === "derived")) {
    refuse(`${placeOf(term.line)} uses a defined operator \`${term.operator}\``);
  }
  if (unary) {
    return elemental(type, operands, context, ([value]) =>
      value.kind === "constant" && !value.name ? constant(0 - value.value) : binary("-", ZERO, value),
    );
  }
  const result = ARITHMETIC.has(operator) ? widest(type, operands[1].type) : LOGICAL;
  return elemental(result, operands, context, ([left, right]) => binary(operator, left, right));
}

/** What a designator stands for. Nothing for other terms, function references among them. */
export function designated(term: Term, context: Context): Entity | undefined {
  if (term.kind === "name") return context.scope.operand(term);
  if (term.kind !== "apply" && term.kind !== "member") return undefined;
  const { base } = term;
  const parent =
    term.kind === "apply" && base.kind === "name"
      ? context.scope.find(base.name)
      : designatedBase(base, term, context);
  if (parent?.kind === "view") {
    if (term.kind === "member") return componentOf(parent, term);
    const part = subscripted(parent, term, context);
    return constantElement(parent, part) ?? part;
  }
  const isSubstring = term.kind === "apply" && term.arguments[0]?.kind === "range";
  return isSubstring &&
    (parent?.kind === "scalar" || parent?.kind === "value") &&
    parent.type.category === "character"
    ? parent
    : undefined;
}

/** A compiler puts in the value of a `PARAMETER` array's element, and reads nothing. */
function constantElement({ valueAt, axes, type }: View, element: View): Entity | undefined {
  if (!valueAt || element.axes.length > 0) return undefined;
  const positions = axes.map(({ slot, lower }) =>
    subtract((element.place.path[slot] as Subscript).index, lower),
  );
  const value = positions.every((each) => constantValue(each) !== undefined) ? valueAt(positions) : undefined;
  if (!value) return undefined;
  return { kind: "value", type, value: type.category === "integer" ? value : opaque("a constant", [value]) };
}

function designatedBase(base: Term, term: Term, context: Context): Entity | undefined {
  if (base.kind === "literal") return { kind: "value", type: CHARACTER, value: opaque(writtenOf(term)) };
  return assignable(base, context);
}

/** As `designated`, where a guess at a name will not do. */
export const assignable = (term: Term, context: Context): Entity | undefined =>
  term.kind === "name" ? context.scope.variable(term) : designated(term, context);

export function readOf(view: View, term: Term, context: Context): Operand {
  const at = (positions: readonly Expression[]): Expression => ({
    kind: "load",
    reference: referenceTo(view, positions, "read", term, context),
  });
  const aligned = view.axes.every(({ through }) => !through);
  const value = view.axes.length === 0 ? at([]) : undefined;
  return {
    type: view.type,
    shape: shapeOf(view, term),
    at: value ? () => value : at,
    reads: [{ view, aligned }],
  };
}

export function operandFor(entity: Entity | undefined, term: Term, context: Context): Operand {
  if (entity?.kind === "view") return readOf(entity, term, context);
  if (entity?.kind === "scalar") return scalar(entity.type, valueOf(entity.variable));
  if (entity?.kind === "value") return scalar(entity.type, entity.value);
  if (entity) refuse(`\`${writtenOf(term)}\` on ${placeOf(term.line)} is not a variable`);
  if (term.kind === "literal") return literal(term, context);
  if (term.kind === "operation") return operation(term, context);
  if (term.kind === "constructor") return constructed(term, context);
  if (term.kind === "apply" && term.base.kind === "name") return functionReference(term.base, term, context);
  if (term.kind === "apply" || term.kind === "member")
    refuse(`\`${writtenOf(term)}\` is not a known array or component`);
  return syntaxError(term.line);
}

export const operandOf = (term: Term, context: Context): Operand =>
  operandFor(designated(term, context), term, context);

export function scalarOf(term: Term, context: Context): Expression {
  const { shape, at } = operandOf(term, context);
  return shape.length === 0
    ? at([])
    : refuse(`\`${writtenOf(term)}\` on ${placeOf(term.line)} is not a scalar`);
}

/** Makes the change between an integer and a real explicit. */
export function converted(value: Expression, from: DataType, to: DataType): Expression {
  const changes = (from.category === "integer") !== (to.category === "integer");
  return changes ? { kind: "convert", type: scalarTypeOf(to), operand: value } : value;
}

export function integerOf(term: Term, context: Context): Expression {
  const { shape, at, type } = operandOf(term, context);
  if (shape.length > 0) refuse(`\`${writtenOf(term)}\` on ${placeOf(term.line)} is not a scalar`);
  return converted(at([]), type, intrinsicType("integer", 8));
}

export function constantOf(term: Term, scope: Scope): number {
  const expression = scalarOf(term, new Context(scope, [], term));
  scope.file.guesses.refuseIn(expression);
  const value = constantValue(expression);
  return value ?? refuse(`\`${writtenOf(term)}\` on ${placeOf(term.line)} is not a known constant`);
}
