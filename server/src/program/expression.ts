import type { Span } from "./span";

export interface ScalarType {
  readonly kind: "integer" | "unsigned" | "real" | "complex" | "pointer" | "other";
  readonly bytes: number;
}

/** A named thing. Identity is object identity: one global is one object in every routine. */
export type Variable = Scalar | Aggregate;

interface VariableBase {
  readonly name: string;
  /**
   * `static` outlives its routine but is private to this file; other files can reach a `global`.
   * A `hidden` variable was made up by the front end and has no name in the source.
   */
  readonly storage: "local" | "parameter" | "static" | "global" | "hidden";
  readonly declaration?: Span;
  /** Fortran names a dummy in its routine's heading, and may give a type and bounds in further statements. */
  readonly redeclarations?: readonly Span[];
  readonly volatile?: boolean;
  /** Each thread has its own, as by OpenMP's `threadprivate`. */
  readonly threadPrivate?: boolean;
}

/**
 * Lives in a register, so it never reaches the cache. Array parameters and allocatables are scalars
 * of pointer type; their bounds and strides are further, hidden scalars.
 */
export interface Scalar extends VariableBase {
  readonly kind: "scalar";
  readonly type: ScalarType;
  /** The value of a static or global before the program starts, where the source gives one. */
  readonly initial?: Expression;
  /** The language promises that no other name reaches what is written through this pointer. */
  readonly restrict?: boolean;
  /** The pointer stands for an array, as a Fortran dummy does, so to copy it is to copy the elements. */
  readonly isArray?: boolean;
  /** It may change or be read under another name: its address is taken, or it is equivalenced. */
  readonly aliased?: boolean;
  /** The caller sees what is assigned to this parameter. */
  readonly byReference?: boolean;
}

/** An array, record or common block, which lives in memory. */
export interface Aggregate extends VariableBase {
  readonly kind: "aggregate";
  readonly bytes: Expression;
  /** Set where the language fixes its place inside a larger whole, as `COMMON` does. */
  readonly within?: { readonly block: Aggregate; readonly offset: number };
  /** In Fortran: one for each unit that declares it, which are several for a member of `COMMON`. */
  readonly shapes?: readonly Shape[];
  /** For a `COMMON` block: how many units declare it. */
  readonly declarers?: number;
}

export interface Shape {
  readonly name: Span;
  readonly redeclarations?: readonly Span[];
  /** The unit that declares it; absent for a module, whose names reach further. */
  readonly unit?: Span;
  /** Fastest first; absent where not constant. */
  readonly extents: readonly (number | undefined)[];
}

/** A location: a root, moved by each step of the path. */
export interface Place {
  /** An aggregate, or a pointer value such as a variable, a load or another address. */
  readonly root: Aggregate | Expression;
  readonly path: readonly Step[];
}

export type Step = Subscript | Field;

/** Moves by `(index - lower) * stride` bytes. Subscripts are listed slowest first in every language. */
export interface Subscript {
  readonly kind: "subscript";
  readonly index: Expression;
  readonly lower: Expression;
  readonly stride: Expression;
  /** Set where the language keeps the index within `lower` up to `lower + extent - 1`. */
  readonly extent?: Expression;
}

export interface Field {
  readonly kind: "field";
  readonly name: string;
  readonly offset: number;
  /** Members of a union share their bytes. */
  readonly overlaid?: boolean;
}

/** One read or write of memory in the source. `a[i] += x` has two, with the same span. */
export interface Reference {
  readonly place: Place;
  readonly type: ScalarType;
  readonly access: "read" | "write";
  /** As the user would recognise it, on one line: `a[i][j]`. */
  readonly text: string;
  /** The array's own name in `text`: `a`. */
  readonly name: string;
  readonly span: Span;
  readonly volatile?: boolean;
}

export type BinaryOperator =
  | "+"
  | "-"
  | "*"
  | "/"
  | "%"
  | "pow"
  | "min"
  | "max"
  | "<<"
  | ">>"
  | "&"
  | "|"
  | "^"
  | "<"
  | "<="
  | ">"
  | ">="
  | "=="
  | "!="
  | "&&"
  | "||";

/**
 * A value. Operands are in source order, and nothing but a `call` has a side effect. Integer division
 * truncates and conditions are 0 or 1. Pointer arithmetic is always an `address`, never a `binary`.
 */
export type Expression =
  /** An integer. `name` is the macro or parameter that gave it. */
  | { readonly kind: "constant"; readonly value: number; readonly name?: string }
  | { readonly kind: "variable"; readonly variable: Scalar }
  | { readonly kind: "load"; readonly reference: Reference }
  | { readonly kind: "address"; readonly place: Place }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** Evaluates only one of its arms. */
  | {
      readonly kind: "select";
      readonly condition: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | { readonly kind: "convert"; readonly type: ScalarType; readonly operand: Expression }
  /** Fresh memory from the heap. */
  | { readonly kind: "allocate"; readonly bytes: Expression }
  /** A value that we do not compute, with no effect of its own: `0.5`, a string, `sqrt(x)`. */
  | { readonly kind: "opaque"; readonly text: string; readonly operands: readonly Expression[] }
  | Call;

/** May do anything that its callee does. Arguments line up with the callee's `parameters`. */
export interface Call {
  readonly kind: "call";
  readonly callee: string;
  readonly arguments: readonly Expression[];
  /** Plain variables among the arguments can be assigned by the callee. */
  readonly byReference?: boolean;
  readonly span: Span;
}

export const constant = (value: number): Expression => ({ kind: "constant", value });

export const valueOf = (variable: Scalar): Expression => ({ kind: "variable", variable });

export function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

/** The array or pointer that a place starts from, unless that is computed. */
export function variableAt({ root }: Place): Variable | undefined {
  if (root.kind === "aggregate") return root;
  return root.kind === "variable" ? root.variable : undefined;
}

/** The scalar in `&n`, which has no place in memory to point at. */
export function addressedScalar(expression: Expression): Scalar | undefined {
  if (expression.kind === "convert") return addressedScalar(expression.operand);
  const operand = expression.kind === "opaque" && expression.text.startsWith("&") && expression.operands[0];
  return operand && operand.kind === "variable" ? operand.variable : undefined;
}
