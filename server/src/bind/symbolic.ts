import type { Behaviour } from "../program/annotations";
import { OPPOSITES } from "../program/arithmetic";
import type { BinaryOperator } from "../program/expression";
import { combine, fixed } from "./formula";
import type { Assumed, Term } from "./kernel";

/** A polynomial over atoms. It becomes a `Formula` once every atom but the indices has a value. */
export interface Sum {
  readonly constant: number;
  readonly products: readonly Product[];
  /** Equal for equal polynomials. */
  readonly key: string;
  /** Set when the value cannot be computed. Completes "it depends on ...". */
  readonly data?: string;
  /** All of its data are `Datum`s, so the polynomial still stands, and a model can complete it. */
  readonly modelled?: boolean;
}

export interface Product {
  readonly factor: number;
  readonly atoms: readonly Atom[];
  readonly key: string;
}

export type Atom = Leaf | Operation;
export type Leaf = Index | Unknown | Carried | Data;

interface Index {
  readonly kind: "index";
  readonly key: string;
  readonly depth: number;
}

/** An integer that stays the same throughout a nest, and that the source does not give. */
export interface Unknown {
  readonly kind: "unknown";
  readonly key: string;
  readonly name: string;
  /** A value that it has on some path through the program. */
  readonly hint?: number;
  /** What it stands for, should `condition` turn out to be decided by sizes. */
  readonly fork?: { readonly condition: Sum; readonly value: Sum };
  /** It is the distance between the rows of an array of pointers. */
  readonly pitch?: boolean;
  /** It is no variable of the source, so it has a sentence of its own, and perhaps a default. */
  readonly model?: {
    readonly typical?: number;
    readonly sentence: (size: number) => string;
    readonly assumed?: (size: number) => Assumed;
  };
}

/** What a scalar holds as an iteration starts. It is solved when the whole body has been seen. */
export interface Carried {
  readonly kind: "carried";
  readonly key: string;
  solution?: Sum;
  assumption?: string;
}

interface Data {
  readonly kind: "data";
  readonly key: string;
  readonly datum?: Datum;
}

/** An integer that only a run would tell. It is the right side of a `scramble`, whose left is its element. */
export interface Datum {
  /** The subject of a sentence about it. */
  readonly label: string;
  /** Within a family, one element has one value. */
  readonly family: string;
  /** The array that it is read from, and that array's lowest subscript. */
  readonly array?: string;
  readonly origin?: number;
  /** How many values its type has, if they are few. */
  readonly values?: number;
  readonly behaviour?: Behaviour;
  /** It is a guess: the left side is its value, and this says so. */
  readonly sentence?: string;
}

export interface Operation {
  readonly kind: "operation";
  readonly key: string;
  readonly operator: Term["operator"];
  readonly left: Sum;
  readonly right: Sum;
}

/** Repeated squaring or branching can double a value's size with each statement. */
const LONGEST_KEY = 2000;
const TOO_INVOLVED = "a value that is too involved to follow";
export const ARITHMETIC_FAULT = "a division by zero or an overflow";

let serial = 0;
export const freshKey = (): string => `#${serial++}`;

export const number = (constant: number): Sum => ({ constant, products: [], key: String(constant) });
export const ZERO = number(0);
export const ONE = number(1);

export function ofAtom(atom: Atom, data?: string): Sum {
  return {
    constant: 0,
    products: [{ factor: 1, atoms: [atom], key: atom.key }],
    key: `0+1*${atom.key}`,
    data,
  };
}

export const index = (depth: number): Sum => ofAtom({ kind: "index", key: `@${depth}`, depth });
export const data = (cause: string): Sum => ofAtom({ kind: "data", key: freshKey() }, cause);

export function unknown(name: string, traits: Pick<Unknown, "hint" | "fork" | "pitch" | "model"> = {}): Sum {
  return ofAtom({ kind: "unknown", key: freshKey(), name, ...traits });
}

/** Nothing can be said of it, not even by a model. */
export const isOpaque = (sum: Sum): boolean => sum.data !== undefined && !sum.modelled;

const opaqueCause = (a: Sum, b: Sum): string | undefined =>
  isOpaque(a) ? a.data : isOpaque(b) ? b.data : undefined;

export const numberIn = (sum: Sum): number | undefined => (sum.products.length ? undefined : sum.constant);

export function soleAtom({ constant, products }: Sum): Atom | undefined {
  const alone = constant === 0 && products.length === 1 && products[0].factor === 1;
  return alone && products[0].atoms.length === 1 ? products[0].atoms[0] : undefined;
}

