import { binary, type BinaryOperator, constant, type Expression, valueOf } from "../../../program/expression";
import { opaque, ONE, ZERO } from "../integers";
import { type DataType, hiddenScalar, INTEGER, scalarTypeOf } from "../names/entity";
import { refuse } from "../refusal";
import { placeOf, syntaxError, writtenOf } from "../text/piece";
import { inOrder, type Term, type TermOf } from "../text/terms";
import type { Context } from "./context";
import {
  broadcast,
  constantOf,
  elemental,
  integerOf,
  type Operand,
  operandOf,
  scalar,
  unaligned,
  widest,
} from "./expressions";
import type { Intrinsic } from "./intrinsics";

interface Reduction {
  readonly operator: BinaryOperator;
  readonly start?: Expression;
  readonly type?: DataType;
  /** The result is a function of what was accumulated. */
  readonly derived?: boolean;
}

export function argumentsOf(call: TermOf<"apply">, names: string[], needed: number): Term[] {
  const terms = inOrder(call.arguments, names);
  return terms.length < needed || terms.slice(0, needed).includes(undefined)
    ? syntaxError(call.line)
    : (terms as Term[]);
}

function accumulate(
  call: Term,
  reduction: Reduction,
  array: Operand,
  mask: Operand | undefined,
  context: Context,
): Expression {
  const total = hiddenScalar(
    writtenOf(call),
    scalarTypeOf(reduction.derived ? array.type : (reduction.type ?? array.type)),
  );
  context.assign(total, reduction.start ?? opaque("the least or greatest value"));
  context.sweep(array.shape, (positions) => {
    const step = (): void =>
      context.assign(total, binary(reduction.operator, valueOf(total), array.at(positions)));
    if (!mask) return step();
    context.emit({
      kind: "branch",
      condition: mask.at(positions),
      then: context.collect(step),
      otherwise: [],
      span: context.span,
    });
  });
  return reduction.derived ? opaque(writtenOf(call), [valueOf(total)]) : valueOf(total);
}

const reducing =
  (reduction: Reduction, first = "array"): Intrinsic =>
  (call, context, name) => {
    const [source, second, third] = argumentsOf(call, [first, "dim", first === "mask" ? "kind" : "mask"], 1);
    const array = operandOf(source, context);
    if (array.shape.length === 0) context.scope.file.guesses.refuseIn(array.at([]));
    if (array.shape.length === 0) refuse(`\`${writtenOf(call)}\` on ${placeOf(call.line)} needs an array`);
    const option = second && operandOf(second, context);
    const masked = option?.type.category === "logical";
    const given = masked ? option : third && first !== "mask" ? operandOf(third, context) : undefined;
    const mask = given && broadcast(given, context);
    const type = reduction.type ?? array.type;
    if (!second || masked || array.shape.length === 1) {
      const value = accumulate(call, reduction, array, mask, context);
      const isList = name.endsWith("loc") && (!second || masked);
      return { ...scalar(type, value), shape: isList ? [constant(array.shape.length)] : [] };
    }
    const along = constantOf(second, context.scope) - 1;
    if (!(along in array.shape)) syntaxError(call.line);
    const lineOf = (operand: Operand, positions: readonly Expression[]): Operand => ({
      ...operand,
      shape: [array.shape[along]],
      at: ([position]) => operand.at(positions.toSpliced(along, 0, position)),
    });
    return {
      type,
      shape: array.shape.toSpliced(along, 1),
      at: (positions) =>
        accumulate(call, reduction, lineOf(array, positions), mask && lineOf(mask, positions), context),
      reads: [...unaligned(array), ...(mask ? unaligned(mask) : [])],
    };
  };

const SUM: Reduction = { operator: "+", start: ZERO };

const dotProduct: Intrinsic = (call, context) => {
  const [a, b] = argumentsOf(call, ["vector_a", "vector_b"], 2).map((term) => operandOf(term, context));
  const products = elemental(widest(a.type, b.type), [a, b], context, ([left, right]) =>
    binary("*", left, right),
  );
  return scalar(products.type, accumulate(call, SUM, products, undefined, context));
};

const transpose: Intrinsic = (call, context) => {
  const matrix = operandOf(argumentsOf(call, ["matrix"], 1)[0], context);
  return {
    ...matrix,
    shape: matrix.shape.toReversed(),
    at: (positions) => matrix.at(positions.toReversed()),
    reads: unaligned(matrix),
  };
};

const spread: Intrinsic = (call, context) => {
  const [source, dimension, copies] = argumentsOf(call, ["source", "dim", "ncopies"], 3);
  const operand = broadcast(operandOf(source, context), context);
  const along = constantOf(dimension, context.scope) - 1;
  const shape = operand.shape.toSpliced(
    along,
    0,
    context.settle(integerOf(copies, context), writtenOf(copies)),
  );
  return {
    ...operand,
    shape,
    at: (positions) => operand.at(positions.toSpliced(along, 1)),
    reads: unaligned(operand),
  };
};

/** The intrinsics that change the shape of an array. */
export const TRANSFORMATIONS = Object.entries<Intrinsic>({
  sum: reducing(SUM),
  product: reducing({ operator: "*", start: ONE }),
  maxval: reducing({ operator: "max" }),
  minval: reducing({ operator: "min" }),
  maxloc: reducing({ operator: "max", type: INTEGER, derived: true }),
  minloc: reducing({ operator: "min", type: INTEGER, derived: true }),
  norm2: reducing({ ...SUM, derived: true }, "x"),
  count: reducing({ ...SUM, type: INTEGER }, "mask"),
  any: reducing({ operator: "|", start: ZERO }, "mask"),
  all: reducing({ operator: "&", start: ONE }, "mask"),
  dot_product: dotProduct,
  transpose,
  spread,
});
