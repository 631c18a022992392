import { constant, type Expression, valueOf } from "../../../program/expression";
import { ONE, product } from "../integers";
import { type DataType, hiddenScalar, POINTER, type View } from "../names/entity";
import { refuse } from "../refusal";
import { type Piece, placeOf, textOf, writtenOf } from "../text/piece";
import type { Term } from "../text/terms";
import { allocateShape } from "./allocation";
import type { Context } from "./context";
import { assignable, broadcast, converted, type Operand, operandOf, readOf } from "./expressions";
import { safeOrder } from "./overlap";
import { arrayView, referenceTo, shapeOf } from "./views";

/** An array that the compiler makes for itself. */
export function temporary(type: DataType, shape: readonly Expression[], context: Context): View {
  if (type.unsized) refuse(type.unsized);
  const pointer = { ...hiddenScalar("a temporary", POINTER), restrict: true };
  context.assign(pointer, { kind: "allocate", bytes: product([constant(type.bytes || 1), ...shape]) });
  const bounds = shape.map((extent) => ({ lower: ONE, extent }));
  return arrayView(valueOf(pointer), { ...type, bytes: type.bytes || 1 }, bounds, pointer);
}

/** Stands where `term` is, and is shown as its temporary. */
export function temporaryFor(term: Piece): Term {
  const { line, start, end } = term;
  return { line, start, end, kind: "name", name: "" };
}

export function fill(
  target: View,
  term: Term,
  value: Operand,
  context: Context,
  mask?: Operand,
  backward?: boolean[],
): void {
  const { span } = context;
  const each = (positions: Expression[]): void => {
    const store = (): void =>
      context.emit({
        kind: "store",
        value: value.at(positions),
        target: referenceTo(target, positions, "write", term, context),
        span,
      });
    if (!mask) return store();
    context.emit({
      kind: "branch",
      condition: mask.at(positions),
      then: context.collect(store),
      otherwise: [],
      span,
    });
  };
  context.sweep(shapeOf(target, term), each, backward);
}

/** Computes an array now, and gives the copy. */
export function materialise(value: Operand, term: Piece, context: Context, mask?: Operand): View {
  const copy = temporary(value.type, value.shape, context);
  fill(copy, temporaryFor(term), value, context, mask);
  return copy;
}

/** Assigning to a local allocatable that nothing else allocates gives it the shape of the value. */
function allocatesOnAssignment(
  { descriptor }: View,
  shape: readonly Expression[],
  context: Context,
): boolean {
  if (!descriptor?.declaration.attributes.has("allocatable") || shape.length === 0) return false;
  if (context.indices.size > 0 || context.allocated.has(descriptor)) return false;
  const name = textOf(descriptor.declaration.name);
  const { outline, specification } = context.scope;
  const isLocal = specification.declarations.get(name) === descriptor.declaration;
  return isLocal && descriptor.pointer.storage !== "parameter" && !outline.shared.has(name);
}

export function assignArray(target: View, left: Term, right: Term, context: Context, mask?: Operand): void {
  const takeShape = (shape: readonly Expression[]): void => {
    if (mask || !allocatesOnAssignment(target, shape, context)) return;
    allocateShape(
      target,
      shape.map((extent) => ({ lower: ONE, extent })),
      context,
    );
  };
  let claimed = false;
  const claim = (shape: readonly Expression[]): void => {
    claimed = true;
    takeShape(shape);
  };
  context.target = target;
  context.destination = mask ? undefined : { view: target, left, right, claim };
  const value = broadcast(operandOf(right, context), context);
  context.target = context.destination = undefined;
  if (claimed) return;
  if (value.shape.length > 0 && value.shape.length !== target.axes.length)
    refuse("its arrays differ in rank");
  const backward = safeOrder(target, [...value.reads, ...(mask?.reads ?? [])]);
  if (!backward) {
    const shape = shapeOf(target, left);
    const kept = mask && readOf(materialise(mask, left, context), temporaryFor(left), context);
    const copy = materialise({ ...value, type: target.type, shape }, right, context, kept);
    return fill(target, left, readOf(copy, temporaryFor(right), context), context, kept);
  }
  takeShape(value.shape);
  fill(target, left, value, context, mask, backward);
}

export function assign(left: Term, right: Term, context: Context, mask?: Operand): void {
  const target = assignable(left, context);
  if (target?.kind === "view" && target.parts?.size) {
    refuse(`${placeOf(left.line)} copies a record that holds pointers or allocatables`);
  }
  if (target?.kind === "view" && target.axes.length > 0)
    return assignArray(target, left, right, context, mask);
  if (target?.kind !== "view" && target?.kind !== "scalar") {
    refuse(
      context.scope.gap() ??
        `\`${writtenOf(left)}\` on ${placeOf(left.line)} is not a declared array or a variable`,
    );
  }
  const value = operandOf(right, context);
  if (value.shape.length > 0) refuse(`${placeOf(left.line)} assigns an array to a scalar`);
  if (target.kind === "view") return fill(target, left, value, context);
  if (context.indices.has(target.variable)) refuse(`${placeOf(left.line)} assigns the index of a loop`);
  const result = converted(value.at([]), value.type, target.type);
  // A substring keeps the rest of its string.
  const merged: Expression = {
    kind: "opaque",
    text: writtenOf(left),
    operands: [valueOf(target.variable), result],
  };
  context.assign(target.variable, left.kind === "apply" ? merged : result);
}
