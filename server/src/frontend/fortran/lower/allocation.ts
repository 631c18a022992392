import { constant, type Expression, type Scalar, valueOf } from "../../../program/expression";
import { countOf, ONE, opaque, product } from "../integers";
import { type Bounds, type Descriptor, scalarsOf, type View } from "../names/entity";
import { refuse } from "../refusal";
import { type Piece, placeOf, split, syntaxError, writtenOf } from "../text/piece";
import type { Term } from "../text/terms";
import { fill } from "./arrays";
import type { Context } from "./context";
import { assignable, integerOf, operandFor, operandOf } from "./expressions";
import { addressOf, denseAxes, stridesOf } from "./views";

/** The values that make a descriptor describe a view, in the order of its scalars. */
export function describe(
  descriptor: Descriptor,
  view: View,
  context: Context,
  lowers?: readonly Expression[],
): Expression[] {
  if (denseAxes(view) < view.axes.length) context.scope.file.strided.add(descriptor.declaration);
  const strides = stridesOf(view);
  const hidden = descriptor.dimensions.flatMap(({ lower, stride }, at) => [
    ...(lower ? [lowers?.[at] ?? view.axes[at].lower] : []),
    view.axes[at].count ?? opaque("an assumed size"),
    ...(stride ? [strides[at]] : []),
  ]);
  return [addressOf(view), ...hidden];
}

function assignAll(targets: readonly Scalar[], values: readonly Expression[], context: Context): void {
  for (const [at, target] of targets.entries()) context.assign(target, values[at]);
}

function shapeDescriptor(
  { descriptor, type }: View,
  bounds: readonly Required<Bounds>[],
  context: Context,
): Expression {
  let bytes = constant(type.bytes);
  for (const [at, { lower, extent, stride }] of (descriptor?.dimensions ?? []).entries()) {
    if (lower) context.assign(lower, bounds[at].lower);
    context.assign(extent, bounds[at].extent);
    if (stride) context.assign(stride, bytes);
    bytes = product([bytes, valueOf(extent)]);
  }
  return bytes;
}

export function allocateShape(view: View, bounds: readonly Required<Bounds>[], context: Context): void {
  if (!view.descriptor) return;
  context.allocated.add(view.descriptor);
  context.assign(view.descriptor.pointer, {
    kind: "allocate",
    bytes: shapeDescriptor(view, bounds, context),
  });
}

function boundsIn(terms: readonly Term[], context: Context): Required<Bounds>[] {
  return terms.map((term) => {
    const [first, last] = term.kind === "range" ? [term.first, term.last] : [undefined, term];
    const lower = first ? context.settle(integerOf(first, context), writtenOf(first)) : ONE;
    return { lower, extent: countOf(lower, integerOf(last ?? syntaxError(term.line), context)) };
  });
}

function boundsLike(model: Term, context: Context): Required<Bounds>[] {
  const entity = assignable(model, context);
  const { shape } = operandFor(entity, model, context);
  return shape.map((extent, at) => ({
    lower: entity?.kind === "view" ? entity.axes[at].lower : ONE,
    extent,
  }));
}

/** `STAT=` and its kin get values that we cannot know. */
function clobberOptions(terms: readonly Term[], context: Context): void {
  for (const term of terms) {
    const entity =
      term.kind === "keyword" && /^(?:stat|errmsg)$/.test(term.name)
        ? assignable(term.value, context)
        : undefined;
    if (entity?.kind === "scalar") context.assign(entity.variable, opaque("a status"));
  }
}

export function allocate(list: Piece, context: Context): void {
  const terms = context.terms.list(split(list, "::").at(-1) ?? list);
  const [source, mold] = ["source", "mold"].map((name) =>
    terms.flatMap((term) => (term.kind === "keyword" && term.name === name ? [term.value] : [])).at(0),
  );
  for (const term of terms) {
    if (term.kind === "keyword") continue;
    const object = term.kind === "apply" ? term.base : term;
    const view = assignable(object, context);
    if (view?.kind === "scalar") continue;
    if (view?.kind !== "view" || !view.descriptor)
      refuse(`\`${writtenOf(object)}\` on ${placeOf(term.line)} is not allocatable`);
    const model = source ?? mold;
    const bounds =
      term.kind === "apply" ? boundsIn(term.arguments, context) : model ? boundsLike(model, context) : [];
    if (bounds.length !== view.axes.length) syntaxError(term.line);
    allocateShape(view, bounds, context);
    if (source) fill(view, object, operandOf(source, context), context);
  }
  clobberOptions(terms, context);
}

/** Freed memory is not reused in the model, so only the status matters. */
export function deallocate(list: Piece, context: Context): void {
  clobberOptions(context.terms.list(list), context);
}

export function pointAt(left: Term, right: Term, context: Context): void {
  const pointer = assignable(left.kind === "apply" ? left.base : left, context);
  if (pointer?.kind === "procedure" || pointer?.kind === "scalar") return;
  if (pointer?.kind !== "view" || !pointer.descriptor)
    refuse(`\`${writtenOf(left)}\` on ${placeOf(left.line)} is not a pointer`);
  const { descriptor } = pointer;
  const target = assignable(right, context);
  if (target?.kind !== "view") {
    if (right.kind === "literal") return;
    refuse(`the target of \`${writtenOf(left)}\` on ${placeOf(left.line)} is not an array or a record`);
  }
  const ranges = left.kind === "apply" ? left.arguments : [];
  if (ranges.some((range) => range.kind === "range" && range.last)) {
    shapeDescriptor(pointer, boundsIn(ranges, context), context);
    return context.assign(descriptor.pointer, addressOf(target));
  }
  if (target.axes.length !== pointer.axes.length) syntaxError(left.line);
  const lowers = ranges.map((range) =>
    range.kind === "range" && range.first ? integerOf(range.first, context) : ONE,
  );
  const scalars = scalarsOf(descriptor);
  const values = describe(descriptor, target, context, lowers);
  // In `p => p(2:)` every new value rests on the old ones.
  const held =
    target.owner === pointer.owner
      ? values.map((value, at) => context.hold(value, scalars[at].name, scalars[at].type))
      : values;
  assignAll(scalars, held, context);
  for (const [path, part] of pointer.parts ?? []) {
    const from = target.parts?.get(path);
    if (part.descriptor && from)
      assignAll(scalarsOf(part.descriptor), describe(part.descriptor, from, context), context);
  }
}
