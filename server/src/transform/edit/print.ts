import type { Expression } from "../../program/expression";
import { type Polynomial, atomsOf } from "../dependence/polynomial";

/** The source text of a named value, or of a load that is written out. */
export function nameOf(expression: Expression | undefined): string | undefined {
  if (expression?.kind === "constant") return expression.name;
  if (expression?.kind === "load")
    return expression.reference.span.indirect ? undefined : expression.reference.text;
  return expression?.kind === "variable" && expression.variable.storage !== "hidden"
    ? expression.variable.name
    : undefined;
}

/** Writes `n - i - 1`, which reads alike in C and Fortran. Nothing if an atom has no name. */
export function printPolynomial(
  p: Polynomial,
  name: (atom: string) => string | undefined,
): string | undefined {
  const rank = ([monomial, coefficient]: [string, number]): number =>
    2 * Number(coefficient < 0) + Number(!monomial);
  const terms = [...p].sort((a, b) => rank(a) - rank(b));
  // A constant goes last unless it is the only term that is added.
  if (terms.length > 1 && terms[0][0]) terms.sort((a, b) => Number(!a[0]) - Number(!b[0]));
  let text = "";
  for (const [monomial, coefficient] of terms) {
    const factors = atomsOf(monomial).map(name);
    if (factors.includes(undefined)) return undefined;
    if (!monomial || Math.abs(coefficient) !== 1) factors.unshift(String(Math.abs(coefficient)));
    const sign = coefficient < 0 ? "-" : "+";
    text += (text ? ` ${sign} ` : sign.replace("+", "")) + factors.join(" * ");
  }
  return text || "0";
}
