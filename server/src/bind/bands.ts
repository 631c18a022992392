import type { Interval, Sizes } from "./intervals";
import type { PlanLoop } from "./plan";
import {
  atIndex,
  isIndex,
  minus,
  number,
  plus,
  powersOf,
  productOf,
  type Sum,
  times,
  varies,
} from "./symbolic";
import { factorsOf, namesIn, reach, type Use } from "./uses";

/** The values of which a sum is the least (`min`) or the greatest (`max`). */
function limitsOf(sum: Sum, clamp: "min" | "max"): Sum[] {
  for (const product of sum.products) {
    const [atom, ...others] = product.atoms;
    const wanted = product.factor > 0 === (clamp === "min") ? "min" : "max";
    if (others.length > 0 || atom.kind !== "operation" || atom.operator !== wanted) continue;
    const rest = minus(sum, productOf(product.factor, [atom]));
    return [atom.left, atom.right].map((side) => plus(rest, times(side, number(product.factor))));
  }
  return [sum];
}

const endsOf = ({ first, last, step }: PlanLoop): [Sum, Sum] =>
  step.constant < 0 ? [last, first] : [first, last];

/** The depths of the indices that a sum adds, or with a `sign` of -1, takes away. */
const indicesIn = ({ products }: Sum, sign: number): number[] =>
  products.flatMap(({ factor, atoms: [atom, ...others] }) =>
    factor === sign && others.length === 0 && atom.kind === "index" ? atom.depth : [],
  );

const addedIn = ({ products }: Sum): string[] =>
  products.filter(({ factor, atoms }) => factor > 0 && atoms.length === 1).flatMap(factorsOf);

/**
 * The width of a window that an outer index slides and the edges cut, as in `max(1, j - ku)` to `min(m, j + kl)`.
 * In band storage the window stands still and the edges slide: `max(k + 2 - j, 1)` to `k + 1`.
 */
function widthsOf(loop: PlanLoop): string[] {
  const [from, to] = endsOf(loop);
  const [lows, highs] = [limitsOf(from, "max"), limitsOf(to, "min")];
  if (lows.length + highs.length === 2) return [];
  const edgesSlide = [...lows, ...highs].some((limit) => indicesIn(limit, -1).length > 0);
  return lows.flatMap((low) =>
    highs.flatMap((high) => {
      const width = minus(high, low);
      const isWindow = edgesSlide ? !varies(low) : indicesIn(low, 1).length > 0;
      return isWindow && !varies(width) ? addedIn(width) : [];
    }),
  );
}

/** What places the main diagonal in an array that is stored by diagonals, as in `ab(kd + i - j, j)`. */
function diagonalsOf({ access: { subscripts } }: Use): string[] {
  if (subscripts.length !== 2) return [];
  return subscripts.flatMap(({ position }, at) => {
    const column = indicesIn(subscripts[1 - at].position, 1);
    const isSkewed =
      indicesIn(position, 1).length > 0 && indicesIn(position, -1).some((depth) => column.includes(depth));
    return isSkewed ? addedIn(position) : [];
  });
}

/** The unknowns that say how far a band reaches from its diagonal. */
export function halfWidthsIn(chains: readonly (readonly PlanLoop[])[], uses: readonly Use[]): Set<string> {
  const steps = chains.flatMap((chain) => namesIn(chain[chain.length - 1].step));
  const unlessLengthOf = (names: string[], loop?: PlanLoop): string[] =>
    names.filter((name) => !steps.includes(name) && !(loop && addedIn(endsOf(loop)[1]).includes(name)));
  return new Set([
    ...chains.flatMap((chain) => unlessLengthOf(widthsOf(chain[chain.length - 1]), chain.at(-2))),
    ...uses.flatMap((use) => unlessLengthOf(diagonalsOf(use), use.loops.at(-2))),
  ]);
}

/** Like `reach`, but it knows that `i - j` stays small where the bounds of `i` follow `j`. */
export function reachInBand(sum: Sum, use: Use, sizes: Sizes): Interval {
  const [low, high] = reach(sum, use, sizes);
  const loop = use.loops.findLast(({ depth }) => sum.products.some(({ atoms }) => isIndex(atoms[0], depth)));
  const [, slope, ...higher] = (loop && powersOf(sum, (atom) => isIndex(atom, loop.depth))) ?? [];
  if (!loop || !slope || higher.length > 0 || slope.products.length > 0) return [low, high];
  const [atStart, atEnd] = endsOf(loop).map((end, at) =>
    limitsOf(end, at === 0 ? "max" : "min").map((limit) =>
      reach(atIndex(sum, loop.depth, limit), use, sizes),
    ),
  );
  const [lows, highs] = slope.constant > 0 ? [atStart, atEnd] : [atEnd, atStart];
  const least = Math.max(low, ...lows.map(([end]) => end));
  return [least, Math.max(least, Math.min(high, ...highs.map(([, end]) => end)))];
}
