import type { Expression, Place, Scalar, ScalarType } from "../../../program/expression";
import type { Piece } from "../text/piece";
import type { Category } from "../text/terms";
import type { Scope } from "./scope";
import type { Declaration } from "./specification";

export interface DataType {
  readonly category: Category;
  /** The kind number. */
  readonly kind: number;
  /** Not a number for a character length that is known only at run time. */
  readonly bytes: number;
  readonly alignment: number;
  /** Why the kind is not known. That matters only in memory. */
  readonly unsized?: string;
  readonly components?: ReadonlyMap<string, Component>;
}

export interface Bounds {
  readonly lower: Expression;
  /** Absent in the last dimension of an assumed-size array. */
  readonly extent?: Expression;
}

export interface Component {
  readonly declaration: Declaration;
  readonly offset: number;
  /** Asked for late, since a pointer may point to the type that holds it. */
  readonly type: () => DataType;
  /** Absent for a pointer or an allocatable. */
  readonly bounds?: readonly Bounds[];
  readonly rank: number;
}

/** The hidden scalars that describe an allocatable, a pointer or an assumed-shape dummy. */
export interface Descriptor {
  readonly declaration: Declaration;
  readonly pointer: Scalar;
  readonly dimensions: readonly {
    readonly lower?: Scalar;
    readonly extent: Scalar;
    readonly stride?: Scalar;
  }[];
}

/** A dimension that no scalar subscript has closed. Position k is at index `first + k * step`. */
export interface Axis {
  /** Where its subscript is in the path. */
  readonly slot: number;
  readonly first: Expression;
  readonly step: Expression;
  readonly count?: Expression;
  /** The subscript that selects position 0. */
  readonly lower: Expression;
  /** A vector subscript, through which the index passes. */
  readonly through?: (position: Expression) => Expression;
}

/** Memory, or a part of it: an array, a section, an element, a record or a component. */
export interface View {
  readonly kind: "view";
  readonly type: DataType;
  readonly place: Place;
  /** Fastest first. */
  readonly axes: readonly Axis[];
  /** How many of the last axes a list of subscripts would apply to. */
  readonly open: number;
  /** Equal for views of the same storage. */
  readonly owner: object;
  readonly sharing?: "pointer" | "target";
  readonly volatile?: boolean;
  readonly descriptor?: Descriptor;
  /** For a `PARAMETER` array: the value at constant positions, if it can be worked out. */
  readonly valueAt?: (positions: readonly Expression[]) => Expression | undefined;
  /** The pointers and allocatables inside a record, by their path such as `grid%u`. */
  readonly parts?: ReadonlyMap<string, View>;
}

export type Entity =
  | View
  | { readonly kind: "value"; readonly type: DataType; readonly value: Expression }
  | { readonly kind: "scalar"; readonly type: DataType; readonly variable: Scalar; readonly fixed?: boolean }
  /** Nothing is known of a procedure without a `scope`. */
  | { readonly kind: "procedure"; readonly scope?: Scope; readonly type?: DataType; readonly dummy?: boolean }
  | { readonly kind: "generic"; readonly specifics: readonly Scope[] }
  | {
      readonly kind: "formula";
      readonly type: DataType;
      readonly dummies: readonly Piece[];
      readonly value: Piece;
    };

export function intrinsicType(category: Category, kind: number, length = 1): DataType {
  const alignment = kind === 10 ? 16 : kind;
  return { category, kind, alignment, bytes: alignment * (category === "complex" ? 2 : length) };
}

export const INTEGER = intrinsicType("integer", 4);
export const REAL = intrinsicType("real", 4);
export const DOUBLE = intrinsicType("real", 8);
export const LOGICAL = intrinsicType("logical", 4);
export const CHARACTER = intrinsicType("character", 1);
export const POINTER: ScalarType = { kind: "pointer", bytes: 8 };

export function scalarTypeOf({ category, bytes }: DataType): ScalarType {
  if (category === "character" || category === "derived") return { kind: "other", bytes: bytes || 1 };
  return { kind: category === "logical" ? "integer" : category, bytes };
}

export function hiddenScalar(name: string, type: ScalarType = { kind: "integer", bytes: 8 }): Scalar {
  return { kind: "scalar", name, storage: "hidden", type };
}

export function scalarsOf({ pointer, dimensions }: Descriptor): Scalar[] {
  const hidden = dimensions.flatMap(({ lower, extent, stride }) => [lower, extent, stride]);
  return [pointer, ...hidden.filter((each) => each !== undefined)];
}
