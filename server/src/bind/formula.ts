import { OPERATIONS } from "../program/arithmetic";
import type { BinaryOperator } from "../program/expression";
import type { Formula, Term } from "./kernel";

export const fixed = (constant: number): Formula => ({ constant, coefficients: [], terms: [] });

export function indexAt(depth: number): Formula {
  const coefficients = Array.from({ length: depth + 1 }, (_, at) => Number(at === depth));
  return { constant: 0, coefficients, terms: [] };
}

/** The value of a formula that depends on no index. */
export function fixedValue(formula: Formula): number | undefined {
  const varies = formula.terms.length > 0 || formula.coefficients.some((each) => each !== 0);
  return varies ? undefined : formula.constant;
}

export function add(a: Formula, b: Formula): Formula {
  const coefficients = Array.from(
    { length: Math.max(a.coefficients.length, b.coefficients.length) },
    (_, depth) => (a.coefficients[depth] ?? 0) + (b.coefficients[depth] ?? 0),
  );
  while (coefficients.at(-1) === 0) coefficients.pop();
  return { constant: a.constant + b.constant, coefficients, terms: mergeTerms(a.terms, b.terms) };
}

function mergeTerms(a: readonly Term[], b: readonly Term[]): readonly Term[] {
  if (a.length === 0 || b.length === 0) return a.length ? a : b;
  const merged = [...a];
  for (const term of b) {
    const at = merged.findIndex((each) => alike(each, term));
    const twin = merged[at];
    if (twin) merged[at] = { ...twin, scale: twin.scale + term.scale };
    else merged.push(term);
  }
  return merged.filter((term) => term.scale !== 0);
}

function alike(a: Term, b: Term): boolean {
  return a.operator === b.operator && same(a.left, b.left) && same(a.right, b.right);
}

export function same(a: Formula, b: Formula): boolean {
  return a === b || fixedValue(subtract(a, b)) === 0;
}

export function scale(formula: Formula, factor: number): Formula {
  if (factor === 0) return fixed(0);
  return {
    constant: formula.constant * factor + 0,
    coefficients: formula.coefficients.map((each) => each * factor + 0),
    terms: formula.terms.map((term) => ({ ...term, scale: term.scale * factor })),
  };
}

export const subtract = (a: Formula, b: Formula): Formula => add(a, scale(b, -1));

/** Applies an operator, and keeps the result affine where it can be. */
export function combine(operator: BinaryOperator | Term["operator"], left: Formula, right: Formula): Formula {
  if (operator === "+") return add(left, right);
  if (operator === "-") return subtract(left, right);
  const a = fixedValue(left);
  const b = fixedValue(right);
  if (a !== undefined && b !== undefined) return fixed(apply(operator, a, b));
  if (operator === "*" && a !== undefined) return scale(right, a);
  if (operator === "*" && b !== undefined) return scale(left, b);
  if (operator === "<<" && b !== undefined && b >= 0) return scale(left, 2 ** b);
  if (operator === "/" && b === 1) return left;
  return { constant: 0, coefficients: [], terms: [{ scale: 1, operator, left, right }] };
}

function apply(operator: Term["operator"], a: number, b: number): number {
  if (operator === "scramble") return scramble(a, b);
  if (operator !== "log") return OPERATIONS[operator](a, b);
  if (b < 2 || !Number.isFinite(a)) return NaN;
  let times = -1;
  for (let power = 1; power <= a; power *= b) times++;
  return times;
}

/** Mixes the bits as the last step of MurmurHash3 does (Appleby 2011). */
function scramble(value: number, count: number): number {
  let bits = (value | 0) ^ Math.imul((value / 2 ** 32) | 0, 0x9e3779b9);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * count);
}

export function evaluate(formula: Formula, indices: ArrayLike<number>): number {
  const { coefficients, terms } = formula;
  let value = formula.constant;
  for (let depth = 0; depth < coefficients.length; depth++) {
    value += coefficients[depth] * indices[depth];
  }
  for (let at = 0; at < terms.length; at++) {
    const term = terms[at];
    value += term.scale * apply(term.operator, evaluate(term.left, indices), evaluate(term.right, indices));
  }
  return value;
}

export function dependsOn(formula: Formula, depth: number): boolean {
  return Boolean(formula.coefficients[depth]) || !isAffineIn(formula, depth);
}

/** Whether one step of this index always moves the value by its coefficient. */
export function isAffineIn(formula: Formula, depth: number): boolean {
  return formula.terms.every((term) => !dependsOn(term.left, depth) && !dependsOn(term.right, depth));
}

/** Replaces the index at `depth` by another formula. */
export function substitute(formula: Formula, depth: number, value: Formula): Formula {
  if (!dependsOn(formula, depth)) return formula;
  const coefficient = formula.coefficients[depth] ?? 0;
  const affine = add({ ...formula, terms: [] }, scale(subtract(value, indexAt(depth)), coefficient));
  return formula.terms.reduce((sum, term) => {
    const left = substitute(term.left, depth, value);
    const right = substitute(term.right, depth, value);
    return add(sum, scale(combine(term.operator, left, right), term.scale));
  }, affine);
}
