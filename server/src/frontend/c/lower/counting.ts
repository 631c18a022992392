import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression, type Scalar, valueOf } from "../../../program/expression";
import type { Loop, Statement, WrittenLoop } from "../../../program/program";
import { expressionsOf, statementsIn, subexpressions } from "../../../program/walk";
import type { Context } from "./context";
import { scalarsAssigned, scalarsRead } from "./effects";
import { jumpsOut } from "./jumps";
import { negated } from "./operators";
import { isSteady } from "./steadiness";
import { folded, Unreadable } from "./types";

type Comparison = NonNullable<WrittenLoop["comparison"]>;

export interface Count extends Pick<Loop, "index" | "last" | "step" | "progression"> {
  readonly comparison: Comparison;
  /** The bound stands alone on one side of a single comparison. */
  readonly limitSide?: "left" | "right";
  /** Parts of the condition that never change, such as `ready` in `ready && i < n`. */
  readonly guards: readonly Expression[];
  /** The rest of the header's update, which runs after the body. */
  readonly extraUpdates: readonly Statement[];
}

const MIRRORED: Partial<Record<string, Comparison>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "!=": "!=",
};

const is = (expression: Expression, scalar: Scalar): boolean =>
  expression.kind === "variable" && expression.variable === scalar;
export const mentions = (expressions: readonly Expression[], scalar: Scalar): boolean =>
  scalarsRead(expressions).includes(scalar);

export function progressOf(
  index: Scalar,
  update: Expression,
): Pick<Loop, "step" | "progression"> | undefined {
  const value = update.kind === "convert" ? update.operand : update;
  if (value.kind !== "binary") return undefined;
  const { operator, left, right } = value;
  const commutes = operator === "+" || operator === "*";
  const step = is(left, index) ? right : commutes && is(right, index) ? left : undefined;
  if (!step || mentions([step], index) || isFloating(step)) return undefined;
  if (operator === "+" || operator === "-")
    return { step: operator === "+" ? step : negated(step), progression: "add" };
  if (operator === "*" || operator === "/")
    return { step, progression: operator === "*" ? "multiply" : "divide" };
  if (operator !== "<<" && operator !== ">>") return undefined;
  return {
    step: folded(binary("<<", constant(1), step)),
    progression: operator === "<<" ? "multiply" : "divide",
  };
}

function isFloating(expression: Expression): boolean {
  if (expression.kind === "binary") return isFloating(expression.left) || isFloating(expression.right);
  if (expression.kind === "select") return isFloating(expression.then) || isFloating(expression.otherwise);
  if (expression.kind === "opaque") return !/^l{0,2}abs$|^ll?r(?:int|ound)/.test(expression.text);
  if (expression.kind === "variable") return expression.variable.type.kind === "real";
  if (expression.kind === "load") return expression.reference.type.kind === "real";
  return expression.kind === "convert" && expression.type.kind === "real";
}

/** Turns `i + 1` against `n` into `i` against `n - 1`. */
function isolate(side: Expression, limit: Expression, index: Scalar): Expression | undefined {
  if (is(side, index)) return limit;
  if (side.kind === "convert" && side.type.kind !== "real" && side.type.bytes >= index.type.bytes) {
    return isolate(side.operand, limit, index);
  }
  if (side.kind !== "binary" || (side.operator !== "+" && side.operator !== "-")) return undefined;
  const inverse = side.operator === "+" ? "-" : "+";
  if (!mentions([side.right], index)) return isolate(side.left, binary(inverse, limit, side.right), index);
  const commutes = side.operator === "+" && !mentions([side.left], index);
  return commutes ? isolate(side.right, binary("-", limit, side.left), index) : undefined;
}

interface Bound extends Pick<Count, "last" | "comparison" | "limitSide" | "guards"> {
  readonly rises: boolean;
}

