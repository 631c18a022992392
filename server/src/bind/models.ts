import { capitalised, datumIn, digestOf, withoutGuesses } from "./datum";
import { chooseDefaults, essentialsOf } from "./defaults";
import { indexIntervals, type Interval, intervalOf, type Sizes } from "./intervals";
import type { Assumed } from "./kernel";
import { type Assume, mapPlan, type Plan, type PlanAccess, type PlanLoop, visitPlan } from "./plan";
import * as sums from "./symbolic";
import { type Datum, minus, number, type Operation, operate, plus, type Sum, times, ZERO } from "./symbolic";

const ROW_LENGTH = 20;
const LEAST_ASSUMED_RANGE = 1000;
const WIDEST_RANGE = 2 ** 30;

type Given = (name: string) => number | undefined;
type Model = (datum: Datum, element: Sum, assume: Assume) => Sum | undefined;

/** The values that an index takes, and how many elements of its array are read. */
interface Spread {
  readonly first: number;
  readonly values: number;
  readonly elements: number;
  /** An array's extent gives `values`. */
  readonly bounded: boolean;
}

/**
 * Gives a formula to each datum in a bound or an address, to suit the part that it plays: offsets grow evenly,
 * any other bound or stride is a size, and a subscript is random. Conditions on data stay as they are.
 */
export function withModels(plans: readonly Plan[], given: Given): readonly Plan[] {
  if (!essentialsOf(plans).some((sum) => sum.modelled)) return plans;
  const guessed = change(plans, withoutGuesses);
  const sized = apply(guessed, sizeModel(guessed, given));
  if (!essentialsOf(sized).some((sum) => sum.modelled)) return sized;
  const spreads = spreadsIn(sized, chooseDefaults(apply(sized, () => ZERO)));
  return apply(sized, (datum, element, assume) =>
    indexModel(datum, element, spreads.get(datum.family) ?? UNBOUNDED, assume),
  );
}

const UNBOUNDED: Spread = { first: 0, values: LEAST_ASSUMED_RANGE, elements: 1, bounded: false };

function change(plans: readonly Plan[], by: (sum: Sum, assume: Assume) => Sum): Plan[] {
  return plans.map((plan) =>
    mapPlan(plan, (sum, assume, isCondition) => (sum.modelled && !isCondition ? by(sum, assume) : sum)),
  );
}

function modelled(sum: Sum, model: Model, assume: Assume = () => {}): Sum {
  return sums.replace(
    sum,
    () => undefined,
    (atom) => {
      const datum = datumIn(atom);
      return datum && model(datum, modelled(atom.left, model, assume), assume);
    },
  );
}

const apply = (plans: readonly Plan[], model: Model): Plan[] =>
  change(plans, (sum, assume) => modelled(sum, model, assume));

interface Mention {
  readonly datum: Datum;
  readonly atom: Operation;
  readonly sign: number;
}

/** The data that a sum is made of, leaving out those that only say which element is read. */
function mentionsIn(sum: Sum, sign = 1): Mention[] {
  if (!sum.modelled) return [];
  return sum.products.flatMap(({ factor, atoms }) =>
    atoms.flatMap((atom) => {
      if (atom.kind !== "operation") return [];
      const [datum, own] = [datumIn(atom), Math.sign(sign * factor)];
      return datum
        ? [{ datum, atom, sign: own }]
        : [atom.left, atom.right].flatMap((s) => mentionsIn(s, own));
    }),
  );
}

