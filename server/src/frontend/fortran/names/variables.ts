import { constantValue } from "../../../program/arithmetic";
import {
  type Aggregate,
  constant,
  type Expression,
  type Scalar,
  type Shape,
  valueOf,
  type Variable,
} from "../../../program/expression";
import { hasEffects, is, opaque } from "../integers";
import { Context } from "../lower/context";
import { operandOf, scalarOf } from "../lower/expressions";
import { arrayView, describedView } from "../lower/views";
import { attempt, refuse } from "../refusal";
import { namesIn, type Piece, spanFrom, spanOf, split, textOf, whole, writtenOf } from "../text/piece";
import {
  type Bounds,
  type DataType,
  type Descriptor,
  type Entity,
  hiddenScalar,
  POINTER,
  scalarsOf,
  scalarTypeOf,
  type View,
} from "./entity";
import type { Scope } from "./scope";
import type { Declaration } from "./specification";
import { boundsOf, bytesOf, declaredType, elementBytes, isDeferred, rankOf } from "./types";

type Storage = Variable["storage"];

function storageOf(declaration: Declaration, scope: Scope, inMemory: boolean): Storage {
  const { attributes, initial, name } = declaration;
  const { unit, shared } = scope.outline;
  if (attributes.has("dummy")) return "parameter";
  if (attributes.has("parameter")) return "static";
  if (unit.kind === "module") return scope.isPrivate(textOf(name)) ? "static" : "global";
  const saved = attributes.has("save") || initial || scope.specification.savesAll;
  // What an internal procedure uses must be in reach of another routine than its own.
  const reached = scope.isUnit && (shared.has(textOf(name)) || (unit.kind === "program" && inMemory));
  return saved || reached ? "static" : "local";
}

function listed<T extends Variable>(variable: T, storage: Storage, scope: Scope): T {
  if (storage === "static" || storage === "global") scope.file.globals.push(variable);
  return variable;
}

const sharesStorage = ({ attributes }: Declaration): boolean =>
  attributes.has("common") || attributes.has("equivalence");

function isThreadPrivate(declaration: Declaration, { specification }: Scope): boolean {
  const { threadPrivate, commons } = specification;
  if (threadPrivate.size === 0) return false;
  return (
    threadPrivate.has(textOf(declaration.name)) ||
    [...commons].some(([name, members]) => threadPrivate.has(`/${name}/`) && members.includes(declaration))
  );
}

function common(
  declaration: Declaration,
  scope: Scope,
): Pick<Variable, "name" | "declaration" | "redeclarations" | "volatile" | "threadPrivate"> {
  const { name, attributes, repeats } = declaration;
  return {
    name: writtenOf(name),
    declaration: spanOf(name),
    ...(repeats && { redeclarations: repeats.map(spanOf) }),
    ...(attributes.has("volatile") && { volatile: true }),
    ...(isThreadPrivate(declaration, scope) && { threadPrivate: true }),
  };
}

function initialOf({ initial, name }: Declaration, scope: Scope): Expression | undefined {
  return initial && scalarOf(scope.file.terms.one(initial), new Context(scope, [], name));
}

function namedConstant(declaration: Declaration, type: DataType, scope: Scope): Entity {
  const name = writtenOf(declaration.name);
  if (type.category !== "integer" && type.category !== "logical")
    return { kind: "value", type, value: opaque(name) };
  const { initial, follows } = declaration;
  const previous = follows && scope.entity(follows);
  const next = previous?.kind === "value" ? (constantValue(previous.value) ?? 0) + 1 : 0;
  const computed = initial ? initialOf(declaration, scope) : constant(next);
  if (computed && scope.file.guesses.decide(computed))
    return { kind: "value", type, value: scope.file.guesses.derive(declaration.name, computed) };
  const value = computed && constantValue(computed);
  return {
    kind: "value",
    type,
    value: value === undefined ? opaque(name) : { kind: "constant", value, name },
  };
}

function elementsOf({ initial, name }: Declaration, scope: Scope): View["valueAt"] {
  const context = new Context(scope, [], name);
  const values = initial && attempt(() => operandOf(scope.file.terms.one(initial), context));
  return (positions) => {
    const value = values && attempt(() => values.at(positions));
    return value && !hasEffects(value) && context.out.length === 0 ? value : undefined;
  };
}

