import { constantValue } from "../../../program/arithmetic";
import { constant, type Expression } from "../../../program/expression";
import { countOf, ONE, product } from "../integers";
import { constantOf, integerOf } from "../lower/expressions";
import { Context } from "../lower/context";
import { attempt, refuse } from "../refusal";
import {
  after,
  group,
  type Piece,
  placeOf,
  requireGroup,
  skip,
  split,
  syntaxError,
  textOf,
  writtenOf,
} from "../text/piece";
import { type Category, inOrder, type Term } from "../text/terms";
import { type Bounds, type Component, type DataType, INTEGER, intrinsicType, REAL } from "./entity";
import type { Scope } from "./scope";
import type { Declaration, RecordDefinition } from "./specification";

/** gfortran's array descriptor on a 64-bit machine. */
const DESCRIPTOR_BYTES = 40;
const DESCRIPTOR_BYTES_PER_DIMENSION = 24;

export const alignUp = (offset: number, alignment: number): number =>
  Math.ceil(offset / alignment) * alignment;

function lengthOf(length: Piece, scope: Scope): number {
  return attempt(() => constantOf(scope.file.terms.one(length), scope)) ?? NaN;
}

export function typeFrom(written: Piece, scope: Scope): DataType {
  const text = textOf(written);
  if (text.startsWith("double")) return intrinsicType(text.includes("complex") ? "complex" : "real", 8);
  if (text.startsWith("byte")) return intrinsicType("integer", 1);
  const selector = skip(written, /^[a-z]+/);
  if (/^(?:type|class)/.test(text)) return scope.record(requireGroup(selector)[0]);
  const category = text.slice(0, selector.start - written.start).trim() as Category;
  const starred = after(selector, /^\*/);
  if (starred) {
    const size = lengthOf(group(starred)?.[0] ?? starred, scope);
    if (category === "character") return intrinsicType(category, 1, size);
    return size > 0
      ? intrinsicType(category, category === "complex" ? size / 2 : size)
      : syntaxError(written.line);
  }
  const inside = group(selector)?.[0];
  const terms = inside ? scope.file.terms.list(inside) : [];
  if (category === "character") {
    const [length, kind] = inOrder(terms, ["len", "kind"]);
    return intrinsicType(category, kind ? constantOf(kind, scope) : 1, length ? lengthOf(length, scope) : 1);
  }
  const [kind] = inOrder(terms, ["kind"]);
  return kind ? typeOfKind(category, kind, scope) : intrinsicType(category, 4);
}

export function typeOfKind(category: Category, kind: Term, scope: Scope): DataType {
  const unsized = kind.kind === "name" && scope.file.guesses.reasonFor(scope.operand(kind));
  if (unsized) return { ...intrinsicType(category, 8), unsized };
  const number = constantOf(kind, scope);
  return number > 0 ? intrinsicType(category, number) : refuse(`\`${writtenOf(kind)}\` names no kind`);
}

export function implicitType(name: Piece, scope: Scope): DataType {
  const letter = textOf(name)[0];
  for (let each: Scope | undefined = scope; each; each = each.host) {
    const rule = each.specification.implicit.get(letter);
    if (rule) return typeFrom(rule, each);
    if (each.specification.implicitNone) refuse(scope.gap() ?? `\`${writtenOf(name)}\` is not declared`);
  }
  return letter >= "i" && letter <= "n" ? INTEGER : REAL;
}

export function declaredType(
  { name, type, length, bounds, attributes }: Declaration,
  scope: Scope,
): DataType {
  if (attributes.has("enumerator")) return INTEGER;
  // The missing declarations may hold the type of this array.
  if (!type && bounds && scope.specification.gap) refuse(scope.specification.gap);
  const base = type ? typeFrom(type, scope) : implicitType(name, scope);
  if (!length) return base;
  const size = lengthOf(length, scope);
  if (base.category === "character") return intrinsicType("character", base.kind, size);
  return intrinsicType(base.category, base.category === "complex" ? size / 2 : size);
}

export const rankOf = ({ bounds }: Declaration): number => (bounds ? split(bounds).length : 0);

export const isDeferred = ({ attributes }: Declaration): boolean =>
  attributes.has("pointer") || attributes.has("allocatable");

/** `keep` may replace each bound, to hold the value that it has on entry. */
export function boundsOf(
  { bounds, name }: Declaration,
  scope: Scope,
  keep: (value: Expression, written: Piece, label: string) => Expression = (value) => value,
): Bounds[] {
  const context = new Context(scope, scope.prologue, name);
  return (bounds ? scope.file.terms.list(bounds) : []).map((term, index) => {
    const [first, last] = term.kind === "range" ? [term.first, term.last] : [undefined, term];
    const label = `(${writtenOf(name)},${index + 1})`;
    const lower = first ? keep(integerOf(first, context), first, `lbound${label}`) : ONE;
    if (!last || last.kind === "star") return { lower };
    return { lower, extent: keep(countOf(lower, integerOf(last, context)), term, `size${label}`) };
  });
}

export function bytesOf(type: DataType, bounds: readonly Bounds[], name: Piece): Expression {
  const extents = bounds.map(
    ({ extent }) => extent ?? refuse(`the size of \`${writtenOf(name)}\` is not declared`),
  );
  return product([elementBytes(type, name), ...extents]);
}

export function elementBytes({ bytes, unsized }: DataType, name: Piece): Expression {
  if (unsized) refuse(unsized);
  return Number.isNaN(bytes)
    ? refuse(`the length of \`${writtenOf(name)}\` is not a constant`)
    : constant(bytes);
}

export function constantBytes(type: DataType, bounds: readonly Bounds[], name: Piece): number {
  const bytes = constantValue(bytesOf(type, bounds, name));
  return Math.max(
    0,
    bytes ?? refuse(`the size of \`${writtenOf(name)}\` on ${placeOf(name.line)} is not a constant`),
  );
}

/** Components lie in order, each at its natural alignment. */
export function layOutRecord(
  definition: RecordDefinition,
  parent: DataType | undefined,
  scope: Scope,
): DataType {
  if (definition.components.gap) refuse(definition.components.gap);
  const components = new Map<string, Component>(parent?.components);
  let bytes = parent?.bytes ?? 0;
  let alignment = parent?.alignment ?? 1;
  for (const [name, declaration] of definition.components.declarations) {
    if (declaration.problem) refuse(declaration.problem);
    const type = (): DataType => declaredType(declaration, scope);
    const rank = rankOf(declaration);
    const bounds = isDeferred(declaration) ? undefined : boundsOf(declaration, scope);
    const own = bounds ? type().alignment : 8;
    const offset = alignUp(bytes, own);
    const polymorphic = declaration.type && textOf(declaration.type).startsWith("class") ? 8 : 0;
    const described = rank ? DESCRIPTOR_BYTES + rank * DESCRIPTOR_BYTES_PER_DIMENSION : 8;
    bytes = offset + (bounds ? constantBytes(type(), bounds, declaration.name) : described + polymorphic);
    alignment = Math.max(alignment, own);
    if (!declaration.attributes.has("external"))
      components.set(name, { declaration, offset, type, bounds, rank });
  }
  return { category: "derived", kind: 0, bytes: alignUp(bytes, alignment), alignment, components };
}
