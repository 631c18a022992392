import { binary, constant, type Expression } from "../../../program/expression";
import type { Value } from "./context";
import { type CType, isInteger, scalarTypeOf } from "./types";

const TRUTHS = new Set(["<", "<=", ">", ">=", "==", "!=", "&&", "||"]);

/** The expression as 0 or 1. */
export function truthOf(expression: Expression): Expression {
  const isTruth = expression.kind === "binary" && TRUTHS.has(expression.operator);
  return isTruth ? expression : binary("!=", expression, constant(0));
}

/** A written cast. One pointer becomes another without any change of value. */
export function cast({ expression, type }: Value, to: CType): Expression {
  if (to.kind === "pointer" && type.kind === "pointer") return expression;
  if (to.kind === "arithmetic" && to.boolean) return truthOf(expression);
  return { kind: "convert", type: scalarTypeOf(to), operand: expression };
}

/** An implicit conversion, shown only where it changes how later arithmetic goes. */
export function convert(value: Value, to: CType): Expression {
  const { type } = value;
  if (to.kind !== "arithmetic" || type.kind !== "arithmetic" || type.scalar.kind === "other") {
    return value.expression;
  }
  if (to.scalar.kind === "other") return value.expression;
  const narrows = isInteger(to) && to.scalar.bytes < Math.min(4, type.scalar.bytes);
  return narrows || to.boolean || isInteger(to) !== isInteger(type) ? cast(value, to) : value.expression;
}