export function sumOf(constant: number, parts: readonly Product[]): Sum {
  const byKey = new Map<string, Product>();
  for (const part of parts) {
    const twin = byKey.get(part.key);
    byKey.set(part.key, twin ? { ...twin, factor: twin.factor + part.factor } : part);
  }
  const products = [...byKey.values()].filter((each) => each.factor !== 0).sort(inKeyOrder);
  let key = String(constant);
  let cause: string | undefined;
  for (const product of products) {
    key += `+${product.factor}*${product.key}`;
    for (const atom of product.atoms)
      if (atom.kind === "operation") cause ??= atom.right.data ?? atom.left.data;
  }
  if (key.length > LONGEST_KEY) return data(TOO_INVOLVED);
  return { constant: constant + 0, products, key, data: cause, modelled: cause !== undefined };
}

const inKeyOrder = (a: { key: string }, b: { key: string }): number => (a.key < b.key ? -1 : 1);

export function productOf(factor: number, atoms: readonly Atom[]): Sum {
  return atoms.length ? sumOf(0, [multiplied(factor, atoms)]) : number(factor);
}

function multiplied(factor: number, unsorted: readonly Atom[]): Product {
  const atoms = unsorted.toSorted(inKeyOrder);
  return { factor, atoms, key: atoms.map((atom) => atom.key).join("*") };
}

const scaled = (sum: Sum, by: number): Product[] =>
  sum.products.map((each) => ({ ...each, factor: each.factor * by }));

export function plus(a: Sum, b: Sum): Sum {
  const cause = opaqueCause(a, b);
  if (cause) return data(cause);
  if (a.key === "0" || b.key === "0") return a.key === "0" ? b : a;
  return sumOf(a.constant + b.constant, [...a.products, ...b.products]);
}

export const minus = (a: Sum, b: Sum): Sum => plus(a, times(b, number(-1)));

export function times(a: Sum, b: Sum): Sum {
  const cause = opaqueCause(a, b);
  if (cause) return data(cause);
  if (a.key === "1" || b.key === "1") return a.key === "1" ? b : a;
  const crossed = a.products.flatMap((x) =>
    b.products.map((y) => multiplied(x.factor * y.factor, [...x.atoms, ...y.atoms])),
  );
  return sumOf(a.constant * b.constant, [...scaled(a, b.constant), ...scaled(b, a.constant), ...crossed]);
}

export function operate(operator: BinaryOperator | Term["operator"], left: Sum, right: Sum): Sum {
  if (operator === "+") return plus(left, right);
  if (operator === "-") return minus(left, right);
  if (operator === "*") return times(left, right);
  if (operator === "&&" || operator === "||") return connect(operator, left, right);
  const a = numberIn(left);
  const b = numberIn(right);
  if (a !== undefined && b !== undefined) {
    const value = combine(operator, fixed(a), fixed(b)).constant;
    return Number.isFinite(value) ? number(value) : data(ARITHMETIC_FAULT);
  }
  if (b === 0 && isCondition(left) && operator === "==") return not(left);
  if (b === 0 && isCondition(left) && operator === "!=") return left;
  const cause = opaqueCause(left, right);
  if (cause) return data(cause);
  if (operator === "<<" && b !== undefined && b >= 0) return times(left, number(2 ** b));
  if (operator === "pow" && b === 2) return times(left, left);
  if (operator === "/" && b && left.constant % b === 0 && left.products.every((p) => p.factor % b === 0)) {
    const products = left.products.map((each) => ({ ...each, factor: each.factor / b }));
    return sumOf(left.constant / b, products);
  }
  if (operator in OPPOSITES || operator === "min" || operator === "max") {
    const gap = numberIn(minus(left, right));
    if (gap !== undefined && operator in OPPOSITES) return operate(operator, number(gap), ZERO);
    if (gap !== undefined) return gap < 0 === (operator === "min") ? left : right;
  }
  return operation(operator, left, right);
}

function operation(operator: Term["operator"], left: Sum, right: Sum): Sum {
  const key = `(${left.key} ${operator} ${right.key})`;
  if (key.length > LONGEST_KEY) return data(TOO_INVOLVED);
  const sum = ofAtom({ kind: "operation", key, operator, left, right }, left.data ?? right.data);
  return sum.data && !opaqueCause(left, right) ? { ...sum, modelled: true } : sum;
}

/** Keeps data apart from the rest, so that `i > 0 && a[i] > 0` still says something about `i`. */
function connect(operator: "&&" | "||", left: Sum, right: Sum): Sum {
  const decisive = operator === "||";
  for (const [one, other] of [
    [left, right],
    [right, left],
  ]) {
    const value = numberIn(one);
    if (value !== undefined) return (value !== 0) === decisive ? number(Number(decisive)) : truth(other);
  }
  return operation(operator, truth(left), truth(right));
}

/** The `&&` or `||` that a sum consists of. */
export function connectiveIn(sum: Sum): Operation | undefined {
  const atom = soleAtom(sum);
  return atom?.kind === "operation" && (atom.operator === "&&" || atom.operator === "||") ? atom : undefined;
}

