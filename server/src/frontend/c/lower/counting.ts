import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression, type Reference, type Scalar } from "../../../program/expression";
import type { Loop, Statement, WrittenLoop } from "../../../program/program";
import { childrenOf, expressionsOf, statementsIn, subexpressions } from "../../../program/walk";
import type { Context } from "./context";
import { scalarsAssigned, scalarsRead } from "./effects";
import { negated } from "./operators";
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

function progressOf(index: Scalar, update: Expression): Pick<Loop, "step" | "progression"> | undefined {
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
function boundOf(condition: Expression, index: Scalar, rises: boolean | undefined): Bound | undefined {
  if (is(condition, index)) return boundOf(binary("!=", condition, constant(0)), index, rises);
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
  if (direction !== (rises ?? direction)) throw new Unreadable(`\`${index.name}\` moves away from its limit`);
  if (isFloating(limit)) throw new Unreadable(`the limit of \`${index.name}\` is not an integer`);
  const isInclusive = comparison === "<=" || comparison === ">=";
  const last = isInclusive ? limit : binary(direction ? "-" : "+", limit, constant(1));
  const limitSide = !is(side, index) ? undefined : isOnLeft ? "right" : "left";
  return { last, comparison, limitSide, guards: [], rises: direction };
}

/** Some `break` or `continue` in the statements belongs to the loop around them. */
export function jumpsOut(body: readonly Statement[], to: "break" | "continue"): boolean {
  return body.some((statement) => {
    if (statement.kind === "jump") return statement.to === to;
    const isLoop = statement.kind === "loop" || (statement.kind === "unsupported" && statement.isLoop);
    return !isLoop && jumpsOut(childrenOf(statement), to);
  });
}

function maySharePlace(one: Reference, other: Reference): boolean {
  const fields = ({ place }: Reference): string =>
    place.path.map((step) => ("name" in step ? step.name : "")).join();
  return one.name === other.name && fields(one) === fields(other);
}

/** Holds the loop to what `Loop` guarantees. */
function checkSteady(context: Context, count: Count, body: readonly Statement[]): void {
  const { index, last, step, guards, extraUpdates } = count;
  const all = [...body, ...extraUpdates];
  const assigned = scalarsAssigned(context, all);
  if (assigned.has(index)) throw new Unreadable(`the body of the loop changes its index \`${index.name}\``);
  for (const each of subexpressions([last, step, ...guards])) {
    if (each.kind === "call") throw new Unreadable(`the loop calls \`${each.callee}\` for its limit or step`);
    const changed =
      each.kind === "variable"
        ? assigned.has(each.variable) && each.variable.name
        : each.kind === "load" &&
          statementsIn(all).some(
            (other) => other.kind === "store" && maySharePlace(other.target, each.reference),
          ) &&
          each.reference.text;
    if (changed) throw new Unreadable(`the loop changes \`${changed}\`, on which its limit or step depends`);
  }
  if (extraUpdates.length > 0 && jumpsOut(body, "continue")) {
    throw new Unreadable("the loop has both a `continue` and several updates in its header");
  }
}

function checkEnds({ index, last, step, progression }: Count, rises: boolean): void {
  const amount = constantValue(step);
  const stalls = amount !== undefined && (progression === "add" ? amount === 0 : amount < 2);
  if (stalls) throw new Unreadable(`the step of \`${index.name}\` does not move it towards its limit`);
  const staysAtZero = progression === "divide" || (!rises && index.type.kind === "unsigned");
  if (staysAtZero && (constantValue(last) ?? 1) <= 0) {
    throw new Unreadable(`\`${index.name}\` never falls below 0, so the loop does not end`);
  }
}

/** How a `for` loop counts. Throws the reason if it does not. */
export function countOf(
  context: Context,
  condition: Expression,
  updates: readonly Statement[],
  body: readonly Statement[],
): Count {
  for (const [position, update] of updates.entries()) {
    if (update.kind !== "assign" || !mentions([condition], update.target)) continue;
    const index = update.target;
    if (index.type.kind === "pointer") throw new Unreadable(`the loop walks the pointer \`${index.name}\``);
    if (index.type.kind === "real") throw new Unreadable(`the index \`${index.name}\` is not an integer`);
    const progress = progressOf(index, update.value);
    const later = statementsIn(updates.slice(position + 1)).flatMap(expressionsOf);
    if (!progress || mentions(later, index)) continue;
    const amount = constantValue(progress.step);
    const rises =
      progress.progression !== "add" ? progress.progression === "multiply" : amount ? amount > 0 : undefined;
    const bound = boundOf(condition, index, rises);
    if (!bound) continue;
    const count = { index, ...progress, ...bound, extraUpdates: updates.toSpliced(position, 1) };
    checkEnds(count, bound.rises);
    checkSteady(context, count, body);
    return count;
  }
  throw new Unreadable("the loop does not step an index towards a fixed limit");
}
