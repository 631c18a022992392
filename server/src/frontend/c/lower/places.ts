import {
  type Aggregate,
  constant,
  type Expression,
  type Place,
  type Reference,
  type Scalar,
  type Step,
  valueOf,
} from "../../../program/expression";
import type { Span } from "../../../program/span";
import { type Node, part, withoutParentheses } from "../syntax/tree";
import type { Context, Mutable, Value } from "./context";
import { lowerValue } from "./expressions";
import { lowerInitializer, withInferredLength } from "./initializers";
import { readTypeName } from "./specifiers";
import { componentOf, type CType, layoutOf, pointerTo, scalarTypeOf, sizeOf, Unreadable } from "./types";

export interface InMemory {
  readonly place: Place;
  readonly type: CType;
  readonly name: string;
  readonly text: string;
  readonly span: Span;
}

/** Something that can be assigned. */
export type Location = InMemory | { readonly variable: Scalar; readonly type: CType };

/** A location without its wording, which only the outermost node of a reference needs. */
type Site = Pick<InMemory, "place" | "type"> | Exclude<Location, InMemory>;

const ZERO = constant(0);

export function isLocation(context: Context, node: Node): boolean {
  const { type, first } = node;
  if (type === "pointer_expression") {
    const operator = context.source.word(first);
    return (
      operator === "*" ||
      (operator !== "&" && isLocation(context, withoutParentheses(part(node, "argument"))))
    );
  }
  return (
    type === "subscript_expression" || type === "field_expression" || type === "compound_literal_expression"
  );
}

const extended = ({ root, path }: Place, step: Step): Place => ({ root, path: [...path, step] });

function pointee(pointer: Value): { place: Place; type: CType } {
  const { expression, type } = pointer;
  if (type.kind !== "pointer") throw new Unreadable("a value that is not a pointer is used as one");
  return {
    place: expression.kind === "address" ? expression.place : { root: expression, path: [] },
    type: type.to,
  };
}

/** The element `index` places after the one that a pointer points at. */
export function elementOf(pointer: Value, index: Expression): { place: Place; type: CType } {
  const { place, type } = pointee(pointer);
  const start = place.path.length === 0 ? place : { root: pointer.expression, path: [] };
  return { place: extended(start, { kind: "subscript", index, lower: ZERO, stride: sizeOf(type) }), type };
}

function inTemporary(context: Context, { expression, type }: Value, node: Node): Site {
  const name = context.hiddenName("object");
  const root: Aggregate = { kind: "aggregate", name, storage: "hidden", bytes: sizeOf(type) };
  const span = context.source.spanOf(node);
  const place = { root, path: [] };
  write(context, { place, type, name, text: context.source.textOf(node, span), span }, expression, span);
  return { place, type };
}

function named(context: Context, node: Node): Site {
  const name = context.source.word(node.first);
  const meaning = context.lookUp(name);
  if (meaning?.kind === "unreadable") throw new Unreadable(meaning.reason);
  if (!meaning) throw new Unreadable(context.notDeclared(`\`${name}\``));
  if (meaning.kind !== "variable") throw new Unreadable(`\`${name}\` is not a variable`);
  const { variable, type } = meaning;
  return variable.kind === "scalar" ? { variable, type } : { place: { root: variable, path: [] }, type };
}

/** The operand of `[]`, `*`, `.` or `->`: an array or struct where it lies, or else a value. */
function operand(context: Context, wrapped: Node): { place: Place; type: CType } | Value {
  const node = withoutParentheses(wrapped);
  if (context.source.isName(node)) {
    const site = named(context, node);
    return "place" in site ? site : { expression: valueOf(site.variable), type: site.type };
  }
  if (!isLocation(context, node)) return lowerValue(context, node);
  const site = siteOf(context, node);
  const isWhole = "place" in site && (site.type.kind === "array" || site.type.kind === "record");
  return isWhole ? site : read(worded(context, site, node));
}

function pointerOperand(context: Context, node: Node): Value {
  const base = operand(context, node);
  return "place" in base ? read(worded(context, base, node)) : base;
}

function subscripted(context: Context, node: Node): Site {
  const base = operand(context, part(node, "argument"));
  const index = lowerValue(context, part(node, "index"));
  if (!("place" in base)) {
    return index.type.kind === "pointer"
      ? elementOf(index, base.expression)
      : elementOf(base, index.expression);
  }
  if (base.type.kind !== "array") throw new Unreadable("a struct is subscripted");
  const { of, length, volatile } = base.type;
  const extent = length ? { extent: length } : {};
  const step: Step = {
    kind: "subscript",
    index: index.expression,
    lower: ZERO,
    stride: sizeOf(of),
    ...extent,
  };
  return { place: extended(base.place, step), type: volatile ? { ...of, volatile } : of };
}

