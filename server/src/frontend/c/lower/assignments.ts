import { type BinaryOperator, constant, type Expression, type Step } from "../../../program/expression";
import type { Span } from "../../../program/span";
import { type Node, part } from "../syntax/tree";
import type { Context, Value } from "./context";
import { convert } from "./conversions";
import { touchesMemory } from "./effects";
import { lowerValue } from "./expressions";
import { operate } from "./operators";
import { locate, type Location, read, write } from "./places";
import { type CType, INT, LONG, pointerTo, VOID } from "./types";

const ONE: Value = { expression: constant(1), type: INT };

/** `y[k[i]] += x` reads `k[i]` once, though it uses the place twice. */
function settled(context: Context, location: Location, span: Span): Location {
  if (!("place" in location)) return location;
  const once = (expression: Expression, type: CType): Expression =>
    touchesMemory(expression) ? context.capture({ expression, type }, span) : expression;
  const { root: start, path: steps } = location.place;
  const root = start.kind === "aggregate" ? start : once(start, pointerTo(VOID));
  const path = steps.map((step): Step =>
    step.kind === "field" ? step : { ...step, index: once(step.index, LONG) },
  );
  return { ...location, place: { root, path } };
}

/** Writes a value, and gives it back without reading memory again. */
function assign(context: Context, target: Location, value: Value, span: Span, isUsed: boolean): Value {
  const { type } = target;
  let expression = convert(value, type);
  if (isUsed && "place" in target) expression = context.capture({ expression, type }, span);
  write(context, target, expression, span);
  return "place" in target ? { expression, type } : read(target);
}

export function lowerAssignment(context: Context, node: Node, span: Span, isUsed: boolean): Value {
  const left = part(node, "left");
  const operator = context.source.word(left.last + 1).slice(0, -1) as BinaryOperator | "";
  const value = lowerValue(context, part(node, "right"));
  if (!operator) return assign(context, locate(context, left), value, span, isUsed);
  const target = settled(context, locate(context, left), span);
  return assign(context, target, operate(operator, read(target), value), span, isUsed);
}

/** `++` and `--`, before or after. */
export function lowerUpdate(context: Context, node: Node, span: Span, isUsed: boolean): Value {
  const argument = part(node, "argument");
  const isPostfix = argument.first === node.first;
  const operator = context.source.word(isPostfix ? node.last : node.first) === "++" ? "+" : "-";
  const target = settled(context, locate(context, argument), span);
  const update = (from: Value, givesValue: boolean): Value =>
    assign(context, target, operate(operator, from, ONE), span, givesValue);
  const current = read(target);
  if (!isPostfix || !isUsed) return update(current, isUsed);

  // No call in the statement can see a plain local, so its increment can wait for the end.
  const isPrivate =
    "variable" in target &&
    !target.variable.aliased &&
    ["local", "parameter"].includes(target.variable.storage);
  if (isPrivate && context.deferred) {
    context.deferred.push(...context.collect(() => update(current, false)).statements);
    return current;
  }
  const before = { expression: context.capture(current, span), type: current.type };
  update("place" in target ? before : current, false);
  return before;
}
