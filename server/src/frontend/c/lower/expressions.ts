import { constantValue } from "../../../program/arithmetic";
import {
  binary,
  type BinaryOperator,
  constant,
  type Expression,
  type Scalar,
  valueOf,
} from "../../../program/expression";
import type { Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { characterValue, integerLiteral } from "../preprocess/literals";
import { child, type Node, part, withoutParentheses } from "../syntax/tree";
import { lowerAssignment, lowerUpdate } from "./assignments";
import { lowerCall } from "./calls";
import type { Context, Value } from "./context";
import { cast, convert, truthOf } from "./conversions";
import { touchesMemory } from "./effects";
import { isString, stringLength } from "./initializers";
import { LIBRARY_VALUES } from "./library";
import { operate, operateOnOne } from "./operators";
import { addressOf, isLocation, locate, read } from "./places";
import { readTypeName } from "./specifiers";
import { lowerStatement } from "./statements";
import * as types from "./types";
import { type CType, INT, pointerTo, SIZE, Unreadable, VOID } from "./types";

/** One may be read twice, for its type and for its value, so each level can double the work. */
const MAX_BLOCK_VALUE_DEPTH = 10;

const opaque = (text: string, type: CType): Value => ({
  expression: { kind: "opaque", text, operands: [] },
  type,
});

function lowerNumber(text: string): Value {
  const literal = integerLiteral(text);
  if (!literal)
    return opaque(text, types.arithmetic("real", /f$/i.test(text) ? 4 : /l$/i.test(text) ? 16 : 8));
  const type = types.arithmetic(literal.unsigned ? "unsigned" : "integer", literal.bytes);
  const value = Number(literal.value);
  return Number.isSafeInteger(value) ? { expression: constant(value), type } : opaque(text, type);
}

/** An undeclared value, such as a size from a missing header, is a global integer that nobody assigns. */
function lowerUndeclared(context: Context, name: string): Value {
  if (name === "NULL" || name === "nullptr") return { expression: constant(0), type: pointerTo(VOID) };
  if (name === "true" || name === "false")
    return { expression: constant(Number(name === "true")), type: INT };
  const known = LIBRARY_VALUES.get(name);
  if (known) return opaque(name, known);
  let variable: Scalar | undefined = context.undeclared.get(name);
  if (!variable) {
    variable = { kind: "scalar", name, storage: "global", type: types.scalarTypeOf(INT) };
    context.undeclared.set(name, variable);
    context.globals.push(variable);
  }
  return { expression: valueOf(variable), type: INT };
}

function lowerToken(context: Context, node: Node): Value {
  const { kind, text } = context.source.tokens[node.first];
  if (kind === "number") return lowerNumber(text);
  if (kind === "character") return { expression: constant(characterValue(text)), type: INT };
  const meaning = context.lookUp(text);
  if (meaning?.kind === "constant") return meaning.value;
  if (meaning?.kind === "variable" && meaning.value) return { expression: meaning.value, type: meaning.type };
  if (meaning?.kind === "function" || (!meaning && context.definedFunctions.has(text))) {
    context.addressedFunctions.add(text);
    return opaque(text, pointerTo(meaning?.type ?? VOID));
  }
  return meaning ? read(locate(context, node)) : lowerUndeclared(context, text);
}

/** Picks one of two values, each of which may come with statements. */
function choose(context: Context, condition: Expression, arms: readonly (() => Value)[], node: Node): Value {
  const lowered = arms.map((arm) => context.collect(arm));
  const type = types.commonType(lowered[0].result.type, lowered[1].result.type);
  const [then, otherwise] = lowered.map(({ result }) => convert(result, type));
  if (lowered.every(({ statements }) => statements.length === 0)) {
    return { expression: { kind: "select", condition, then, otherwise }, type };
  }
  const span = context.source.spanOf(node);
  const target = context.temporary(type);
  const arm = (at: number, value: Expression): Statement[] => [
    ...lowered[at].statements,
    { kind: "assign", target, value, span },
  ];
  context.emit({ kind: "branch", condition, then: arm(0, then), otherwise: arm(1, otherwise), span });
  return { expression: valueOf(target), type };
}

/** A value whose side effects are over before anything after it is evaluated. */
export function lowerSettled(context: Context, node: Node): Value {
  const { result, statements } = context.collect(() => lowerValue(context, node));
  context.emitAll(statements);
  return result;
}

function lowerLogical(context: Context, node: Node, operator: "&&" | "||"): Value {
  const left = lowerSettled(context, part(node, "left")).expression;
  const { result, statements } = context.collect(() => lowerValue(context, part(node, "right")).expression);
  if (statements.length === 0 && !touchesMemory(result))
    return { expression: binary(operator, left, result), type: INT };
  const decided = (): Value => ({ expression: constant(Number(operator === "||")), type: INT });
  const evaluated = (): Value => {
    context.emitAll(statements);
    return { expression: truthOf(result), type: INT };
  };
  return choose(context, left, operator === "&&" ? [evaluated, decided] : [decided, evaluated], node);
}

function lowerConditional(context: Context, node: Node): Value {
  const consequence = child(node, "consequence");
  let condition = lowerSettled(context, part(node, "condition"));
  if (!consequence)
    condition = { ...condition, expression: context.capture(condition, context.source.spanOf(node)) };
  const then = (): Value => (consequence ? lowerValue(context, consequence) : condition);
  return choose(
    context,
    condition.expression,
    [then, () => lowerValue(context, part(node, "alternative"))],
    node,
  );
}

/** The type of an operand that is not evaluated, before an array in it decays. */
export function typeOfOperand(context: Context, node: Node): CType {
  const typeName = child(node, "type");
  if (typeName) return readTypeName(context, typeName);
  const value = withoutParentheses(part(node, "value"));
  if (isString(value))
    return { kind: "array", of: types.CHAR, length: constant(stringLength(context, value)) };
  const isObject = context.source.isName(value) || isLocation(context, value);
  const isConstant = context.lookUp(context.source.word(value.first))?.kind === "constant";
  return context.collect(() =>
    isObject && !isConstant ? locate(context, value) : lowerValue(context, value),
  ).result.type;
}

function offsetOf(context: Context, node: Node): number {
  const type = readTypeName(context, part(node, "type"));
  const name = context.source.word(part(node, "member").first);
  const member = type.kind === "record" ? types.layoutOf(type.record).members.get(name) : undefined;
  if (!member) throw new Unreadable(context.notDeclared(`the member \`${name}\``));
  return member.offset;
}

/** GNU C's `({ ...; value; })`. */
function lowerBlockValue(context: Context, { children }: Node): Value {
  const last = children.at(-1);
  const value = last?.type === "expression_statement" ? last.children[0] : undefined;
  if (context.blockValueDepth >= MAX_BLOCK_VALUE_DEPTH)
    throw new Unreadable(`statement expressions are nested more than ${MAX_BLOCK_VALUE_DEPTH} levels deep`);
  context.blockValueDepth++;
  try {
    return context.inScope(() => {
      for (const statement of value ? children.slice(0, -1) : children) lowerStatement(context, statement);
      return value ? lowerSettled(context, value) : opaque("({...})", VOID);
    });
  } finally {
    context.blockValueDepth--;
  }
}

function lowerAddress(context: Context, node: Node): Value {
  const argument = withoutParentheses(part(node, "argument"));
  const isFunction =
    context.source.isName(argument) &&
    context.lookUp(context.source.word(argument.first))?.kind === "function";
  return isFunction ? lowerValue(context, argument) : addressOf(locate(context, argument));
}

/** GNU C's `__real__` or `__imag__` of a value that is not in memory. */
function lowerComplexPart(context: Context, node: Node): Value {
  const { expression, type } = lowerValue(context, part(node, "argument"));
  const text = context.source.word(node.first);
  return { expression: { kind: "opaque", text, operands: [expression] }, type: types.componentOf(type) };
}

function lowerUnnamed(context: Context, node: Node): Value {
  const { source } = context;
  if (isString(node)) return opaque(source.word(node.first), pointerTo(types.CHAR));
  if (node.first === node.last) return lowerToken(context, node);
  if (isLocation(context, withoutParentheses(node))) return read(locate(context, node));
  switch (node.type) {
    case "parenthesized_expression":
      return lowerValue(context, node.children[0]);
    case "binary_expression": {
      const left = part(node, "left");
      const operator = source.word(left.last + 1) as BinaryOperator;
      if (operator === "&&" || operator === "||") return lowerLogical(context, node, operator);
      return operate(operator, lowerValue(context, left), lowerValue(context, part(node, "right")));
    }
    case "unary_expression":
      return operateOnOne(source.word(node.first), lowerValue(context, part(node, "argument")));
    case "pointer_expression":
      return source.word(node.first) === "&" ? lowerAddress(context, node) : lowerComplexPart(context, node);
    case "conditional_expression":
      return lowerConditional(context, node);
    case "assignment_expression":
      return lowerAssignment(context, node, source.spanOf(node), true);
    case "update_expression":
      return lowerUpdate(context, node, source.spanOf(node), true);
    case "comma_expression":
      lowerEffect(context, part(node, "left"));
      return lowerValue(context, part(node, "right"));
    case "call_expression":
      return lowerCall(context, node);
    case "cast_expression": {
      const type = readTypeName(context, part(node, "type"));
      return { expression: cast(lowerValue(context, part(node, "value")), type), type };
    }
    case "sizeof_expression":
      return { expression: types.sizeOf(typeOfOperand(context, node)), type: SIZE };
    case "alignof_expression":
      return { expression: constant(types.alignmentOf(typeOfOperand(context, node))), type: SIZE };
    case "offsetof_expression":
      return { expression: constant(offsetOf(context, node)), type: SIZE };
    case "compound_statement":
      return lowerBlockValue(context, node);
    default:
      throw new Unreadable(`\`${source.word(node.first)}\` on line ${source.lineOf(node)} is not supported`);
  }
}

/** The value of an expression. Its side effects are emitted as statements. */
export function lowerValue(context: Context, node: Node): Value {
  const lowered = lowerUnnamed(context, node);
  const name = context.source.macroOf(node);
  const value = name && types.isInteger(lowered.type) ? constantValue(lowered.expression) : undefined;
  return value === undefined
    ? lowered
    : { expression: { kind: "constant", value, name }, type: lowered.type };
}

/** Emits an expression whose value is not used. */
export function lowerEffect(
  context: Context,
  wrapped: Node,
  span: Span = context.source.spanOf(wrapped),
): void {
  const node = withoutParentheses(wrapped);
  if (node.type === "comma_expression") return node.children.forEach((each) => lowerEffect(context, each));
  context.sequenced(() => {
    if (node.type === "assignment_expression") lowerAssignment(context, node, span, false);
    else if (node.type === "update_expression") lowerUpdate(context, node, span, false);
    else {
      const { expression } = lowerValue(context, node);
      if (touchesMemory(expression)) context.emit({ kind: "evaluate", values: [expression], span });
    }
  });
}