function member(context: Context, node: Node): Site {
  const argument = part(node, "argument");
  const name = context.source.word(node.last);
  const isArrow = context.source.word(node.last - 1) === "->";
  const base = isArrow ? pointee(pointerOperand(context, argument)) : operand(context, argument);
  const whole = "place" in base ? base : inTemporary(context, base, argument);
  if (whole.type.kind === "unknown") throw new Unreadable(whole.type.reason);
  const found = whole.type.kind === "record" ? layoutOf(whole.type.record).members.get(name) : undefined;
  if (!found || !("place" in whole)) throw new Unreadable(context.notDeclared(`the member \`${name}\``));
  const step: Step = { kind: "field", name, offset: found.offset, ...(found.overlaid && { overlaid: true }) };
  return {
    place: extended(whole.place, step),
    type: whole.type.volatile ? { ...found.type, volatile: true } : found.type,
  };
}

/** GNU C's `__real__` or `__imag__`. */
function complexPart(context: Context, node: Node): Site {
  const whole = siteOf(context, withoutParentheses(part(node, "argument")));
  const type = componentOf(whole.type);
  if (!("place" in whole) || type === whole.type) return whole;
  const isReal = context.source.word(node.first).startsWith("__real");
  const [name, offset] = isReal ? ["real", 0] : ["imaginary", scalarTypeOf(type).bytes];
  return { place: extended(whole.place, { kind: "field", name, offset }), type };
}

function siteOf(context: Context, node: Node): Site {
  if (context.source.isName(node)) return named(context, node);
  if (!isLocation(context, node)) {
    const callee = node.type === "call_expression" ? context.source.word(node.first) : undefined;
    if (callee && !context.lookUp(callee)) throw new Unreadable(context.notDeclared(`\`${callee}\``));
    throw new Unreadable(`\`${context.source.textOf(node)}\` cannot be assigned`);
  }
  if (node.type === "subscript_expression") return subscripted(context, node);
  if (node.type === "field_expression") return member(context, node);
  if (node.type === "pointer_expression") {
    const isPart = context.source.word(node.first) !== "*";
    return isPart ? complexPart(context, node) : pointee(pointerOperand(context, part(node, "argument")));
  }
  const list = part(node, "value");
  const type = withInferredLength(context, readTypeName(context, part(node, "type")), list);
  return inTemporary(context, { expression: lowerInitializer(context, list).expression, type }, node);
}

/** The variable that a reference starts from, with any members that lead to the array: `s.out`. */
export function nameOf(context: Context, wrapped: Node): string {
  const node = withoutParentheses(wrapped);
  const inner = node.children.find(({ role }) => role === "argument" || role === "left" || role === "value");
  if (!inner) return context.source.word(node.first);
  const isPlainMember =
    node.type === "field_expression" && node.last - node.first < 8 && isNamePath(context, inner);
  const suffix = isPlainMember ? context.source.word(node.last - 1) + context.source.word(node.last) : "";
  return nameOf(context, inner) + suffix;
}

function isNamePath(context: Context, wrapped: Node): boolean {
  const node = withoutParentheses(wrapped);
  return (
    context.source.isName(node) ||
    (node.type === "field_expression" && isNamePath(context, part(node, "argument")))
  );
}

function worded(context: Context, site: Site, node: Node): Location {
  if (!("place" in site)) return site;
  const span = context.source.spanOf(node);
  return { ...site, name: nameOf(context, node), text: context.source.textOf(node, span), span };
}

export function locate(context: Context, wrapped: Node): Location {
  const node = withoutParentheses(wrapped);
  const location = worded(context, siteOf(context, node), node);
  if (node === wrapped || !("place" in location) || !location.span.indirect) return location;
  // `A(i, j)` that expands to `(a[i * n + j])` is the reference, parentheses and all.
  const span = context.source.spanOf(wrapped);
  return span.indirect ? location : { ...location, span, text: context.source.textOf(wrapped, span) };
}

function referenceTo({ place, type, name, text, span }: InMemory, access: Reference["access"]): Reference {
  return {
    place,
    type: scalarTypeOf(type),
    access,
    text,
    name,
    span,
    ...(type.volatile && { volatile: true }),
  };
}

export function read(location: Location): Value {
  const { type } = location;
  if (!("place" in location)) return { expression: valueOf(location.variable), type };
  if (type.kind === "array" || type.kind === "function") {
    return { ...addressOf(location), type: pointerTo(type.kind === "array" ? type.of : type) };
  }
  return { expression: { kind: "load", reference: referenceTo(location, "read") }, type };
}

export function write(context: Context, location: Location, value: Expression, span: Span): void {
  if ("place" in location)
    context.emit({ kind: "store", target: referenceTo(location, "write"), value, span });
  else context.emit({ kind: "assign", target: location.variable, value, span });
}

export function addressOf(location: Location): Value {
  const type = pointerTo(location.type);
  if ("place" in location) {
    const { root, path } = location.place;
    const isPointer = path.length === 0 && root.kind !== "aggregate";
    return { expression: isPointer ? root : { kind: "address", place: location.place }, type };
  }
  const { variable } = location;
  (variable as Mutable<Scalar>).aliased = true;
  return { expression: { kind: "opaque", text: `&${variable.name}`, operands: [valueOf(variable)] }, type };
}
