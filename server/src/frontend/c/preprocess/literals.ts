export interface IntegerLiteral {
  readonly value: bigint;
  readonly unsigned: boolean;
  readonly bytes: 4 | 8;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const CHARACTER = /\\(?:x[\da-fA-F]+|[0-7]{1,3}|.)|[^]/gu;
const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

/** Nothing for a floating or malformed number. */
export function integerLiteral(text: string): IntegerLiteral | undefined {
  const [, digits, suffix] = INTEGER.exec(text.toLowerCase().replaceAll("'", "")) ?? [];
  if (digits === undefined) return undefined;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const mayBeUnsigned = suffix.includes("u") || digits.startsWith("0");
  const bytes = suffix.includes("l") || value >= (mayBeUnsigned ? 2n ** 32n : 2n ** 31n) ? 8 : 4;
  return { value, bytes, unsigned: suffix.includes("u") || value >= 2n ** BigInt(8 * bytes - 1) };
}

/** The bytes between the quotes of a string or character literal. */
export function literalBytes(text: string): number[] {
  const inside = text.slice(text.search(/["']/) + 1, -1);
  return (inside.match(CHARACTER) ?? []).flatMap((each) => {
    if (each[0] !== "\\") return [...Buffer.from(each)];
    if (each[1] === "x") return parseInt(each.slice(2), 16) || 0;
    return /[0-7]/.test(each[1]) ? parseInt(each.slice(1), 8) : (ESCAPES[each[1]] ?? each.charCodeAt(1));
  });
}

export function characterValue(text: string): number {
  const bytes = literalBytes(text);
  const value = bytes.reduce((sum, byte) => (sum << 8) | byte, 0);
  return bytes.length === 1 && text[0] === "'" ? (value << 24) >> 24 : value;
}
