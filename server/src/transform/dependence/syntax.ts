import type { Expression, Place, Scalar, ScalarType, Step } from "../../program/expression";
import type { Loop, Statement } from "../../program/program";
import { expressionsOf, operandsOf, statementsIn, subexpressions } from "../../program/walk";

export const isIntegral = ({ kind }: ScalarType): boolean => kind === "integer" || kind === "unsigned";

export function scalarsIn(expressions: readonly Expression[]): Scalar[] {
  return subexpressions(expressions).flatMap((each) => (each.kind === "variable" ? [each.variable] : []));
}

export const loopsIn = (body: readonly Statement[]): Loop[] =>
  statementsIn(body).filter((each) => each.kind === "loop");

/** The scalars that statements assign by name at any depth, loop indices included. */
export function assignedIn(body: readonly Statement[]): Set<Scalar> {
  const targets = statementsIn(body).flatMap((each) => {
    if (each.kind === "assign") return [each.target];
    if (each.kind === "loop") return [each.index];
    return each.kind === "evaluate" ? (each.clobbers ?? []) : [];
  });
  return new Set(targets);
}

export const readIn = (body: readonly Statement[]): Scalar[] =>
  scalarsIn(statementsIn(body).flatMap(expressionsOf));

/** Whether the value is known to be an integer, whatever it is stored in. */
export function isIntegerValued(expression: Expression): boolean {
  switch (expression.kind) {
    case "constant":
      return true;
    case "variable":
      return isIntegral(expression.variable.type);
    case "load":
      return isIntegral(expression.reference.type);
    case "convert":
      return isIntegral(expression.type);
    case "binary":
      return (
        /^([<>]=?|[=!]=|&&|\|\|)$/.test(expression.operator) || operandsOf(expression).every(isIntegerValued)
      );
    case "select":
      return isIntegerValued(expression.then) && isIntegerValued(expression.otherwise);
    default:
      return false;
  }
}

/** Whether two expressions are spelled alike, and so have one value at one moment. */
export function sameExpression(a: Expression, b: Expression): boolean {
  if (a === b) return true;
  if (a.kind === "constant" && b.kind === "constant") return a.value === b.value && a.name === b.name;
  if (a.kind === "variable" && b.kind === "variable") return a.variable === b.variable;
  if (a.kind === "load" && b.kind === "load") return samePlace(a.reference.place, b.reference.place);
  const alike =
    (a.kind === "binary" && b.kind === "binary" && a.operator === b.operator) ||
    (a.kind === "convert" && b.kind === "convert" && sameType(a.type, b.type)) ||
    (a.kind === "select" && b.kind === "select");
  if (alike) return operandsOf(a).every((operand, at) => sameExpression(operand, operandsOf(b)[at]));
  return a.kind === "address" && b.kind === "address" && samePlace(a.place, b.place);
}

export const sameType = (a: ScalarType, b: ScalarType): boolean => a.kind === b.kind && a.bytes === b.bytes;

export function samePlace(a: Place, b: Place): boolean {
  const sameRoot =
    a.root.kind === "aggregate" || b.root.kind === "aggregate"
      ? a.root === b.root
      : sameExpression(a.root, b.root);
  return (
    sameRoot && a.path.length === b.path.length && a.path.every((step, at) => sameStep(step, b.path[at]))
  );
}

function sameStep(a: Step, b: Step): boolean {
  if (a.kind === "field") return b.kind === "field" && a.name === b.name && a.offset === b.offset;
  if (b.kind === "field") return false;
  return (
    sameExpression(a.index, b.index) && sameExpression(a.lower, b.lower) && sameExpression(a.stride, b.stride)
  );
}

/** Reads `a < b ? a : b` and its like as the `min` or `max` that they are. */
export function asExtremum(expression: Expression): Expression {
  if (expression.kind !== "select" || expression.condition.kind !== "binary") return expression;
  const { operator, left, right } = expression.condition;
  if (!/^[<>]=?$/.test(operator)) return expression;
  const straight = sameExpression(left, expression.then) && sameExpression(right, expression.otherwise);
  const crossed = sameExpression(right, expression.then) && sameExpression(left, expression.otherwise);
  if (!straight && !crossed) return expression;
  return { kind: "binary", operator: operator.startsWith("<") === straight ? "min" : "max", left, right };
}
