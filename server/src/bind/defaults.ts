import { OPPOSITES } from "../program/arithmetic";
import { halfWidthsIn } from "./bands";
import { intervalOf, type Sizes } from "./intervals";
import { type Plan, type PlanLoop, visitPlan } from "./plan";
import { chooseStrides, stridesOf } from "./strides";
import { leavesOf, minus, numberIn, ONE, operate, replace, soleAtom, type Sum, unknownsIn } from "./symbolic";
import { EXTENT, factorsOf, isPowerOfTwo, namesBehind, namesIn, reach, type Use } from "./uses";

/** By how many unknown extents multiply. None is a power of two. */
const EXTENTS = [EXTENT, EXTENT, EXTENT, 100, 30, 10];
const BLOCK_SIZE = 20;
const EXPONENT = 10;
const HALF_WIDTH = 20;

/** The sums that a nest cannot do without: bounds, steps and offsets. */
export function essentialsOf(plans: readonly Plan[]): Sum[] {
  const found: Sum[] = [];
  visitPlan(plans.flat(), (node) => {
    if (node.kind === "loop") found.push(node.first, node.last, node.step);
    if (node.kind === "access") found.push(node.offset);
  });
  return found;
}

/** Picks a value for each unknown that a routine's nests need, to suit the part that it plays in them. */
export function chooseDefaults(plans: readonly Plan[]): Sizes {
  const needed = essentialsOf(plans).flatMap(unknownsIn);
  const sizes = new Map<string, number>();
  if (needed.length === 0) return sizes;
  const uses: Use[] = [];
  const chains: (readonly PlanLoop[])[] = [];
  visitPlan(plans.flat(), (node, loops) => {
    if (node.kind === "access" && !node.offset.data) uses.push({ access: node, loops });
    if (node.kind === "loop") chains.push([...loops, node]);
  });

  const typical = new Map(
    needed.flatMap(({ name, model }) => (model?.typical ? [[name, model.typical]] : [])),
  );
  for (const name of exponentsIn(plans)) if (!typical.has(name)) typical.set(name, EXPONENT);
  const halfWidths = halfWidthsIn(chains, uses);
  for (const name of halfWidths) if (!typical.has(name)) typical.set(name, HALF_WIDTH);
  const extents = chooseExtents(chains, typical, sizes);
  for (const { name, hint } of needed) {
    if (hint === undefined) continue;
    sizes.set(name, hint);
    extents.delete(name);
  }
  for (const name of essentialsOf(plans).flatMap(divisorsIn)) if (!sizes.has(name)) sizes.set(name, EXTENT);
  const strides = new Set(uses.flatMap(stridesOf).filter((name) => !sizes.has(name)));
  const origins = new Set(needed.map(({ name }) => name).filter((n) => !sizes.has(n) && !strides.has(n)));
  for (const name of origins) sizes.set(name, 0);
  avoidZeroSteps(chains, sizes);
  avoidEmptyLoops(chains, extents, sizes);
  for (const use of uses) capExtents(use, extents, sizes);
  chooseStrides(uses, strides, halfWidths, sizes);
  chooseOrigins(uses, origins, sizes);
  return sizes;
}

/** In a subscript, what is divided by is the length of a row or of a ring. */
function divisorsIn(sum: Sum): string[] {
  return sum.products.flatMap(({ atoms }) =>
    atoms.flatMap((atom) => {
      if (atom.kind !== "operation") return [];
      const divides = atom.operator === "/" || atom.operator === "%";
      return [...divisorsIn(atom.left), ...(divides ? namesIn : divisorsIn)(atom.right)];
    }),
  );
}

/** The unknowns that say how often a bound or an offset doubles, as a number of levels does. */
function exponentsIn(plans: readonly Plan[]): Set<string> {
  const names = new Set<string>();
  const search = (sum: Sum, loops: readonly PlanLoop[]): void => {
    for (const atom of sum.products.flatMap(({ atoms }) => atoms)) {
      if (atom.kind !== "operation") continue;
      // The trips of a geometric loop are a logarithm already.
      const counted = loops.filter(({ source }) => source.progression === "add");
      if (atom.operator === "pow" || atom.operator === "<<")
        for (const name of namesBehind(atom.right, counted)) names.add(name);
      for (const side of [atom.left, atom.right]) search(side, loops);
    }
  };
  visitPlan(plans.flat(), (node, loops) => {
    if (node.kind === "loop") for (const sum of [node.first, node.last, node.step]) search(sum, loops);
    if (node.kind === "access") search(node.offset, loops);
  });
  return names;
}

