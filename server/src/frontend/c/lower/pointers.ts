import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression, type Scalar } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import { statementsIn } from "../../../program/walk";
import { scalarsRead } from "./effects";
import { LONG, scalarTypeOf } from "./types";

/** How many elements of `stride` bytes `to` lies after `from`. */
export function distance(from: Expression, to: Expression, stride: Expression): Expression {
  const asInteger = (operand: Expression): Expression => ({
    kind: "convert",
    type: scalarTypeOf(LONG),
    operand,
  });
  return binary("/", binary("-", asInteger(to), asInteger(from)), stride);
}

/** The `k` and the size of an element in `pointer + k`. */
export function advanceOf(
  expression: Expression,
  pointer: Scalar,
): { elements: Expression; stride: Expression } | undefined {
  if (expression.kind !== "address") return undefined;
  const { root, path } = expression.place;
  const [step] = path;
  const isPlain = root.kind === "variable" && root.variable === pointer && path.length === 1;
  return isPlain && step.kind === "subscript" ? { elements: step.index, stride: step.stride } : undefined;
}

/** How many elements of `stride` bytes the expression lies after the pointer, if it is the pointer or `pointer + k`. */
export function leadOver(
  expression: Expression,
  pointer: Scalar,
  stride: Expression,
): Expression | undefined {
  if (expression.kind === "variable") return expression.variable === pointer ? constant(0) : undefined;
  const advance = advanceOf(expression, pointer);
  const bytes = constantValue(stride);
  return advance && bytes !== undefined && constantValue(advance.stride) === bytes
    ? advance.elements
    : undefined;
}

/** The link in `p = p->next`, which may pass through a second variable, where the condition reads `p`. */
export function linkFollowed(condition: Expression, iteration: readonly Statement[]): string | undefined {
  const assignments = statementsIn(iteration).filter((each) => each.kind === "assign");
  for (const pointer of scalarsRead([condition]).filter(({ type }) => type.kind === "pointer")) {
    const valuesOf = (scalar: Scalar): Expression[] =>
      assignments.filter(({ target }) => target === scalar).map(({ value }) => value);
    const sources = valuesOf(pointer).flatMap((each) =>
      each.kind === "variable" ? valuesOf(each.variable) : each,
    );
    for (const source of sources) {
      if (source.kind !== "load") continue;
      const { place, text } = source.reference;
      if (place.root.kind === "variable" && place.root.variable === pointer) return text;
    }
  }
  return undefined;
}
