import type { Call, Expression, Reference } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import { expressionsOf, statementsIn, subexpressions } from "../../../program/walk";
import { type Callees, cellName, footprintOf, isLasting } from "./callees";
import type { Context } from "./context";
import { scalarsAssigned, scalarsRead } from "./effects";

const callsAmong = (expressions: readonly Expression[]): Call[] =>
  expressions.filter((each) => each.kind === "call");

function maySharePlace(one: Reference, other: Reference): boolean {
  const fields = ({ place }: Reference): string =>
    place.path.map((step) => ("name" in step ? step.name : "")).join();
  return one.name === other.name && fields(one) === fields(other);
}

/** A function that sets a member is taken to reach this struct only if it lasts or is handed over. */
function canReach(call: Call, { place: { root } }: Reference): boolean {
  const handed = subexpressions(call.arguments);
  if (root.kind === "aggregate")
    return isLasting(root) || handed.some((each) => each.kind === "address" && each.place.root === root);
  const passed = scalarsRead(call.arguments);
  return scalarsRead([root]).some((scalar) => isLasting(scalar) || passed.includes(scalar));
}

function isSteadyAcross(
  callees: Callees,
  inputs: readonly Expression[],
  body: readonly Statement[],
): boolean {
  const calls = callsAmong(subexpressions(statementsIn(body).flatMap(expressionsOf)));
  const writers = (name: string | undefined): Call[] =>
    name === undefined ? [] : calls.filter(({ callee }) => callees.mayWrite(callee, name));
  return inputs.every((input) => {
    if (input.kind === "variable")
      return !isLasting(input.variable) || writers(input.variable.name).length === 0;
    if (input.kind === "load")
      return !writers(cellName(input.reference)).some((call) => canReach(call, input.reference));
    if (input.kind !== "call") return true;
    const read = callees.inputsOf(input.callee);
    const { written } = footprintOf(body);
    return read?.every((name) => !written.has(name) && writers(name).length === 0);
  });
}

/**
 * Whether the values stay as they are while the body runs. Two pointers that only might overlap count
 * as apart: a transform makes that a condition of its fix.
 */
export function isSteady(
  context: Context,
  values: readonly Expression[],
  body: readonly Statement[],
): boolean {
  const inputs = subexpressions(values);
  const statements = statementsIn(body);
  const assigned = scalarsAssigned(context, body);
  const changes = (input: Expression): boolean =>
    input.kind === "variable"
      ? assigned.has(input.variable)
      : input.kind === "load" &&
        statements.some((each) => each.kind === "store" && maySharePlace(each.target, input.reference));
  if (inputs.some(changes)) return false;

  const exposed = inputs.filter((input) =>
    input.kind === "variable" ? isLasting(input.variable) : input.kind === "load" || input.kind === "call",
  );
  if (exposed.length === 0) return true;
  if (context.callees) return isSteadyAcross(context.callees, exposed, body);
  context.presumptions.push((callees) => isSteadyAcross(callees, exposed, body));
  return true;
}