/** A step such as `mb - k` must not vanish because both sizes got the same default. */
function avoidZeroSteps(chains: readonly (readonly PlanLoop[])[], sizes: Map<string, number>): void {
  for (const chain of chains) {
    const { step } = chain[chain.length - 1];
    const name = step.products
      .filter(({ factor }) => factor > 0)
      .flatMap(factorsOf)
      .at(0);
    if (name !== undefined && intervalOf(step, [], sizes).every((end) => end === 0))
      sizes.set(name, (sizes.get(name) ?? 0) + BLOCK_SIZE);
  }
}

/** Lowers what is taken away in a bound such as `m - p - q`, until the loop runs. */
function avoidEmptyLoops(
  chains: readonly (readonly PlanLoop[])[],
  extents: ReadonlySet<string>,
  sizes: Map<string, number>,
): void {
  for (const [{ first, last, step }] of chains.filter((chain) => chain.length === 1)) {
    const length = step.constant < 0 ? minus(first, last) : minus(last, first);
    const names = length.products
      .filter(({ factor }) => factor < 0)
      .flatMap(factorsOf)
      .filter((name) => extents.has(name));
    if (step.products.length > 0 || !length.products.some(({ factor }) => factor > 0)) continue;
    for (let tries = 0; tries < 4 && intervalOf(length, [], sizes)[1] <= 0; tries++) {
      for (const name of names) sizes.set(name, Math.ceil((sizes.get(name) ?? 0) * 0.06) * 10);
    }
  }
}

/** Sizes the unknowns that make loops longer, and the steps. Returns the former. */
function chooseExtents(
  chains: readonly (readonly PlanLoop[])[],
  typical: Sizes,
  sizes: Map<string, number>,
): Set<string> {
  const [lengthening, shortening, steps] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const sort = (sum: Sum, sign: number): void => {
    for (const { factor, atoms } of sum.products) {
      for (const atom of atoms) {
        if (atom.kind === "unknown") (factor * sign > 0 ? lengthening : shortening).add(atom.name);
        if (atom.kind !== "operation") continue;
        // A clean-up loop starts at a remainder of its own extent, or at a multiple below it.
        const isRounded =
          atom.operator === "%" || (atom.operator === "/" && Math.abs(factor) === atom.right.constant);
        if (isRounded && factor * sign < 0) continue;
        sort(atom.left, factor * sign);
        if (atom.operator === "/") for (const name of namesIn(atom.right)) steps.add(name);
        else sort(atom.right, factor * sign);
      }
    }
  };
  for (const chain of chains) {
    const { first, last, step } = chain[chain.length - 1];
    const usual = withPositiveSizes(step);
    if (!isWithinTile({ first, last }, chain))
      sort(withPositiveSizes(minus(last, first)), (usual.products[0]?.factor ?? usual.constant) < 0 ? -1 : 1);
    for (const name of namesIn(step)) steps.add(name);
  }
  const extents = new Set([...lengthening].filter((name) => !steps.has(name) && !typical.has(name)));
  const degree = chains.reduce((most, chain) => Math.max(most, degreeOf(chain, extents)), 0);
  const extent = EXTENTS[Math.min(degree, EXTENTS.length - 1)];
  // One that ends a loop and starts another goes halfway, so that both run.
  for (const name of extents) sizes.set(name, shortening.has(name) ? extent / 2 : extent);
  const blocks = blockSizesIn(chains);
  for (const name of steps) sizes.set(name, blocks.has(name) ? BLOCK_SIZE : 1);
  for (const [name, size] of typical) {
    sizes.set(name, size);
    extents.add(name);
  }
  return extents;
}