function sizeModel(plans: readonly Plan[], given: Given): Model {
  const [offsets, sizes] = [new Set<string>(), new Set<string>()];
  const noteSizes = (sum: Sum): void => mentionsIn(sum).forEach(({ datum }) => sizes.add(datum.label));
  visitPlan(plans.flat(), (node) => {
    if (node.kind === "loop") {
      const length = minus(node.last, node.first);
      const mentions = mentionsIn(length);
      for (const { datum, atom, sign } of mentions) {
        const endsIt = (other: Mention): boolean =>
          other.datum.family === datum.family && other.sign !== sign && other.atom.key !== atom.key;
        if (datum.array && mentions.some(endsIt)) offsets.add(datum.family);
      }
      [length, node.step].forEach(noteSizes);
    } else if (node.kind === "access") {
      for (const { stride } of node.subscripts) noteSizes(stride);
      for (const { atoms } of node.offset.products) {
        if (atoms.some(({ kind }) => kind === "index")) noteSizes(sums.productOf(1, atoms));
      }
    }
  });

  const unknowns = new Map<string, Sum>();
  const unknownFor = (name: string, traits?: Parameters<typeof sums.unknown>[1]): Sum => {
    const sum = unknowns.get(name) ?? sums.unknown(name, traits);
    unknowns.set(name, sum);
    return sum;
  };
  return ({ label, family, array, origin = 0, behaviour }, element) => {
    const growing = (step: Sum): Sum => plus(times(element, step), number(origin));
    if (behaviour?.kind === "step") return growing(number(behaviour.by));
    if (behaviour?.kind === "sequential" && (offsets.has(family) || sizes.has(label)))
      return growing(sums.ONE);
    if (offsets.has(family)) {
      const sentence = (by: number): string =>
        `\`${array}\` is assumed to hold offsets that grow by ${by} from each to the next.`;
      const assumed = (by: number): Assumed => ({ name: array ?? label, value: `step(${by})` });
      return growing(unknownFor(`step of ${array}`, { model: { typical: ROW_LENGTH, sentence, assumed } }));
    }
    if (!sizes.has(label)) return undefined;
    const name = /^`([^`]*)`$/.exec(label)?.[1];
    const value = name === undefined ? undefined : given(name);
    if (value !== undefined) return number(value);
    const sentence = (size: number): string => `${capitalised(label)} is assumed to be ${size}.`;
    return name ? unknownFor(name) : unknownFor(label, { model: { sentence } });
  };
}

/** Each index spreads as far as every array that it subscripts allows, or else as far as its longest loop. */
function spreadsIn(plans: readonly Plan[], sizes: Sizes): Map<string, Spread> {
  const spreads = new Map<string, Spread>();
  visitPlan(plans.flat(), (node, around) => {
    if (node.kind !== "access") return;
    const loops = around.map((loop): PlanLoop => ({
      ...loop,
      first: flat(loop.first),
      last: flat(loop.last),
    }));
    const indices = indexIntervals(loops, sizes);
    const lengths = loops.map(({ first, last }) => intervalOf(minus(last, first), indices, sizes));
    const longest = Math.max(LEAST_ASSUMED_RANGE, ...lengths.flat().map(Math.abs).filter(Number.isFinite));
    for (const { datum, atom } of mentionsIn(node.offset)) {
      const known = spreads.get(datum.family);
      const position = node.subscripts.find((each) => each.position.key.includes(atom.key))?.position;
      const first = known?.first ?? Number((position?.constant ?? 0) < 0);
      const room = roomFor(datum, first, node, indices, sizes);
      const bounded = room !== undefined;
      const own = Math.min(room ?? Math.min(roundUp(longest), WIDEST_RANGE), datum.values ?? Infinity);
      const both = (bounded ? Math.min : Math.max)(own, known?.values ?? own);
      const values = known && known.bounded !== bounded ? (bounded ? own : known.values) : both;
      const read = intervalOf(flat(atom.left), indices, sizes)[1] + 1;
      const elements = Math.max(known?.elements ?? 1, Number.isFinite(read) ? read : 1);
      spreads.set(datum.family, { first, values, elements, bounded: bounded || Boolean(known?.bounded) });
    }
  });
  return spreads;
}

const flat = (sum: Sum): Sum => modelled(sum, () => ZERO);
const roundUp = (length: number): number => Math.ceil(length / 10) * 10;

/** How many values from `first` on keep the access inside its array, if that has a known size. */
function roomFor(
  datum: Datum,
  first: number,
  { subscripts, offset, block }: PlanAccess,
  indices: readonly Interval[],
  sizes: Sizes,
): number | undefined {
  const { bytes } = block;
  const isSized = bytes && !sums.varies(bytes) && sums.unknownsIn(bytes).every(({ name }) => sizes.has(name));
  const whole = { position: offset, extent: isSized ? intervalOf(bytes, [], sizes)[0] : undefined };
  const probe = sums.index(indices.length);
  for (const { position, extent } of [...subscripts, whole]) {
    const mentioned = mentionsIn(position).some((each) => each.datum.family === datum.family);
    if (!mentioned || extent === undefined || extent <= 1) continue;
    const probed = modelled(position, ({ family }) => (family === datum.family ? probe : ZERO));
    const reach = (values: number): Interval =>
      intervalOf(probed, [...indices, [first, first + values - 1]], sizes);
    const floor = Math.min(0, reach(1)[0]);
    let [low, high] = [0, WIDEST_RANGE];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      const [least, most] = reach(middle);
      if (least >= floor && most < extent) low = middle;
      else high = middle - 1;
    }
    if (low > 1) return low;
  }
  return undefined;
}

function indexModel(datum: Datum, element: Sum, spread: Spread, assume: Assume): Sum {
  const { label, array, behaviour } = datum;
  const { first, values, elements } = spread;
  const range = `from ${first} to ${(first + values - 1).toLocaleString("en-US")}`;
  const random = (count: number): Sum =>
    operate("scramble", plus(element, number(digestOf(array ?? label))), number(count));
  if (behaviour?.kind === "sequential") {
    return plus(
      spread.bounded && values < elements ? operate("%", element, number(values)) : element,
      number(first),
    );
  }
  if (!behaviour)
    assume(
      `${capitalised(label)} is assumed to be random, ${range}.`,
      array ? { name: array, value: "random" } : undefined,
    );
  else if (!spread.bounded) assume(`${capitalised(label)} is assumed to range ${range}.`);
  if (behaviour?.kind !== "within" || behaviour.width >= values) return plus(random(values), number(first));
  const start = operate("/", times(element, number(values - behaviour.width + 1)), number(elements));
  return plus(plus(start, random(behaviour.width)), number(first));
}
