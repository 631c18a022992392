import { indexIntervals, type Interval, intervalOf, type Sizes } from "./intervals";
import { type Plan, type PlanAccess, type PlanLoop, visitPlan } from "./plan";
import {
  leavesOf,
  leavesOfAtom,
  minus,
  numberIn,
  type Product,
  type Sum,
  sumOf,
  unknownsIn,
} from "./symbolic";

/** By how many unknown extents multiply. None is a power of two. */
const EXTENTS = [1000, 1000, 1000, 100, 30, 10];
const BLOCK_SIZE = 20;
const EXPONENT = 10;

interface Use {
  readonly access: PlanAccess;
  readonly loops: readonly PlanLoop[];
}

const namesIn = (sum: Sum): string[] => unknownsIn(sum).map(({ name }) => name);
const moves = ({ atoms }: Product): boolean =>
  atoms.some((a) => leavesOfAtom(a).some((l) => l.kind === "index"));
const factorsOf = ({ atoms }: Product): string[] =>
  atoms.flatMap((a) => (a.kind === "unknown" ? [a.name] : []));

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
  const extents = chooseExtents(chains, typical, sizes);
  for (const { name, hint } of needed) {
    if (hint === undefined) continue;
    sizes.set(name, hint);
    extents.delete(name);
  }
  const strides = new Set(uses.flatMap(stridesOf).filter((name) => !sizes.has(name)));
  const origins = new Set(needed.map(({ name }) => name).filter((n) => !sizes.has(n) && !strides.has(n)));
  for (const name of origins) sizes.set(name, 0);
  avoidZeroSteps(chains, sizes);
  avoidEmptyLoops(chains, extents, sizes);
  for (const use of uses) capExtents(use, extents, sizes);
  chooseStrides(uses, strides, sizes);
  chooseOrigins(uses, origins, sizes);
  return sizes;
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
        sort(atom.left, factor * sign);
        if (atom.operator === "/") for (const name of namesIn(atom.right)) steps.add(name);
        else sort(atom.right, factor * sign);
      }
    }
  };
  for (const chain of chains) {
    const { first, last, step } = chain[chain.length - 1];
    if (!isWithinTile({ first, last }, chain))
      sort(minus(last, first), (step.products[0]?.factor ?? step.constant) < 0 ? -1 : 1);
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

function reach(sum: Sum, { loops }: Use, sizes: Sizes): Interval {
  return intervalOf(sum, indexIntervals(loops, sizes), sizes);
}

/** The unknowns that a value rests on, through the bounds of its indices too. */
function namesBehind(sum: Sum, loops: readonly PlanLoop[]): Set<string> {
  const names = new Set<string>();
  const depths = new Set<number>();
  const take = (each: Sum): void => {
    for (const leaf of leavesOf(each)) {
      if (leaf.kind === "unknown") names.add(leaf.name);
      if (leaf.kind === "index") depths.add(leaf.depth);
    }
  };
  take(sum);
  for (const { depth, first, last } of loops.toReversed()) if (depths.has(depth)) [first, last].forEach(take);
  return names;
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

const isPowerOfTwo = (value: number): boolean => value > 4 && Number.isInteger(Math.log2(value));

/** The unknowns that scale an index, those that should be smaller first. */
function stridesOf({ access }: Use): string[] {
  const depthOf = ({ atoms }: Product): number =>
    Math.max(...atoms.map((a) => (a.kind === "index" ? a.depth : 0)));
  const scaling = access.offset.products
    .filter((product) => moves(product) || product.atoms.some((a) => a.kind === "unknown" && a.pitch))
    .sort((a, b) => a.atoms.length - b.atoms.length || a.factor - b.factor || depthOf(b) - depthOf(a))
    .flatMap(factorsOf);
  const isPitch = new Set(unknownsIn(access.offset).flatMap(({ pitch, name }) => (pitch ? [name] : [])));
  const declared = access.subscripts.flatMap(({ stride }) => namesIn(stride));
  return [...new Set([...declared, ...scaling.filter((name) => !isPitch.has(name)), ...scaling])];
}

/** Makes each stride just clear what the smaller strides of its accesses walk. */
function chooseStrides(uses: readonly Use[], strides: ReadonlySet<string>, sizes: Map<string, number>): void {
  for (const use of [...uses, ...uses]) {
    const { offset, reference, subscripts } = use.access;
    const order = stridesOf(use).filter((name) => strides.has(name));
    order.forEach((name, at) => {
      const larger = order.slice(at);
      const inner = offset.products.filter((p) => moves(p) && !factorsOf(p).some((n) => larger.includes(n)));
      const [low, high] = reach(sumOf(0, inner), use, sizes);
      const scaled = offset.products.filter((product) => factorsOf(product).includes(name));
      const unit = scaled.reduce((least, product) => {
        const others = factorsOf(product).filter((each) => !larger.includes(each));
        return Math.min(
          least,
          others.reduce((all, each) => all * (sizes.get(each) ?? 1), Math.abs(product.factor)),
        );
      }, Infinity);
      const isLeading = subscripts.slice(1).some(({ stride }) => namesIn(stride).includes(name));
      const walked = high - low;
      const least = Math.ceil((walked + reference.type.bytes) / unit);
      const isIncrement = /^inc/i.test(name) || !Number.isFinite(least);
      const rounded = least > 100 ? Math.ceil(least / 10) * 10 : least;
      const value =
        isLeading && inner.length === 0 ? EXTENTS[0] : rounded + Number(high > low && isPowerOfTwo(rounded));
      sizes.set(name, Math.max(sizes.get(name) ?? 1, isIncrement ? 1 : value));
    });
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