/** Such a loop adds nothing to the extent that the loop over the tiles has counted. */
function isWithinTile(
  { first, last }: Pick<PlanLoop, "first" | "last">,
  chain: readonly PlanLoop[],
): boolean {
  const tileDepths = (sum: Sum): number[] =>
    [...leavesOf(sum)].flatMap((leaf) =>
      leaf.kind === "index" && Math.abs(chain[leaf.depth].step.constant) > 1 ? leaf.depth : [],
    );
  return tileDepths(first).some((depth) => tileDepths(last).includes(depth));
}

/** Decides each test of a size's sign, such as `incx > 0`. */
function withPositiveSizes(sum: Sum): Sum {
  return replace(
    sum,
    () => undefined,
    ({ operator, left, right }) =>
      operator in OPPOSITES && right.key === "0" && soleAtom(left)?.kind === "unknown"
        ? operate(operator, ONE, right)
        : undefined,
  );
}

/** Steps that also bound a loop further in, as the size of a tile does. */
function blockSizesIn(chains: readonly (readonly PlanLoop[])[]): Set<string> {
  return new Set(
    chains.flatMap((chain) => {
      const { last, step } = chain[chain.length - 1];
      const outerSteps = chain.slice(0, -1).flatMap((loop) => namesIn(loop.step));
      return namesIn(last).filter((name) => outerSteps.includes(name) && !namesIn(step).includes(name));
    }),
  );
}

/** How many unknown extents multiply in the trip count of the innermost of these loops. */
function degreeOf(chain: readonly PlanLoop[], extents: ReadonlySet<string>): number {
  const degrees: number[] = [];
  const of = (sum: Sum): number =>
    sum.products.reduce((most, { atoms }) => {
      const each = atoms.map((atom) => {
        if (atom.kind === "operation") return Math.max(of(atom.left), of(atom.right));
        return atom.kind === "index"
          ? degrees[atom.depth]
          : Number(atom.kind === "unknown" && extents.has(atom.name));
      });
      return Math.max(
        most,
        each.reduce((a, b) => a + b, 0),
      );
    }, 0);
  for (const loop of chain) degrees.push(isWithinTile(loop, chain) ? 0 : of(minus(loop.last, loop.first)));
  return degrees.reduce((a, b) => a + b, 0);
}

/** Lowers extents until the access stays within what was declared. */
function capExtents(use: Use, extents: ReadonlySet<string>, sizes: Map<string, number>): void {
  const { subscripts, offset, block } = use.access;
  const bytes = block.bytes && numberIn(block.bytes);
  for (const { position, extent } of [...subscripts, { position: offset, extent: bytes }]) {
    // An extent of 1 is the old way to declare an array of any length.
    if (extent === undefined || extent <= 1) continue;
    const fits = (): boolean => reach(position, use, sizes)[1] < extent;
    if (fits()) continue;
    const names = [...namesBehind(position, use.loops)].filter((name) => extents.has(name));
    const before = names.map((name) => sizes.get(name) ?? 0);
    const capAt = (cap: number): void =>
      names.forEach((name, at) => sizes.set(name, Math.min(before[at], cap)));
    let [low, high] = [0, Math.max(0, ...before)];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      capAt(middle);
      if (fits()) low = middle;
      else high = middle - 1;
    }
    capAt(low === 0 ? Infinity : low - Number(isPowerOfTwo(low)));
  }
}

/** A start or an offset is 0 or 1, whichever brings its accesses nearer to their first element. */
function chooseOrigins(uses: readonly Use[], origins: ReadonlySet<string>, sizes: Map<string, number>): void {
  const affected = new Map([...origins].map((name) => [name, [] as Use[]]));
  for (const use of uses)
    for (const name of namesBehind(use.access.offset, use.loops)) affected.get(name)?.push(use);
  for (const [name, list] of affected) {
    const [atZero, atOne] = [0, 1].map((value) => {
      sizes.set(name, value);
      return list.reduce((total, use) => total + Math.abs(reach(use.access.offset, use, sizes)[0]), 0);
    });
    sizes.set(name, Number(atOne < atZero));
  }
}
