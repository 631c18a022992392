import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression, type ScalarType } from "../../../program/expression";

export type CType = Qualifiers &
  (
    | { readonly kind: "arithmetic"; readonly scalar: ScalarType; readonly boolean?: boolean }
    | { readonly kind: "pointer"; readonly to: CType }
    | { readonly kind: "array"; readonly of: CType; readonly length?: Expression }
    | { readonly kind: "record"; readonly record: RecordType }
    | { readonly kind: "function"; readonly returns: CType; readonly parameters: readonly Parameter[] }
    | { readonly kind: "unknown"; readonly reason: string }
  );

export interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
  readonly restrict?: boolean;
  /** Set by an attribute. */
  readonly alignment?: number;
}

export interface Parameter {
  /** The number of the token that names it. */
  readonly name?: number;
  readonly type: CType;
}

/** A struct or union. It has a layout once its body is read, or else a reason why it has none. */
export interface RecordType {
  layout: Layout | string;
}

export interface Layout {
  readonly bytes: number;
  readonly alignment: number;
  readonly members: ReadonlyMap<string, Member>;
}

export interface Member {
  readonly type: CType;
  readonly offset: number;
  readonly overlaid: boolean;
}

/** Abandons the statement at hand. The message completes "not analysed, because ...". */
export class Unreadable extends Error {}

export const arithmetic = (kind: ScalarType["kind"], bytes: number): CType => ({
  kind: "arithmetic",
  scalar: { kind, bytes },
});
export const pointerTo = (to: CType): CType => ({ kind: "pointer", to });

export const CHAR = arithmetic("integer", 1);
export const INT = arithmetic("integer", 4);
export const LONG = arithmetic("integer", 8);
export const SIZE = arithmetic("unsigned", 8);
export const DOUBLE = arithmetic("real", 8);
/** One byte wide, as pointer arithmetic in GNU C has it. */
export const VOID = arithmetic("other", 1);
export const BOOL: CType = { kind: "arithmetic", scalar: { kind: "unsigned", bytes: 1 }, boolean: true };

const POINTER: ScalarType = { kind: "pointer", bytes: 8 };

export function isInteger(type: CType): boolean {
  return type.kind === "arithmetic" && (type.scalar.kind === "integer" || type.scalar.kind === "unsigned");
}

export const livesInMemory = (type: CType): boolean => type.kind === "array" || type.kind === "record";

/** The type of either part of a complex number. */
export function componentOf(type: CType): CType {
  const isComplex = type.kind === "arithmetic" && type.scalar.kind === "complex";
  return isComplex ? { ...type, scalar: { kind: "real", bytes: type.scalar.bytes / 2 } } : type;
}

export function layoutOf({ layout }: RecordType): Layout {
  if (typeof layout === "string") throw new Unreadable(layout);
  return layout;
}

export function folded(expression: Expression): Expression {
  const value = expression.kind === "constant" ? undefined : constantValue(expression);
  return value === undefined ? expression : constant(value);
}

export function sizeOf(type: CType): Expression {
  if (type.kind !== "array") return constant(scalarTypeOf(type).bytes);
  if (!type.length) return { kind: "opaque", text: "the size of an array of unknown length", operands: [] };
  return folded(binary("*", type.length, sizeOf(type.of)));
}

export function alignmentOf(type: CType): number {
  if (type.alignment) return type.alignment;
  if (type.kind === "array") return alignmentOf(type.of);
  if (type.kind === "record") return layoutOf(type.record).alignment;
  const { kind, bytes } = scalarTypeOf(type);
  return kind === "complex" ? bytes / 2 : bytes;
}

/** The type of one access to a whole object. */
export function scalarTypeOf(type: CType): ScalarType {
  switch (type.kind) {
    case "arithmetic":
      return type.scalar;
    case "pointer":
    case "function":
      return POINTER;
    case "record":
      return { kind: "other", bytes: layoutOf(type.record).bytes };
    case "array":
      return { kind: "other", bytes: constantValue(sizeOf(type)) ?? scalarTypeOf(type.of).bytes };
    case "unknown":
      throw new Unreadable(type.reason);
  }
}

const RANKS = { other: 0, pointer: 0, integer: 1, unsigned: 1, real: 2, complex: 3 };

/** The usual arithmetic conversions. */
export function commonType(left: CType, right: CType): CType {
  if (left.kind !== "arithmetic") return left;
  if (right.kind !== "arithmetic") return right;
  const weight = ({ kind, bytes }: ScalarType): number =>
    100 * RANKS[kind] + bytes + Number(kind === "unsigned");
  const { scalar } = weight(left.scalar) >= weight(right.scalar) ? left : right;
  return RANKS[scalar.kind] === 1 && scalar.bytes < 4 ? INT : { kind: "arithmetic", scalar };
}

/** Gives the reason instead of a result where the code cannot be modelled. */
export function attempt<Result>(read: () => Result): Result | Unreadable {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return error;
    if (error instanceof RangeError) return new Unreadable("the code is nested too deeply");
    throw error;
  }
}
