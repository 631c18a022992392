import { add, dependsOn, evaluate, scale } from "../bind/formula";
import type { Formula, LoopNode, Term } from "../bind/kernel";

/** Both ends included. */
export type Interval = readonly [low: number, high: number];

type Bounds = Pick<LoopNode, "first" | "last" | "step">;

const ANY: Interval = [-Infinity, Infinity];

const MOST_CHOICES = 3;

function hull(...values: number[]): Interval {
  return values.some(Number.isNaN) ? ANY : [Math.min(...values), Math.max(...values)];
}

function plusMultiple([low, high]: Interval, factor: number, other: Interval): Interval {
  if (factor === 0) return [low, high];
  const [least, most] = hull(factor * other[0], factor * other[1]);
  return [low + least, high + most];
}

/** An interval that holds every value of a formula while each index stays in its own. */
export function rangeOf(formula: Formula, indices: readonly Interval[]): Interval {
  const choice = formula.terms.find(({ operator }) => operator === "min" || operator === "max");
  if (choice && formula.terms.length <= MOST_CHOICES) {
    // Taking the rest inside lets it cancel, as in the length of a tile: min(ii + 32, n) - ii.
    const rest = { ...formula, terms: formula.terms.filter((term) => term !== choice) };
    const [a, b] = [choice.left, choice.right].map((side) =>
      rangeOf(add(rest, scale(side, choice.scale)), indices),
    );
    const pick = (choice.operator === "min") === choice.scale > 0 ? Math.min : Math.max;
    return [pick(a[0], b[0]), pick(a[1], b[1])];
  }
  let range: Interval = [formula.constant, formula.constant];
  formula.coefficients.forEach((factor, depth) => (range = plusMultiple(range, factor, indices[depth])));
  for (const term of formula.terms) range = plusMultiple(range, term.scale, rangeOfTerm(term, indices));
  return range;
}

function rangeOfTerm(term: Term, indices: readonly Interval[]): Interval {
  const [a, b] = rangeOf(term.left, indices);
  const [c, d] = rangeOf(term.right, indices);
  const corners = (apply: (x: number, y: number) => number): Interval =>
    hull(apply(a, c), apply(a, d), apply(b, c), apply(b, d));
  const largest = Math.max(-a, b);
  switch (term.operator) {
    case "*":
      return corners((x, y) => x * y);
    case "/":
      return c > 0 || d < 0 ? corners((x, y) => Math.trunc(x / y)) : [-largest, largest];
    case "%": {
      const limit = Math.max(-c, d) - 1;
      return [Math.max(Math.min(a, 0), -limit), Math.min(Math.max(b, 0), limit)];
    }
    case "min":
      return corners(Math.min);
    case "max":
      return corners(Math.max);
    case "<<":
      return corners((x, y) => x * 2 ** y);
    case ">>":
      return corners((x, y) => Math.floor(x / 2 ** y));
    case "pow":
      return a >= 0 ? corners((x, y) => Math.trunc(x ** y)) : [-(largest ** d), largest ** d];
    case "scramble":
      return [0, Math.max(d - 1, 0)];
    case "log":
      return [-1, Math.floor(Math.log2(Math.max(b, 1)) / Math.log2(Math.max(c, 2)) + 1e-9)];
    case "&":
    case "|":
    case "^": {
      if (term.operator === "&" && (a >= 0 || c >= 0)) {
        return [0, Math.min(a >= 0 ? b : Infinity, c >= 0 ? d : Infinity)];
      }
      const limit = 2 ** Math.ceil(Math.log2(Math.max(largest, -c, d) + 1));
      return [a >= 0 && c >= 0 ? 0 : -limit, limit - 1];
    }
    default:
      return [0, 1];
  }
}

/** Bounds on how far a formula moves when the index at `depth` grows by one. */
export function slopeOf(formula: Formula, depth: number): Interval {
  const coefficient = formula.coefficients[depth] ?? 0;
  let slope: Interval = [coefficient, coefficient];
  for (const { scale: factor, operator, left, right } of formula.terms) {
    if (!dependsOn(left, depth) && !dependsOn(right, depth)) continue;
    const [low, high] = slopeOf(left, depth);
    const isDivided = operator === "/" && right.coefficients.length + right.terms.length === 0;
    if (operator === "min" || operator === "max") {
      slope = plusMultiple(slope, factor, hull(low, high, ...slopeOf(right, depth)));
    } else if (isDivided) {
      const [least, most] = hull(low / right.constant, high / right.constant);
      slope = plusMultiple(slope, factor, [Math.floor(least), Math.ceil(most)]);
    } else return ANY;
  }
  return slope;
}

/** An interval that holds every value of a loop's index while the outer ones stay in theirs. */
export function rangeOfIndex({ first, last, step }: Bounds, outer: readonly Interval[]): Interval {
  return [rangeOf(step > 0 ? first : last, outer)[0], rangeOf(step > 0 ? last : first, outer)[1]];
}

/** Sets a loop's index to its middle iteration, and gives its trips. */
export function enterMiddle(
  loop: Bounds & { readonly depth: number },
  indices: number[] | Float64Array,
): number {
  const trips = tripsOf(loop, indices);
  indices[loop.depth] = evaluate(loop.first, indices) + Math.floor(trips / 2) * loop.step;
  return trips;
}

/** How many times a loop runs, given the indices of the loops round it. */
export function tripsOf(loop: Bounds, indices: ArrayLike<number>): number {
  const trips = Math.floor((evaluate(loop.last, indices) - evaluate(loop.first, indices)) / loop.step) + 1;
  return trips > 0 ? trips : 0;
}

/** How many terms that are not affine the formulas hold, at any depth. */
export function termsIn(...formulas: Formula[]): number {
  return formulas
    .flatMap(({ terms }) => terms)
    .reduce((sum, { left, right }) => sum + 1 + termsIn(left, right), 0);
}
