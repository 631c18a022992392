import {
  constant,
  type Expression,
  type Place,
  type Reference,
  type Subscript,
  valueOf,
} from "../../../program/expression";
import { add, countOf, difference, is, multiply, ONE, subtract, ZERO } from "../integers";
import {
  type Axis,
  type Bounds,
  type DataType,
  type Descriptor,
  scalarTypeOf,
  type View,
} from "../names/entity";
import { refuse } from "../refusal";
import { type Piece, placeOf, spanOf, writtenOf } from "../text/piece";
import { headOf, type Term } from "../text/terms";
import type { Context } from "./context";
import { integerOf, operandOf } from "./expressions";

/** Adds the dimensions of an array to a view of its first element. */
function withDimensions(view: View, bounds: readonly (Bounds & { stride?: Expression })[]): View {
  const steps: Subscript[] = [];
  let next = constant(view.type.bytes);
  for (const { lower, extent, stride = next } of bounds) {
    steps.unshift({ kind: "subscript", index: lower, lower, stride, ...(extent && { extent }) });
    next = multiply(stride, extent ?? ONE);
  }
  const path = [...view.place.path, ...steps];
  const axes = bounds.map(({ lower, extent }, at) => ({
    slot: path.length - 1 - at,
    first: lower,
    step: ONE,
    count: extent,
    lower,
  }));
  return {
    ...view,
    place: { root: view.place.root, path },
    axes: [...view.axes, ...axes],
    open: axes.length,
  };
}

export function arrayView(
  root: Place["root"],
  type: DataType,
  bounds: Parameters<typeof withDimensions>[1],
  owner: object,
): View {
  return withDimensions({ kind: "view", type, place: { root, path: [] }, axes: [], open: 0, owner }, bounds);
}

export function describedView(descriptor: Descriptor, type: DataType, lowers: readonly Expression[]): View {
  const bounds = descriptor.dimensions.map(({ lower, extent, stride }, at) => ({
    lower: lower ? valueOf(lower) : lowers[at],
    extent: valueOf(extent),
    stride: stride && valueOf(stride),
  }));
  const sharing = (["pointer", "target"] as const).find((each) =>
    descriptor.declaration.attributes.has(each),
  );
  const { pointer } = descriptor;
  return {
    ...arrayView(valueOf(pointer), type, bounds, pointer),
    descriptor,
    sharing,
    volatile: pointer.volatile,
  };
}

const indexAt = ({ first, step, through }: Axis, position: Expression): Expression => {
  const index = add(first, multiply(position, step));
  return through ? through(index) : index;
};

function indexFor(axis: Axis, subscript: Expression): Expression {
  const plain = axis.first === axis.lower && is(axis.step, 1) && !axis.through;
  return plain ? subscript : indexAt(axis, subtract(subscript, axis.lower));
}

function moved({ root, path }: Place, indices: ReadonlyMap<number, Expression>): Place {
  const steps = path.map((step, slot) => {
    const index = indices.get(slot);
    return index && step.kind === "subscript" ? { ...step, index } : step;
  });
  return { root, path: steps };
}

function sectionOf(axis: Axis, range: Extract<Term, { kind: "range" }>, context: Context): Axis {
  const [from, to, by] = [range.first, range.last, range.step].map(
    (term) => term && context.settle(integerOf(term, context), writtenOf(term)),
  );
  if (!from && !to && !by) return { ...axis, lower: ONE };
  const last = to ?? (axis.count && add(axis.count, subtract(axis.lower, ONE)));
  const first = from ? indexFor({ ...axis, through: undefined }, from) : axis.first;
  const count = last && countOf(from ?? axis.lower, last, by);
  return { ...axis, first, step: multiply(by ?? ONE, axis.step), count, lower: ONE };
}

