import { characterValue, integerLiteral } from "./literals";
import type { Token } from "./token";

interface Integer {
  readonly value: bigint;
  readonly unsigned: boolean;
}

type Apply = (a: bigint, b: bigint) => bigint | boolean;

const MAX_DEPTH = 200;
const shiftLeft = (a: bigint, b: bigint): bigint => a << (b > 64n ? 64n : b);

/** From the loosest binding to the tightest. */
const LEVELS: readonly Record<string, Apply>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b },
  { "<<": shiftLeft, ">>": (a, b) => shiftLeft(a, -b) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => (b ? a / b : 0n), "%": (a, b) => (b ? a % b : 0n) },
];

const OPERATORS = new Map(
  LEVELS.flatMap((operators, level) =>
    Object.entries(operators).map(([text, apply]) => [text, { level, apply }] as const),
  ),
);

function integer(value: bigint | boolean, unsigned = false): Integer {
  if (typeof value === "boolean") return { value: BigInt(value), unsigned: false };
  return { value: unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), unsigned };
}

/** The value of a `#if` expression whose macros are expanded, or nothing if it is malformed. */
export function evaluateCondition(tokens: readonly Token[]): bigint | undefined {
  let at = 0;
  let malformed = false;

  function fail(): Integer {
    malformed = true;
    at = tokens.length;
    return integer(0n);
  }

  function primary(depth: number): Integer {
    const token = tokens[at++];
    if (!token || depth > MAX_DEPTH) return fail();
    if (token.kind === "name") return integer(0n);
    if (token.kind === "character") return integer(BigInt(characterValue(token.text)));
    if (token.kind === "number") {
      const literal = integerLiteral(token.text);
      return literal ? integer(literal.value, /u/i.test(token.text) || literal.value >= 2n ** 63n) : fail();
    }
    if (token.text === "(") {
      const inside = conditional(depth + 1);
      return tokens[at++]?.text === ")" ? inside : fail();
    }
    const { value, unsigned } = primary(depth + 1);
    if (token.text === "!") return integer(value === 0n);
    if (token.text === "~") return integer(~value, unsigned);
    if (token.text === "-") return integer(-value, unsigned);
    return token.text === "+" ? integer(value, unsigned) : fail();
  }

  function operation(loosest: number, depth: number): Integer {
    let left = primary(depth);
    for (;;) {
      const operator = OPERATORS.get(tokens[at]?.text);
      if (!operator || operator.level < loosest) return left;
      const shifts = ["<<", ">>"].includes(tokens[at++].text);
      const right = operation(operator.level + 1, depth);
      const unsigned = left.unsigned || (right.unsigned && !shifts);
      const operand = shifts ? right : integer(right.value, unsigned);
      left = integer(operator.apply(integer(left.value, unsigned).value, operand.value), unsigned);
    }
  }

  function conditional(depth: number): Integer {
    const condition = operation(0, depth);
    if (tokens[at]?.text !== "?") return condition;
    at++;
    const then = conditional(depth + 1);
    const otherwise = tokens[at++]?.text === ":" ? conditional(depth + 1) : fail();
    return integer((condition.value ? then : otherwise).value, then.unsigned || otherwise.unsigned);
  }

  const { value } = conditional(0);
  return malformed || at < tokens.length ? undefined : value;
}
