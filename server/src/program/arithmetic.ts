import type { BinaryOperator, Expression } from "./expression";

const bitwise =
  (apply: (a: bigint, b: bigint) => bigint) =>
  (a: number, b: number): number =>
    Number.isFinite(a + b) ? Number(apply(BigInt(a), BigInt(b))) : NaN;

const wideAnd = bitwise((a, b) => a & b);
const wideOr = bitwise((a, b) => a | b);
const wideXor = bitwise((a, b) => a ^ b);
const narrow = (a: number, b: number): boolean => (a | 0) === a && (b | 0) === b;

/** Integer arithmetic as C and Fortran do it, exact up to 2^53. Dividing by zero is not finite. */
export const OPERATIONS: Record<BinaryOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b + 0,
  "/": (a, b) => Math.trunc(a / b) + 0,
  "%": (a, b) => (a % b) + 0,
  pow: (a, b) => Math.trunc(a ** b) + 0,
  min: Math.min,
  max: Math.max,
  "<<": (a, b) => a * 2 ** b,
  ">>": (a, b) => Math.floor(a / 2 ** b),
  "&": (a, b) => (narrow(a, b) ? a & b : wideAnd(a, b)),
  "|": (a, b) => (narrow(a, b) ? a | b : wideOr(a, b)),
  "^": (a, b) => (narrow(a, b) ? a ^ b : wideXor(a, b)),
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "&&": (a, b) => Number(a !== 0 && b !== 0),
  "||": (a, b) => Number(a !== 0 || b !== 0),
};

/** For each comparison of integers, the one that holds exactly when it does not. */
export const OPPOSITES: Partial<Record<string, "<" | "<=" | ">" | ">=" | "==" | "!=">> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "==": "!=",
  "!=": "==",
};

/** The value of an expression made of integer constants alone. */
export function constantValue(expression: Expression): number | undefined {
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "binary": {
      const left = constantValue(expression.left);
      const right = left === undefined ? undefined : constantValue(expression.right);
      if (left === undefined || right === undefined) return undefined;
      const value = OPERATIONS[expression.operator](left, right);
      return Number.isSafeInteger(value) ? value : undefined;
    }
    case "select": {
      const condition = constantValue(expression.condition);
      if (condition === undefined) return undefined;
      return constantValue(condition ? expression.then : expression.otherwise);
    }
    case "convert": {
      const { kind, bytes } = expression.type;
      const value = constantValue(expression.operand);
      if (value === undefined || (kind !== "integer" && kind !== "unsigned")) return undefined;
      const wrap = kind === "integer" ? BigInt.asIntN : BigInt.asUintN;
      const wrapped = Number(wrap(8 * bytes, BigInt(value)));
      return Number.isSafeInteger(wrapped) ? wrapped : undefined;
    }
    default:
      return undefined;
  }
}
