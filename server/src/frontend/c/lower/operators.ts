import { binary, type BinaryOperator, constant, type Expression } from "../../../program/expression";
import type { Value } from "./context";
import { elementOf } from "./places";
import { distance } from "./pointers";
import { commonType, INT, isInteger, LONG, pointerTo, sizeOf } from "./types";

const COMPARISONS = new Set(["<", "<=", ">", ">=", "==", "!="]);

export function negated(expression: Expression): Expression {
  return expression.kind === "constant"
    ? constant(0 - expression.value)
    : binary("-", constant(0), expression);
}

function moved(pointer: Value, by: Expression): Value {
  const { place, type } = elementOf(pointer, by);
  return { expression: { kind: "address", place }, type: pointerTo(type) };
}

/** Applies an operator that evaluates both of its operands. */
export function operate(operator: BinaryOperator, left: Value, right: Value): Value {
  const expression = binary(operator, left.expression, right.expression);
  if (COMPARISONS.has(operator)) return { expression, type: INT };
  if (left.type.kind === "pointer" && right.type.kind === "pointer") {
    return { expression: distance(right.expression, left.expression, sizeOf(left.type.to)), type: LONG };
  }
  if (left.type.kind === "pointer")
    return moved(left, operator === "-" ? negated(right.expression) : right.expression);
  if (right.type.kind === "pointer") return moved(right, left.expression);
  const shifts = operator === "<<" || operator === ">>";
  return { expression, type: commonType(left.type, shifts ? INT : right.type) };
}

export function operateOnOne(operator: string, operand: Value): Value {
  const { expression } = operand;
  if (operator === "!") return { expression: binary("==", expression, constant(0)), type: INT };
  const type = commonType(operand.type, INT);
  if (operator === "+") return { expression, type };
  const result = operator === "-" ? negated(expression) : binary("^", expression, constant(-1));
  const wraps = type.kind === "arithmetic" && isInteger(type) && type.scalar.kind === "unsigned";
  return { expression: wraps ? { kind: "convert", type: type.scalar, operand: result } : result, type };
}
