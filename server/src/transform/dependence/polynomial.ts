import { type Row, solvable } from "./omega";

/**
 * Coefficients by monomial: atoms sorted and joined by `*`, or nothing for the constant. An atom is an
 * integer: `s1` has one value throughout the code under test, `v1` varies from one iteration to the
 * next, and `w1` is `v1` in the second of two iterations.
 */
export type Polynomial = ReadonlyMap<string, number>;

export const integer = (value: number): Polynomial => new Map(value === 0 ? [] : [["", value]]);

export const atom = (name: string): Polynomial => new Map([[name, 1]]);

export const atomsOf = (monomial: string): string[] => (monomial ? monomial.split("*") : []);

export const isVarying = (name: string): boolean => !name.startsWith("s");

export const varies = (p: Polynomial): boolean => [...p.keys()].some((each) => /[vw]/.test(each));

function accumulate(sum: Map<string, number>, monomial: string, coefficient: number): void {
  const total = (sum.get(monomial) ?? 0) + coefficient;
  if (total === 0) sum.delete(monomial);
  else sum.set(monomial, total);
}

/** `a + factor * b`. */
export function plus(a: Polynomial, b: Polynomial, factor = 1): Polynomial {
  const sum = new Map(a);
  for (const [monomial, coefficient] of b) accumulate(sum, monomial, factor * coefficient);
  return sum;
}

export const minus = (a: Polynomial, b: Polynomial): Polynomial => plus(a, b, -1);

export const shifted = (p: Polynomial, by: number): Polynomial => plus(p, integer(by));

export const scaled = (p: Polynomial, factor: number): Polynomial => plus(integer(0), p, factor);

export function times(a: Polynomial, b: Polynomial): Polynomial {
  const product = new Map<string, number>();
  for (const [left, x] of a) {
    for (const [right, y] of b)
      accumulate(product, [...atomsOf(left), ...atomsOf(right)].sort().join("*"), x * y);
  }
  return product;
}

export function constantOf(p: Polynomial): number | undefined {
  return p.size === 0 ? 0 : p.size === 1 ? p.get("") : undefined;
}

export const equal = (a: Polynomial, b: Polynomial): boolean =>
  a.size === b.size && [...a].every(([monomial, coefficient]) => b.get(monomial) === coefficient);

export const keyOf = (p: Polynomial): string => [...p].sort().join(" ");

/** The same value in the second of two iterations. */
export function primed(p: Polynomial): Polynomial {
  return new Map([...p].map(([monomial, coefficient]) => [monomial.replaceAll("v", "w"), coefficient]));
}

function without(monomial: string, divisor: string): string | undefined {
  const rest = atomsOf(monomial);
  for (const name of atomsOf(divisor)) {
    if (!rest.includes(name)) return undefined;
    rest.splice(rest.indexOf(name), 1);
  }
  return rest.join("*");
}

/** What multiplies an atom. */
export function coefficientOf(p: Polynomial, name: string): Polynomial {
  const found = new Map<string, number>();
  for (const [monomial, coefficient] of p) {
    const rest = without(monomial, name);
    if (rest !== undefined) found.set(rest, coefficient);
  }
  return found;
}

/** The term of highest degree, in an order that multiplication keeps. */
export function leadingTerm(p: Polynomial): [monomial: string, coefficient: number] {
  return [...p].sort(([a], [b]) => atomsOf(b).length - atomsOf(a).length || (a < b ? -1 : 1))[0];
}

/** Long division: `p = quotient * divisor + remainder`. */
export function divide(p: Polynomial, divisor: Polynomial): { quotient: Polynomial; remainder: Polynomial } {
  const [lead, scale] = leadingTerm(divisor);
  let [quotient, remainder] = [integer(0), p];
  for (;;) {
    const term = [...remainder].find(
      ([each, value]) => value % scale === 0 && without(each, lead) !== undefined,
    );
    if (!term) return { quotient, remainder };
    const part = new Map([[without(term[0], lead) ?? "", term[1] / scale]]);
    quotient = plus(quotient, part);
    remainder = minus(remainder, times(part, divisor));
  }
}

/** Polynomials that are all 0, and others that are all at least 0. */
export interface System {
  readonly zero: readonly Polynomial[];
  readonly nonNegative: readonly Polynomial[];
}

export function both(a: System, b: Partial<System>): System {
  return { zero: [...a.zero, ...(b.zero ?? [])], nonNegative: [...a.nonNegative, ...(b.nonNegative ?? [])] };
}

/** False only when no integers satisfy the system. A product of atoms counts as an unknown of its own. */
export function mayHold({ zero, nonNegative }: System): boolean {
  const columns = new Map([["", 0]]);
  for (const p of [...zero, ...nonNegative]) {
    for (const [monomial, coefficient] of p) {
      if (!Number.isSafeInteger(coefficient)) return true;
      if (!columns.has(monomial)) columns.set(monomial, columns.size);
    }
  }
  const rowOf = (p: Polynomial): Row => {
    const row = new Array<number>(columns.size).fill(0);
    for (const [monomial, coefficient] of p) row[columns.get(monomial) ?? 0] = coefficient;
    return row;
  };
  return solvable(zero.map(rowOf), nonNegative.map(rowOf)) !== "no";
}

/** Whether `p >= 0` follows from the system. */
export function implies(system: System, p: Polynomial): boolean {
  return !mayHold(both(system, { nonNegative: [minus(integer(-1), p)] }));
}