function isCondition(sum: Sum): boolean {
  const atom = soleAtom(sum);
  return atom?.kind === "operation" && (atom.operator in OPPOSITES || connectiveIn(sum) !== undefined);
}

export const truth = (sum: Sum): Sum => operate("!=", sum, ZERO);

export function not(sum: Sum): Sum {
  const atom = soleAtom(sum);
  if (atom?.kind !== "operation" || !isCondition(sum)) return operate("==", sum, ZERO);
  const opposite = OPPOSITES[atom.operator];
  if (opposite) return operation(opposite, atom.left, atom.right);
  return connect(atom.operator === "&&" ? "||" : "&&", not(atom.left), not(atom.right));
}

export function choose(condition: Sum, then: Sum, otherwise: Sum): Sum {
  const known = numberIn(condition);
  if (known !== undefined) return known ? then : otherwise;
  if (then.key === otherwise.key) return then;
  return plus(otherwise, times(truth(condition), minus(then, otherwise)));
}

/** Gives the value `wanted` to each part of a condition that cannot be decided. */
export function settle(condition: Sum, wanted: boolean, undecided: (part: Sum) => boolean): Sum {
  if (!undecided(condition)) return condition;
  const parts = connectiveIn(condition);
  if (!parts) return number(Number(wanted));
  return operate(
    parts.operator,
    settle(parts.left, wanted, undecided),
    settle(parts.right, wanted, undecided),
  );
}

export function leavesOf(sum: Sum, found: Leaf[] = []): Leaf[] {
  for (const { atoms } of sum.products) for (const atom of atoms) leavesOfAtom(atom, found);
  return found;
}

export function leavesOfAtom(atom: Atom, found: Leaf[] = []): Leaf[] {
  if (atom.kind === "operation") return leavesOf(atom.right, leavesOf(atom.left, found));
  found.push(atom);
  return found;
}

export const unknownsIn = (sum: Sum): Unknown[] => leavesOf(sum).filter((leaf) => leaf.kind === "unknown");

/** Whether it can change while a nest runs. */
export const varies = (sum: Sum): boolean => leavesOf(sum).some((leaf) => leaf.kind !== "unknown");

export function replace(
  sum: Sum,
  by: (leaf: Leaf) => Sum | undefined,
  byOperation?: (operation: Operation) => Sum | undefined,
): Sum {
  if (isOpaque(sum) && !connectiveIn(sum)) return sum;
  const replaced = (atom: Atom): Sum | undefined => {
    if (atom.kind !== "operation") return by(atom);
    const whole = byOperation?.(atom);
    if (whole) return whole;
    const left = replace(atom.left, by, byOperation);
    const right = replace(atom.right, by, byOperation);
    return left === atom.left && right === atom.right ? undefined : operate(atom.operator, left, right);
  };
  const sole = soleAtom(sum);
  if (sole) return replaced(sole) ?? sum;
  const kept: Product[] = [];
  let changed: Sum | undefined;
  for (const product of sum.products) {
    const values = product.atoms.map(replaced);
    if (values.every((value) => value === undefined)) kept.push(product);
    else {
      const factors = values.map((value, at) => value ?? productOf(1, [product.atoms[at]]));
      changed = plus(changed ?? ZERO, factors.reduce(times, number(product.factor)));
    }
  }
  return changed ? plus(sumOf(sum.constant, kept), changed) : sum;
}

export const isIndex = (atom: Atom, depth: number): boolean => atom.kind === "index" && atom.depth === depth;

export function atIndex(sum: Sum, depth: number, value: Sum): Sum {
  return replace(sum, (leaf) => (isIndex(leaf, depth) ? value : undefined));
}

/** The coefficients of a leaf's powers, lowest first; nothing if the leaf is inside an operation. */
export function powersOf(sum: Sum, isLeaf: (atom: Atom) => boolean): Sum[] | undefined {
  const powers = [number(sum.constant)];
  for (const { factor, atoms } of sum.products) {
    const others = atoms.filter((atom) => !isLeaf(atom));
    if (others.some((atom) => leavesOfAtom(atom).some(isLeaf))) return undefined;
    const power = atoms.length - others.length;
    while (powers.length <= power) powers.push(ZERO);
    powers[power] = plus(powers[power], productOf(factor, others));
  }
  return powers;
}

/** Puts in the solution of each carried value that has one. */
export function solved(sum: Sum, assume?: (sentence: string) => void): Sum {
  return replace(sum, (leaf) => {
    if (leaf.kind !== "carried" || !leaf.solution) return undefined;
    if (leaf.assumption) assume?.(leaf.assumption);
    return solved(leaf.solution, assume);
  });
}