/** `rises` is the direction of the step, where that is known. */
export function boundOf(condition: Expression, index: Scalar, rises: boolean | undefined): Bound | undefined {
  const isSum = condition.kind === "binary" && (condition.operator === "+" || condition.operator === "-");
  if (is(condition, index) || isSum) return boundOf(binary("!=", condition, constant(0)), index, rises);
  if (condition.kind !== "binary") return undefined;
  const { operator, left, right } = condition;
  if (operator === "&&") {
    const guard = [left, right].find((side) => !mentions([side], index));
    if (guard) {
      const bound = boundOf(guard === left ? right : left, index, rises);
      return bound && { ...bound, guards: [guard, ...bound.guards], limitSide: undefined };
    }
    const [one, other] = [boundOf(left, index, rises), boundOf(right, index, rises)];
    if (!one || !other || one.rises !== other.rises) return undefined;
    const last = binary(one.rises ? "min" : "max", one.last, other.last);
    return { ...one, last, guards: [...one.guards, ...other.guards], limitSide: undefined };
  }
  const isOnLeft = mentions([left], index);
  const [side, other] = isOnLeft ? [left, right] : [right, left];
  const comparison = isOnLeft ? MIRRORED[MIRRORED[operator] ?? ""] : MIRRORED[operator];
  const limit = mentions([other], index) ? undefined : isolate(side, other, index);
  const direction = comparison === "!=" ? rises : comparison?.startsWith("<");
  if (!comparison || !limit || direction === undefined) return undefined;
  if (direction !== (rises ?? direction)) return undefined;
  if (isFloating(limit)) return undefined;
  const isInclusive = comparison === "<=" || comparison === ">=";
  const last = isInclusive ? limit : binary(direction ? "-" : "+", limit, constant(1));
  const limitSide = !is(side, index) ? undefined : isOnLeft ? "right" : "left";
  return { last, comparison, limitSide, guards: [], rises: direction };
}

/** Whether the index rises, unless only a run would tell. */
export function directionOf({ step, progression }: Pick<Loop, "step" | "progression">): boolean | undefined {
  if (progression !== "add") return progression === "multiply";
  const amount = constantValue(step);
  return amount ? amount > 0 : undefined;
}

/** Holds the loop to what `Loop` guarantees. */
function keepsCount(context: Context, count: Count, body: readonly Statement[]): boolean {
  const { index, last, step, guards, extraUpdates } = count;
  const inputs = [valueOf(index), last, step, ...guards];
  if (subexpressions(inputs).some(({ kind }) => kind === "call")) return false;
  if (extraUpdates.length > 0 && jumpsOut(body, "continue")) return false;
  return isSteady(context, inputs, [...body, ...extraUpdates]);
}

/** Throws the reason if the loop never ends. */
export function checkEnds(
  { index, last, step, progression }: Pick<Count, "index" | "last" | "step" | "progression">,
  rises: boolean,
): void {
  const amount = constantValue(step);
  const stalls = amount !== undefined && (progression === "add" ? amount === 0 : amount < 2);
  if (stalls) throw new Unreadable(`the step of \`${index.name}\` does not move it towards its limit`);
  const staysAtZero = progression === "divide" || (!rises && index.type.kind === "unsigned");
  if (staysAtZero && (constantValue(last) ?? 1) <= 0) {
    throw new Unreadable(`\`${index.name}\` never falls below 0, so the loop does not end`);
  }
}

/** How a `for` loop counts, if its header says so. Throws the reason if it never ends. */
export function countOf(
  context: Context,
  condition: Expression,
  updates: readonly Statement[],
  body: readonly Statement[],
): Count | undefined {
  for (const [position, update] of updates.entries()) {
    if (update.kind !== "assign" || !mentions([condition], update.target)) continue;
    const index = update.target;
    if (index.type.kind === "pointer" || index.type.kind === "real") continue;
    const progress = progressOf(index, update.value);
    const later = statementsIn(updates.slice(position + 1)).flatMap(expressionsOf);
    if (!progress || mentions(later, index)) continue;
    const bound = boundOf(condition, index, directionOf(progress));
    const isReversed = !bound && updates.length === 1 && boundOf(condition, index, undefined);
    if (isReversed && !scalarsAssigned(context, body).has(index))
      throw new Unreadable(`\`${index.name}\` moves away from its limit`);
    if (!bound) continue;
    const count = { index, ...progress, ...bound, extraUpdates: updates.toSpliced(position, 1) };
    if (!keepsCount(context, count, body)) continue;
    checkEnds(count, bound.rises);
    return count;
  }
  return undefined;
}