function scalarVariable(declaration: Declaration, type: DataType, scope: Scope): Entity {
  const { attributes } = declaration;
  const fixed = attributes.has("intent(in)");
  const initial = attempt(() => initialOf(declaration, scope));
  const make = (storage: Storage): Scalar => ({
    kind: "scalar",
    ...common(declaration, scope),
    storage,
    type: scalarTypeOf(type),
    ...(initial && { initial }),
    ...((attributes.has("target") || attributes.has("equivalence")) && { aliased: true }),
    ...(storage === "parameter" && !fixed && !attributes.has("value") && { byReference: true }),
  });
  if (sharesStorage(declaration)) {
    const { variable } = scope.file.storage.variableFor(declaration, scope, (_, storage) => make(storage));
    return { kind: "scalar", type, variable: initial ? Object.assign(variable, { initial }) : variable };
  }
  const storage = storageOf(declaration, scope, false);
  return { kind: "scalar", type, fixed, variable: listed(make(storage), storage, scope) };
}

function descriptorOf(declaration: Declaration, name: string, storage: Storage, scope: Scope): Descriptor {
  const { attributes } = declaration;
  const deferred = isDeferred(declaration);
  const passing = deferred && storage === "parameter" ? { byReference: true } : {};
  const restrict = !attributes.has("pointer") && !attributes.has("target");
  const hidden = (property: string, index: number): Scalar => ({
    ...hiddenScalar(`${property}(${name},${index + 1})`),
    ...passing,
  });
  const descriptor = {
    declaration,
    pointer: {
      kind: "scalar" as const,
      ...common(declaration, scope),
      name,
      storage,
      type: POINTER,
      restrict,
      isArray: !attributes.has("pointer"),
      ...passing,
    },
    dimensions: Array.from({ length: rankOf(declaration) }, (_, index) => ({
      lower: deferred ? hidden("lbound", index) : undefined,
      extent: hidden("size", index),
      stride: scope.file.strided.has(declaration) ? hidden("stride", index) : undefined,
    })),
  };
  for (const scalar of scalarsOf(descriptor)) listed(scalar, storage, scope);
  return descriptor;
}

/** Gives each pointer and allocatable inside a record its own descriptor. */
function partsOf(type: DataType, name: string, storage: Storage, scope: Scope): Map<string, View> {
  const parts = new Map<string, View>();
  for (const [key, { declaration, bounds, type: typeOf }] of type.components ?? []) {
    const path = `${name}%${writtenOf(declaration.name)}`;
    const own = attempt(typeOf);
    if (own && !bounds && !own.unsized && !Number.isNaN(own.bytes)) {
      parts.set(key, describedView(descriptorOf(declaration, path, storage, scope), own, []));
    } else if (own && bounds?.length === 0) {
      for (const [inner, view] of partsOf(own, path, storage, scope)) parts.set(`${key}%${inner}`, view);
    }
  }
  return parts;
}

const isFixed = (value: Expression, scope: Scope): boolean =>
  constantValue(value) !== undefined || scope.file.guesses.decide(value);

/** A bound is fixed on entry, so one whose variables may change later is kept in a hidden scalar. */
function keeperFor(scope: Scope): (value: Expression, written: Piece, label: string) => Expression {
  const changes = (name: string): boolean =>
    scope.outline.changed.has(name) &&
    !scope.specification.declarations.get(name)?.attributes.has("intent(in)");
  return (value, written, label) => {
    const steady = !hasEffects(value) && !namesIn(textOf(written)).some(changes);
    if (steady || isFixed(value, scope)) return value;
    const target = hiddenScalar(label);
    scope.prologue.push({ kind: "assign", target, value, span: spanOf(written) });
    return valueOf(target);
  };
}

/** Old code declares a dummy of any length as `x(1)`, so that bound promises nothing. */
function withoutUnitExtent(view: View): View {
  const [slowest, ...rest] = view.place.path;
  if (slowest?.kind !== "subscript" || !slowest.extent || !is(slowest.extent, 1)) return view;
  return { ...view, place: { ...view.place, path: [{ ...slowest, extent: undefined }, ...rest] } };
}

function shapeOf(
  { name, repeats }: Declaration,
  bounds: readonly Bounds[],
  { outline: { unit } }: Scope,
): Shape {
  return {
    name: spanOf(name),
    ...(repeats && { redeclarations: repeats.map(spanOf) }),
    ...(unit.kind !== "module" && { unit: spanFrom(spanOf(whole(unit.first)), spanOf(whole(unit.last))) }),
    extents: bounds.map(({ extent }) => extent && constantValue(extent)),
  };
}