export function subscripted(view: View, term: Extract<Term, { kind: "apply" }>, context: Context): View {
  const { type, owner, sharing, volatile } = view;
  // A substring is counted as the whole string.
  if (view.open === 0 && type.category === "character") return { ...view, descriptor: undefined };
  if (view.open !== term.arguments.length) {
    refuse(`\`${writtenOf(term)}\` on ${placeOf(term.line)} has the wrong number of subscripts`);
  }
  const kept = view.axes.length - view.open;
  const axes = view.axes.slice(0, kept);
  const indices = new Map<number, Expression>();
  for (const [at, subscript] of term.arguments.entries()) {
    const axis = view.axes[kept + at];
    if (subscript.kind === "range") {
      axes.push(sectionOf(axis, subscript, context));
      continue;
    }
    const operand = operandOf(subscript, context);
    const through = (position: Expression): Expression => indexFor(axis, operand.at([position]));
    if (operand.shape.length === 0) indices.set(axis.slot, indexFor(axis, operand.at([])));
    else axes.push({ slot: axis.slot, first: ZERO, step: ONE, count: operand.shape[0], lower: ONE, through });
  }
  if (axes.length > 0) {
    for (const [slot, index] of indices)
      indices.set(slot, context.settle(index, `a subscript of ${writtenOf(term)}`));
  }
  return { kind: "view", type, place: moved(view.place, indices), axes, open: 0, owner, sharing, volatile };
}

export function componentOf(view: View, term: Extract<Term, { kind: "member" }>): View {
  const { name } = term;
  const component =
    view.type.components?.get(name) ?? refuse(`\`${writtenOf(term)}\` is not a known component`);
  if (!component.bounds) {
    return (
      view.parts?.get(name) ??
      refuse(`\`${writtenOf(term)}\` is a pointer or allocatable inside an array or a linked record`)
    );
  }
  const inner = [...(view.parts ?? [])].filter(([path]) => path.startsWith(`${name}%`));
  const parts = new Map(inner.map(([path, part]) => [path.slice(name.length + 1), part]));
  const field = {
    kind: "field",
    name: writtenOf(component.declaration.name),
    offset: component.offset,
  } as const;
  const place = { root: view.place.root, path: [...view.place.path, field] };
  const axes = view.axes.map((axis) => ({ ...axis, lower: ONE }));
  return withDimensions(
    { ...view, type: component.type(), place, axes, descriptor: undefined, parts },
    component.bounds,
  );
}

export function shapeOf({ axes }: View, name: Piece): Expression[] {
  return axes.map(({ count }) => count ?? refuse(`the size of \`${writtenOf(name)}\` is not declared`));
}

export function placeAt(view: View, positions: readonly Expression[]): Place {
  if (view.axes.length === 0) return view.place;
  return moved(
    view.place,
    new Map(view.axes.map((axis, at) => [axis.slot, indexAt(axis, positions[at] ?? ZERO)])),
  );
}

/** The address of the first element. That of a whole array has no subscripts. */
export function addressOf(view: View): Expression {
  const { root, path } = placeAt(view, []);
  const isWhole = view.open === path.length && view.open === view.axes.length;
  return { kind: "address", place: { root, path: isWhole ? [] : path } };
}

/** The bytes from one position to the next along each axis. */
export function stridesOf({ axes, place }: View): Expression[] {
  return axes.map(({ slot, step }) => multiply((place.path[slot] as Subscript).stride, step));
}

/** How many of the first axes are sure to leave no gaps. */
export function denseAxes(view: View): number {
  let expected = constant(view.type.bytes);
  for (const [at, stride] of stridesOf(view).entries()) {
    if (view.axes[at].through || difference(stride, expected) !== 0) return at;
    expected = multiply(stride, view.axes[at].count ?? ONE);
  }
  return view.axes.length;
}

export function referenceTo(
  view: View,
  positions: readonly Expression[],
  access: Reference["access"],
  term: Term,
  context: Context,
): Reference {
  const isTemporary = term.kind === "name" && term.name === "";
  return {
    place: placeAt(view, positions),
    type: scalarTypeOf(view.type),
    access,
    text: isTemporary ? `temporary(${writtenOf(term)})` : writtenOf(term),
    name: isTemporary ? "temporary" : writtenOf(headOf(term) ?? term),
    span: context.site ?? spanOf(term),
    ...(view.volatile && { volatile: true }),
  };
}
