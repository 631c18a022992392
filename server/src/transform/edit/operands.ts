import type { Program, Routine } from "../../program/program";
import { readIn } from "../dependence/syntax";

/** Puts brackets round code, unless it is a number or a name that is known to stand for one thing. */
export function bracketed({ text, language }: Program, routine: Routine, code: string): string {
  if (!/^\w+$/.test(code)) return `(${code})`;
  const single = new RegExp(
    `#\\s*define\\s+${code}\\s+\\d\\w*\\s*($|/[/*])|\\benum\\b[^;]*\\b${code}\\b`,
    "m",
  );
  const known =
    /^\d/.test(code) ||
    language !== "c" ||
    single.test(text) ||
    readIn(routine.body).some(({ name }) => name === code);
  return known ? code : `(${code})`;
}

/** Adds a number to code that binds at least as tightly as a sum. */
export function offsetBy(code: string, amount: number): string {
  if (/^(0|[1-9]\d*)$/.test(code)) return String(Number(code) + amount);
  return amount === 0 ? code : `${code} ${amount < 0 ? "-" : "+"} ${Math.abs(amount)}`;
}
