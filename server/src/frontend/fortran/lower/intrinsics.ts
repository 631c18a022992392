import { constantValue } from "../../../program/arithmetic";
import { binary, type BinaryOperator, constant, type Expression } from "../../../program/expression";
import { add, hasEffects, ONE, opaque, product, select, subtract, ZERO } from "../integers";
import {
  CHARACTER,
  type DataType,
  DOUBLE,
  INTEGER,
  intrinsicType,
  LOGICAL,
  REAL,
  scalarTypeOf,
} from "../names/entity";
import { typeOfKind } from "../names/types";
import { refuse } from "../refusal";
import { placeOf, syntaxError, writtenOf } from "../text/piece";
import { inOrder, type Term, type TermOf } from "../text/terms";
import type { Context } from "./context";
import {
  assignable,
  constantOf,
  converted,
  elemental,
  operandFor,
  type Operand,
  operandOf,
  scalar,
  widest,
} from "./expressions";
import { rearrangements } from "./rearrangements";
import { TRANSFORMATIONS } from "./reductions";

export type Intrinsic = (call: TermOf<"apply">, context: Context, name: string) => Operand;

const words = (text: string): string[] => text.trim().split(/\s+/);
const each = (names: string, intrinsic: Intrinsic): [string, Intrinsic][] =>
  words(names).map((name) => [name, intrinsic]);

export const required = (term: Term | undefined, call: Term): Term => term ?? syntaxError(call.line);

function operandsOf(call: TermOf<"apply">, context: Context, least = 1): Operand[] {
  if (call.arguments.length < least) syntaxError(call.line);
  return call.arguments.map((term) => operandOf(term.kind === "keyword" ? term.value : term, context));
}

/** A function of each element whose value we do not compute. */
const uncomputed =
  (typeOf: (argument: DataType) => DataType): Intrinsic =>
  (call, context, name) => {
    const operands = operandsOf(call, context);
    return elemental(typeOf(operands[0].type), operands, context, (values) => opaque(name, values));
  };

const chained =
  (operator: BinaryOperator): Intrinsic =>
  (call, context) => {
    const operands = operandsOf(call, context, 2);
    const type = operands.map((operand) => operand.type).reduce(widest);
    return elemental(type, operands, context, (values) =>
      values.reduce((left, right) => binary(operator, left, right)),
    );
  };

/** An integer formula that may repeat its operands, so it is used only where they read no memory. */
const formula =
  (arity: number, apply: (...values: Expression[]) => Expression): Intrinsic =>
  (call, context, name) => {
    const operands = operandsOf(call, context, arity);
    const { type } = operands[0];
    const result = type.category === "complex" ? intrinsicType("real", type.kind) : type;
    return elemental(result, operands, context, (values) =>
      type.category === "integer" && !values.some(hasEffects) ? apply(...values) : opaque(name, values),
    );
  };

const conversion =
  (category: DataType["category"], usual: number, exact = false): Intrinsic =>
  (call, context, name) => {
    const terms = inOrder(call.arguments, category === "complex" ? ["x", "y", "kind"] : ["a", "kind"]);
    const kind = terms[category === "complex" ? 2 : 1];
    const operands = terms
      .filter((term) => term && term !== kind)
      .map((term) => operandOf(required(term, call), context));
    const from = (operands[0] ?? syntaxError(call.line)).type;
    const inherited = name === "real" && from.category === "complex" ? from.kind : usual;
    const type = kind ? typeOfKind(category, kind, context.scope) : intrinsicType(category, inherited);
    return elemental(type, operands, context, (values) =>
      exact ? converted(values[0], from, type) : opaque(name, values),
    );
  };

/** Looks at a variable without reading it. */
function inspect(
  term: Term,
  context: Context,
): { type: DataType; lowers: Expression[]; extents: (Expression | undefined)[] } {
  const entity = assignable(term, context);
  if (entity?.kind === "view") {
    return {
      type: entity.type,
      lowers: entity.axes.map(({ lower }) => lower),
      extents: entity.axes.map(({ count }) => count),
    };
  }
  const { type, shape } = operandFor(entity, term, context);
  return { type, lowers: shape.map(() => ONE), extents: [...shape] };
}

