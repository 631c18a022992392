import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression } from "../../../program/expression";
import { add, multiply, product, select, ZERO } from "../integers";
import type { View } from "../names/entity";
import { refuse } from "../refusal";
import { placeOf, textOf, writtenOf } from "../text/piece";
import type { Term } from "../text/terms";
import { fill, materialise, temporary, temporaryFor } from "./arrays";
import type { Context } from "./context";
import {
  constantOf,
  integerOf,
  type Operand,
  operandOf,
  readOf,
  scalar,
  unaligned,
  widest,
} from "./expressions";
import type { Intrinsic } from "./intrinsics";
import { mayOverlap } from "./overlap";
import { argumentsOf } from "./reductions";
import { referenceTo } from "./views";

const unmodelled = (call: Term): never =>
  refuse(`\`${writtenOf(call)}\` on ${placeOf(call.line)} is not modelled`);

/** Each of these repeats its subscripts, so their length grows as a power of the nesting. */
const MOST_NESTED = 4;

function sourceOf(term: Term, call: Term, context: Context): Operand {
  if (textOf(term).split(/\b(?:reshape|cshift|eoshift)\b/).length > MOST_NESTED) unmodelled(call);
  return operandOf(term, context);
}

/** Each element of a factor is used many times, so an expression is worked out once, beforehand. */
function factorOf(term: Term, context: Context): Operand {
  const factor = operandOf(term, context);
  if (factor.shape.length === 0) context.scope.file.guesses.refuseIn(factor.at([]));
  if (factor.shape.length !== 1 && factor.shape.length !== 2) unmodelled(term);
  let sample: Expression | undefined;
  const emitted = context.collect(() => (sample = factor.at(factor.shape.map(() => ZERO))));
  if (sample?.kind === "load" && emitted.length === 0) return factor;
  return readOf(materialise(factor, term, context), temporaryFor(term), context);
}

/** The plain loops, with the first dimension innermost. The product of `c = matmul(a, b)` goes straight to `c`. */
const matmul: Intrinsic = (call, context) => {
  const { destination } = context;
  const [a, b] = argumentsOf(call, ["matrix_a", "matrix_b"], 2).map((term) => factorOf(term, context));
  const [rows, columns] = [a.shape.slice(0, -1), b.shape.slice(1)];
  const shape = [...rows, ...columns];
  if (shape.length === 0) unmodelled(call);
  const type = widest(a.type, b.type);
  const direct =
    destination?.right === call &&
    destination.view.axes.length === shape.length &&
    ![...a.reads, ...b.reads].some(({ view }) => mayOverlap(view, destination.view));
  if (direct) destination.claim(shape);
  const result: View = direct ? destination.view : temporary(type, shape, context);
  const term = direct ? destination.left : temporaryFor(call);
  const value = readOf(result, term, context);
  fill(result, term, scalar(type, ZERO), context);
  context.sweep([...rows, b.shape[0], ...columns], (positions) => {
    const [i, k, j] = [
      positions.slice(0, rows.length),
      positions[rows.length],
      positions.slice(rows.length + 1),
    ];
    context.emit({
      kind: "store",
      value: binary("+", value.at([...i, ...j]), binary("*", a.at([...i, k]), b.at([k, ...j]))),
      target: referenceTo(result, [...i, ...j], "write", term, context),
      span: context.span,
    });
  });
  return value;
};

const shifting: Intrinsic = (call, context, name) => {
  const isCircular = name === "cshift";
  const terms = argumentsOf(
    call,
    isCircular ? ["array", "shift", "dim"] : ["array", "shift", "boundary", "dim"],
    2,
  );
  const [boundary, dimension] = isCircular ? [undefined, terms[2]] : [terms[2], terms[3]];
  const array = sourceOf(terms[0], call, context);
  const along = dimension ? constantOf(dimension, context.scope) - 1 : 0;
  const extent = array.shape[along] ?? unmodelled(call);
  const by = context.settle(integerOf(terms[1], context), writtenOf(terms[1]));
  const edge = boundary && operandOf(boundary, context);
  const forward = binary("%", add(binary("%", by, extent), extent), extent);
  const at = (positions: readonly Expression[]): Expression => {
    const moved = add(positions[along], isCircular ? forward : by);
    const from = (position: Expression): Expression => array.at(positions.with(along, position));
    if (isCircular) return from(binary("%", moved, extent));
    const inside = binary("&&", binary(">=", moved, ZERO), binary("<", moved, extent));
    return select(inside, from(moved), edge?.at(positions.toSpliced(along, 1)) ?? ZERO);
  };
  return { ...array, at, reads: [...unaligned(array), ...(edge ? unaligned(edge) : [])] };
};

const reshape: Intrinsic = (call, context) => {
  const [source, extents, ...options] = argumentsOf(call, ["source", "shape", "pad", "order"], 2);
  const [array, list] = [sourceOf(source, call, context), operandOf(extents, context)];
  const rank = list.shape.length === 1 ? constantValue(list.shape[0]) : undefined;
  if (!rank || rank > 15 || options.length > 0 || array.shape.length === 0) return unmodelled(call);
  const shape = Array.from({ length: rank }, (_, at) =>
    context.settle(list.at([constant(at)]), writtenOf(extents)),
  );
  const at = (positions: readonly Expression[]): Expression => {
    const linear = positions.map((each, at) => multiply(each, product(shape.slice(0, at)))).reduce(add);
    return array.at(
      array.shape.map((extent, at) => {
        const whole = at === 0 ? linear : binary("/", linear, product(array.shape.slice(0, at)));
        return at === array.shape.length - 1 ? whole : binary("%", whole, extent);
      }),
    );
  };
  return { type: array.type, shape, at, reads: unaligned(array) };
};

/** The intrinsics that combine or move the elements of whole arrays. */
export const rearrangements = (): [string, Intrinsic][] =>
  Object.entries({ matmul, cshift: shifting, eoshift: shifting, reshape });
