import { constantValue } from "../../../program/arithmetic";
import { addressedScalar, binary, constant, type Expression, valueOf } from "../../../program/expression";
import { indirect } from "../syntax/source";
import { type Node, part } from "../syntax/tree";
import type { Context, Value } from "./context";
import { derivedSyntax, hiddenScalar } from "./derived";
import { touchesMemory } from "./effects";
import { elementOf, type InMemory, nameOf, read, write } from "./places";
import { arithmetic, type CType, folded, pointerTo, scalarTypeOf, VOID } from "./types";

/* `memcpy`, `memmove` and `memset`, as the loops that they are. */

/** Up to this many bytes are one access, as in the assignment of a struct. */
const LARGEST_SINGLE_ACCESS = 64;
const WORD_BYTES = 8;

/** The size of the numbers that a pointer leads to, or of a word if it leads to something else. */
function unitOf(type: CType): number {
  let element = type.kind === "pointer" ? type.to : VOID;
  while (element.kind === "array") element = element.of;
  return element.kind === "arithmetic" && element.scalar.kind !== "other" ? element.scalar.bytes : WORD_BYTES;
}

/** How many units hold the bytes, rounded up. */
function unitsIn(bytes: Expression, unit: number): Expression {
  const isMultiple = (each: Expression): boolean =>
    each.kind === "binary" && each.operator === "*"
      ? isMultiple(each.left) || isMultiple(each.right)
      : each.kind === "convert"
        ? isMultiple(each.operand)
        : (constantValue(each) ?? NaN) % unit === 0;
  return folded(
    binary("/", isMultiple(bytes) ? bytes : binary("+", bytes, constant(unit - 1)), constant(unit)),
  );
}

/** Emits the call's accesses and gives its value, unless it works on a scalar, which has no place in memory. */
export function lowerBlockCall(
  context: Context,
  node: Node,
  name: string,
  values: readonly Value[],
): Value | undefined {
  const { source } = context;
  const list = part(node, "arguments");
  const copies = name !== "memset";
  const pointers = values.slice(0, copies ? 2 : 1);
  const isMemory = ({ expression, type }: Value): boolean =>
    type.kind === "pointer" && !addressedScalar(expression);
  if (values.length !== 3 || !pointers.every(isMemory)) return undefined;

  const span = indirect(source.spanOf(node));
  const [to, from, bytes] = values.map(({ expression, type }, at) => {
    const isComputed = expression.kind === "opaque" && at === 2;
    if (!touchesMemory(expression) && !isComputed) return expression;
    const target = hiddenScalar(source.textOf(list.children[at]), scalarTypeOf(type));
    context.emit({ kind: "assign", target, value: expression, declares: true, span });
    return valueOf(target);
  });
  const size = constantValue(bytes) ?? Infinity;
  const isSingle = size > 0 && size <= LARGEST_SINGLE_ACCESS;
  const unit = isSingle ? size : unitOf(values[0].type);
  const index = hiddenScalar(name);
  const element = (expression: Expression, argument: Node): InMemory => ({
    ...elementOf(
      { expression, type: pointerTo(arithmetic("other", unit)) },
      isSingle ? constant(0) : valueOf(index),
    ),
    name: nameOf(context, argument),
    text: source.textOf(argument),
    span: indirect(source.spanOf(argument)),
  });
  const value = copies && from.kind !== "opaque" ? read(element(from, list.children[1])).expression : from;
  const move = (): void => write(context, element(to, list.children[0]), value, span);
  if (isSingle) move();
  else {
    context.emit({
      kind: "loop",
      index,
      first: constant(0),
      last: binary("-", unitsIn(bytes, unit), constant(1)),
      step: constant(1),
      progression: "add",
      body: context.collect(move).statements,
      ...derivedSyntax(span, source.spanOf(node), source.spanOf(list), span),
      directives: [],
    });
  }
  return { expression: to, type: pointerTo(VOID) };
}