const bounds: Intrinsic = (call, context, name) => {
  const [array, dimension] = inOrder(call.arguments, [
    name === "shape" ? "source" : "array",
    name === "shape" ? "" : "dim",
  ]);
  const { lowers, extents } = inspect(required(array, call), context);
  const valueAt = (at: number): Expression => {
    if (name === "lbound") return lowers[at];
    const extent = extents[at] ?? refuse(`\`${writtenOf(call)}\` on ${placeOf(call.line)} is not known`);
    return name === "ubound" ? add(extent, subtract(lowers[at], ONE)) : extent;
  };
  const choose = (position: Expression): Expression => {
    const known = constantValue(position);
    if (known !== undefined) return known in lowers ? valueAt(known) : syntaxError(call.line);
    return lowers
      .map((_, at) => valueAt(at))
      .reduceRight((rest, value, at) => select(binary("==", position, constant(at)), value, rest));
  };
  if (lowers.length === 0) refuse(`\`${writtenOf(call)}\` on ${placeOf(call.line)} needs an array`);
  if (dimension && name !== "shape")
    return scalar(INTEGER, choose(subtract(operandOf(dimension, context).at([]), ONE)));
  if (name === "size") return scalar(INTEGER, product(lowers.map((_, at) => valueAt(at))));
  return { type: INTEGER, shape: [constant(lowers.length)], at: ([position]) => choose(position), reads: [] };
};

const inquiry =
  (answer: (type: DataType) => number | undefined, result?: DataType): Intrinsic =>
  (call, context) => {
    const { type } = inspect(required(inOrder(call.arguments, ["x"])[0], call), context);
    const value = type.unsized ? undefined : answer(type);
    return scalar(
      result ?? type,
      value !== undefined && Number.isSafeInteger(value) ? constant(value) : opaque(writtenOf(call)),
    );
  };

/** Kind, decimal precision and decimal range. */
const REAL_KINDS = [
  [4, 6, 37],
  [8, 15, 307],
  [10, 18, 4931],
  [16, 33, 4931],
];
const INTEGER_KINDS = [
  [1, 0, 2],
  [2, 0, 4],
  [4, 0, 9],
  [8, 0, 18],
  [16, 0, 38],
];

const selectedKind =
  (kinds: number[][], names: string[]): Intrinsic =>
  (call, context) => {
    const terms = inOrder(call.arguments, names);
    const [precision, range] = ["p", "r"].map((name) => {
      const term = terms[names.indexOf(name)];
      return term ? constantOf(term, context.scope) : 0;
    });
    return scalar(INTEGER, constant(kinds.find(([, p, r]) => p >= precision && r >= range)?.[0] ?? -1));
  };

const kindFact = (column: number): Intrinsic =>
  inquiry(
    (type) =>
      (type.category === "integer" ? INTEGER_KINDS : REAL_KINDS).find(([kind]) => kind === type.kind)?.[
        column
      ],
    INTEGER,
  );

const merge: Intrinsic = (call, context) => {
  const terms = inOrder(call.arguments, ["tsource", "fsource", "mask"]);
  const operands = [0, 1, 2].map((at) => operandOf(required(terms[at], call), context));
  return elemental(operands[0].type, operands, context, ([then, otherwise, mask]) =>
    select(mask, then, otherwise),
  );
};

const modulus: Intrinsic = (call, context, name) => {
  const operands = operandsOf(call, context, 2);
  const { type } = operands[0];
  return elemental(type, operands, context, (values) =>
    scalarTypeOf(type).kind === "integer" ? binary("%", values[0], values[1]) : opaque(name, values),
  );
};

const negated = (value: Expression): Expression => binary("-", ZERO, value);
const magnitude = (value: Expression): Expression => binary("max", value, negated(value));

function shift(value: Expression, by: Expression): Expression {
  const known = constantValue(by);
  if (known !== undefined) return binary(known < 0 ? ">>" : "<<", value, constant(Math.abs(known)));
  return select(binary("<", by, ZERO), binary(">>", value, negated(by)), binary("<<", value, by));
}

const unmodelled: Intrinsic = (call, _, name) =>
  refuse(`\`${name}\` on ${placeOf(call.line)} is not modelled`);

let table: Map<string, Intrinsic> | undefined;

