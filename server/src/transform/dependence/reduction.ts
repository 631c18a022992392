import type { Expression, ScalarType } from "../../program/expression";
import type { Assignment, Store } from "../../program/program";
import { subexpressions } from "../../program/walk";
import { asExtremum, isIntegerValued, isIntegral, samePlace, sameType } from "./syntax";

/** A statement of the form `x = x + y`, whose executions commute in exact arithmetic. */
export interface Reduction {
  readonly operator: string;
  readonly type: ScalarType;
  /** Any order gives the same bits. */
  readonly exact: boolean;
  /** The reads of the target that are part of the update. */
  readonly reads: readonly Expression[];
}

const COMMUTING = new Set(["+", "*", "min", "max", "&", "|", "^"]);

export function reductionOf(statement: Assignment | Store): Reduction | undefined {
  const { type } = statement.target;
  const isTarget = (each: Expression): boolean =>
    statement.kind === "assign"
      ? each.kind === "variable" && each.variable === statement.target
      : each.kind === "load" && samePlace(each.reference.place, statement.target.place);
  const whole = statement.value;
  const value = asExtremum(whole.kind === "convert" && sameType(whole.type, type) ? whole.operand : whole);
  if (value.kind !== "binary") return undefined;
  const operator = value.operator === "-" ? "+" : value.operator;
  if (!COMMUTING.has(operator)) return undefined;

  const accumulates = (each: Expression): boolean => {
    if (each.kind === "convert" && each.type.kind === type.kind && each.type.bytes >= type.bytes) {
      return accumulates(each.operand);
    }
    if (each.kind !== "binary") return isTarget(each);
    if (each.operator === "-") return operator === "+" && accumulates(each.left);
    return each.operator === operator && (accumulates(each.left) || accumulates(each.right));
  };
  if (!accumulates(value) || subexpressions([value]).filter(isTarget).length !== 1) return undefined;
  const reads = subexpressions([whole]).filter(isTarget);
  if (type.kind === "real" || type.kind === "complex") return { operator, type, exact: false, reads };
  // Cutting a real to an integer, or any value to a truth value, does not commute with the operator.
  if (!isIntegral(type) || type.bytes === 1 || !isIntegerValued(value)) return undefined;
  const ordering = operator === "min" || operator === "max";
  return ordering && !fits(value, type) ? undefined : { operator, type, exact: true, reads };
}

/** An extremum commutes only while storing it cannot wrap it round. */
function fits(value: Expression, type: ScalarType): boolean {
  if (value.kind === "binary" && (type.bytes >= 4 || value.operator === "min" || value.operator === "max")) {
    return fits(value.left, type) && fits(value.right, type);
  }
  if (value.kind === "variable") return sameType(value.variable.type, type);
  if (value.kind === "load") return sameType(value.reference.type, type);
  if (value.kind === "convert") return sameType(value.type, type);
  return value.kind === "constant" && value.value >= 0 && value.value < 2 ** (8 * type.bytes - 1);
}

export const commute = (a: Reduction, b: Reduction): boolean =>
  a.operator === b.operator && sameType(a.type, b.type);