function memoryVariable(declaration: Declaration, type: DataType, scope: Scope): View {
  const { attributes, name } = declaration;
  const storage = storageOf(declaration, scope, true);
  const assumedShape =
    declaration.bounds && split(declaration.bounds).every((each) => textOf(each).endsWith(":"));
  elementBytes(type, name);
  const bounds = isDeferred(declaration) ? [] : boundsOf(declaration, scope, keeperFor(scope));
  if (isDeferred(declaration) || (assumedShape && storage === "parameter")) {
    const descriptor = descriptorOf(declaration, writtenOf(name), storage, scope);
    return describedView(
      descriptor,
      type,
      bounds.map(({ lower }) => lower),
    );
  }
  const sharing = attributes.has("target") ? "target" : undefined;
  const extras = { sharing, volatile: attributes.has("volatile") } as const;
  if (storage === "parameter") {
    const pointer: Scalar = {
      kind: "scalar",
      ...common(declaration, scope),
      storage,
      type: POINTER,
      restrict: !sharing,
      isArray: true,
    };
    return { ...withoutUnitExtent(arrayView(valueOf(pointer), type, bounds, pointer)), ...extras };
  }
  const bytes = bytesOf(type, bounds, name);
  const make = (storage: Storage, within?: Aggregate["within"]): Aggregate => ({
    kind: "aggregate",
    ...common(declaration, scope),
    storage,
    bytes,
    ...(within && { within }),
    shapes: [],
  });
  const shaped = (variable: Aggregate): Aggregate =>
    Object.assign(variable, { shapes: [...(variable.shapes ?? []), shapeOf(declaration, bounds, scope)] });
  if (sharesStorage(declaration)) {
    const { variable, owner } = scope.file.storage.variableFor(declaration, scope, (within, own) =>
      make(own, within),
    );
    return { ...arrayView(shaped(variable), type, bounds, owner), ...extras };
  }
  const own = isFixed(bytes, scope) ? storage : "local";
  const aggregate = listed(shaped(make(own)), own, scope);
  return { ...arrayView(aggregate, type, bounds, aggregate), ...extras };
}

function resultTypeOf(declaration: Declaration, scope: Scope): DataType | undefined {
  const model = declaration.interface && !declaration.type ? scope.find(declaration.interface) : undefined;
  if (model?.kind !== "procedure") return declaredType(declaration, scope);
  const name = model.scope?.outline.unit.result;
  const result = name && model.scope?.find(textOf(name));
  return result?.kind === "scalar" ? result.type : undefined;
}

export function entityOf(declaration: Declaration, scope: Scope): Entity {
  const { attributes, statementFunction, name } = declaration;
  if (declaration.problem) refuse(declaration.problem);
  if (attributes.has("external") || attributes.has("intrinsic")) {
    const dummy = attributes.has("dummy") || attributes.has("pointer");
    const defined = dummy || attributes.has("intrinsic") ? undefined : scope.file.externals.get(textOf(name));
    const type = attributes.has("intrinsic") ? undefined : attempt(() => resultTypeOf(declaration, scope));
    return { kind: "procedure", scope: defined, type, dummy };
  }
  const type = declaredType(declaration, scope);
  if (statementFunction) return { kind: "formula", type, ...statementFunction };
  const inMemory =
    declaration.bounds ||
    type.category === "derived" ||
    (isDeferred(declaration) && type.category !== "character");
  if (!inMemory) {
    return attributes.has("parameter")
      ? namedConstant(declaration, type, scope)
      : scalarVariable(declaration, type, scope);
  }
  const view = memoryVariable(declaration, type, scope);
  if (attributes.has("parameter") && !type.components)
    return { ...view, valueAt: elementsOf(declaration, scope) };
  if (view.axes.length > 0 || !type.components) return view;
  return { ...view, parts: partsOf(type, writtenOf(name), storageOf(declaration, scope, true), scope) };
}

/** What a dummy argument adds to its routine's parameters. */
export function parametersOf(entity: Entity | undefined, dummy: Piece): Scalar[] {
  if (entity?.kind === "scalar") return [entity.variable];
  if (entity?.kind !== "view" || entity.place.root.kind !== "variable") {
    return [
      {
        kind: "scalar",
        name: writtenOf(dummy),
        storage: "parameter",
        type: { kind: "other", bytes: 8 },
        byReference: true,
      },
    ];
  }
  const own = entity.descriptor ? scalarsOf(entity.descriptor) : [entity.place.root.variable];
  return [...own, ...[...(entity.parts?.values() ?? [])].flatMap((part) => parametersOf(part, dummy))];
}

export function dummyEntity(dummy: Piece, scope: Scope): Entity | undefined {
  return attempt(() => scope.find(textOf(dummy)));
}