export function intrinsicNamed(name: string): Intrinsic | undefined {
  table ??= new Map([
    ...each("min min0 amin1 dmin1", chained("min")),
    ...each("max max0 amax1 dmax1", chained("max")),
    ...each("iand and", chained("&")),
    ...each("ior or", chained("|")),
    ...each("ieor xor", chained("^")),
    ...each("shiftl lshift", chained("<<")),
    ...each("shiftr shifta rshift", chained(">>")),
    ...each("mod amod dmod", modulus),
    ...each(
      "modulo",
      formula(2, (a, p) => binary("%", binary("+", binary("%", a, p), p), p)),
    ),
    ...each("abs iabs dabs cabs cdabs zabs", formula(1, magnitude)),
    ...each(
      "sign isign dsign",
      formula(2, (a, b) => select(binary("<", b, ZERO), negated(magnitude(a)), magnitude(a))),
    ),
    ...each(
      "dim idim ddim",
      formula(2, (a, b) => binary("max", binary("-", a, b), ZERO)),
    ),
    ...each("ishft", formula(2, shift)),
    ...each("merge", merge),
    ...each("int ifix idint", conversion("integer", 4, true)),
    ...each("nint idnint floor ceiling ichar iachar len_trim", conversion("integer", 4)),
    ...each("real float sngl", conversion("real", 4)),
    ...each("dble dfloat dreal", conversion("real", 8)),
    ...each("cmplx", conversion("complex", 4)),
    ...each("dcmplx", conversion("complex", 8)),
    ...each("logical", conversion("logical", 4, true)),
    ...each("size shape lbound ubound", bounds),
    ...each(
      "kind",
      inquiry(({ kind }) => kind, INTEGER),
    ),
    ...each(
      "len",
      inquiry(({ bytes }) => (bytes > 1 ? bytes : undefined), INTEGER),
    ),
    ...each(
      "bit_size storage_size",
      inquiry(({ bytes }) => 8 * bytes, INTEGER),
    ),
    ...each("precision", kindFact(1)),
    ...each("range", kindFact(2)),
    ...each(
      "huge",
      inquiry(({ category, bytes }) => (category === "integer" ? 2 ** (8 * bytes - 1) - 1 : undefined)),
    ),
    ...each(
      "tiny epsilon",
      inquiry(() => undefined),
    ),
    ...each(
      "digits radix minexponent maxexponent sizeof c_sizeof",
      inquiry(() => undefined, INTEGER),
    ),
    ...each("selected_real_kind", selectedKind(REAL_KINDS, ["p", "r"])),
    ...each("selected_int_kind", selectedKind(INTEGER_KINDS, ["r"])),
    ...each("present allocated associated", (call) => scalar(LOGICAL, opaque(writtenOf(call)))),
    ...each("iargc command_argument_count", (call) => scalar(INTEGER, opaque(writtenOf(call)))),
    ...each(
      `sqrt exp log log10 sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh erf erfc gamma log_gamma hypot
       aint anint conjg dconjg not ibset ibclr ibits ishftc fraction scale spacing nearest alog alog10 csqrt cexp clog csin
       ccos dsqrt dexp dlog dlog10 dsin dcos dtan dasin dacos datan datan2 dsinh dcosh dtanh dint dnint zsqrt zexp
       trim adjustl adjustr repeat`,
      uncomputed((type) => type),
    ),
    ...each(
      "aimag dimag imag",
      uncomputed(({ kind }) => intrinsicType("real", kind)),
    ),
    ...each(
      "dprod",
      uncomputed(() => DOUBLE),
    ),
    ...each(
      "amax0 amin0",
      uncomputed(() => REAL),
    ),
    ...each(
      "index scan verify exponent popcnt leadz trailz max1 min1",
      uncomputed(() => INTEGER),
    ),
    ...each(
      "btest isnan ieee_is_nan ieee_is_finite lge lgt lle llt",
      uncomputed(() => LOGICAL),
    ),
    ...each(
      "char achar new_line",
      uncomputed(() => CHARACTER),
    ),
    ...each("pack unpack findloc transfer", unmodelled),
    ...TRANSFORMATIONS,
    ...rearrangements(),
  ]);
  return table.get(name);
}
