import { add, combine, dependsOn, fixed, fixedValue, subtract } from "../bind/formula";
import { rangeOf, rangeOfIndex, type Interval } from "../trace/bounds";
import { formulasOf, loopOver, partsIn, type Part, type PlannedLoop } from "../trace/plan";
import type { Link } from "./track";

/** A part of a nest's execution whose iterations are expected to behave alike. */
export interface Stratum {
  /** From the nest's top down to `parts`. */
  readonly ways: readonly Way[];
  /** What a window runs: once, or in each of several trips of the last loop. */
  readonly parts: readonly Part[];
}

export interface Way {
  readonly link: Link;
  /** The link's loop, cut down to the stratum's trips. */
  readonly range?: PlannedLoop;
  /** Trips in a window. Above 1 only in the last way. */
  readonly window: number;
  /** After this many trips, every small stride is back at the same place in a line. */
  readonly period: number;
  /** The loop changes inner bounds or guards, so its iterations differ by their place in it. */
  readonly isUneven: boolean;
}

/** Windows aim at this many accesses, which cost about what rebuilding a level does. */
const WINDOW_ACCESSES = 40_000;
const LONGEST_WINDOW = 4 * WINDOW_ACCESSES;
const LONGEST_PERIOD = 16;

/** At least as many accesses as one pass over the parts can make. */
function peak(parts: readonly Part[], outer: readonly Interval[]): number {
  return parts.reduce((sum, part) => {
    if (part.kind === "access") return sum + 1;
    if (part.kind === "guard") return sum + Math.max(peak(part.then, outer), peak(part.otherwise, outer));
    const distances = rangeOf(subtract(part.last, part.first), outer).map((each) => each / part.step);
    const trips = Math.floor(Math.max(...distances)) + 1;
    return trips > 0 ? sum + trips * peak(part.body, [...outer, rangeOfIndex(part, outer)]) : sum;
  }, 0);
}

function periodOf({ body, depth, step }: PlannedLoop, lineBytes: number): number {
  let period = 1;
  for (const part of partsIn(body)) {
    const stride = part.kind === "access" ? Math.abs((part.address.coefficients[depth] ?? 0) * step) : 0;
    while (stride < lineBytes && (stride * period) % lineBytes !== 0) period *= 2;
  }
  return period;
}

/** A loop's first trips, its last ones where its end moves, and those between. Cold misses gather at the ends. */
function cut(loop: PlannedLoop, trips: number): { ends: PlannedLoop[]; middle: PlannedLoop } {
  const { first, last, step } = loop;
  const [earlier, later] = step > 0 ? (["min", "max"] as const) : (["max", "min"] as const);
  const afterHead = add(first, fixed(trips * step));
  const head = { ...loop, last: combine(earlier, last, add(afterHead, fixed(-step))) };
  const hasTail = Math.abs(step) === 1 && fixedValue(last) === undefined && last.terms.length === 0;
  if (!hasTail) return { ends: [head], middle: { ...loop, first: afterHead } };
  const beforeTail = add(last, fixed(-trips * step));
  const tail = { ...loop, first: combine(later, afterHead, add(beforeTail, fixed(step))) };
  return { ends: [head, tail], middle: { ...loop, first: afterHead, last: beforeTail } };
}

/** Divides a nest, setting apart the ends of up to `mostEnds` loops on any one way down. */
function divide(body: readonly Part[], lineBytes: number, mostEnds: number): Stratum[] {
  const strata: Stratum[] = [];

  function visitBody(
    parts: readonly Part[],
    ways: readonly Way[],
    outer: readonly Interval[],
    ends: number,
  ): void {
    let small: Part[] = [];
    const flush = (): void => {
      if (small.length) strata.push({ ways, parts: small });
      small = [];
    };
    for (const part of parts) {
      const size = peak([part], outer);
      if (part.kind !== "access" && size + peak(small, outer) > LONGEST_WINDOW) flush();
      if (part.kind === "access" || size <= LONGEST_WINDOW) small.push(part);
      else if (part.kind === "loop") visitLoop(part, ways, outer, ends);
      else {
        for (const holds of [true, false]) {
          const way: Way = {
            link: { kind: "arm", guard: part, holds },
            window: 1,
            period: 1,
            isUneven: false,
          };
          visitBody(holds ? part.then : part.otherwise, [...ways, way], outer, ends);
        }
      }
    }
    flush();
  }

  function visitLoop(
    loop: PlannedLoop,
    ways: readonly Way[],
    outer: readonly Interval[],
    ends: number,
  ): void {
    const inner = [...outer, rangeOfIndex(loop, outer)];
    const perTrip = Math.max(peak(loop.body, inner), 1);
    const period = periodOf(loop, lineBytes);
    // One long window is cheaper than a short one for each phase.
    const isWindowed = Math.sqrt(period) * perTrip <= LONGEST_WINDOW;
    const window = isWindowed ? period * Math.ceil(WINDOW_ACCESSES / (period * perTrip)) : 1;
    const controls = partsIn(loop.body).filter((part) => part.kind !== "access");
    const isUneven = controls.flatMap(formulasOf).some((formula) => dependsOn(formula, loop.depth));
    const pieces = ends < mostEnds ? cut(loop, window) : { ends: [], middle: loop };
    for (const range of [...pieces.ends, pieces.middle]) {
      const isMiddle = range === pieces.middle;
      const way: Way = {
        link: loop,
        range,
        window,
        period: isWindowed || !isMiddle ? 1 : Math.min(period, LONGEST_PERIOD),
        isUneven: isUneven && isMiddle,
      };
      if (isWindowed) strata.push({ ways: [...ways, way], parts: loop.body });
      else visitBody(loop.body, [...ways, way], inner, ends + Number(!isMiddle));
    }
  }
  visitBody(body, [], [], 0);
  return strata;
}

/** The finest division that has no more than `most` strata, or else the coarsest. */
export function strataOf(body: readonly Part[], lineBytes: number, most: number): Stratum[] {
  const fine = divide(body, lineBytes, 2);
  return fine.length <= most ? fine : divide(body, lineBytes, 1);
}

/** The stratum as a nest of its own, so that its accesses can be counted. */
export function asParts({ ways, parts }: Stratum): readonly Part[] {
  return ways.reduceRight((body, { link, range }): readonly Part[] => {
    if (link.kind === "loop") return [loopOver(range ?? link, body)];
    return [{ ...link.guard, then: link.holds ? body : [], otherwise: link.holds ? [] : body }];
  }, parts);
}
