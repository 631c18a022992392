import { dependsOn, evaluate, subtract } from "../bind/formula";
import { tripsOf } from "./bounds";
import { formulasOf, partsIn, type Part, type PlannedGuard, type PlannedLoop } from "./plan";
import { Stretch } from "./stretch";

/** A range this short is summed term by term. */
const DIRECT_TERMS = 16;
/** Iterations looked at before sums are merely sampled. */
const BUDGET = 20_000;
/** Kinks that come more often than this are taken to be periodic. */
const MOST_PIECES = 12;
const GOLDEN_RATIO = 0.6180339887498949;

interface Shape {
  /** Of the polynomial in the trip number that counts one iteration's accesses between kinks. */
  readonly degree: number;
  /** The inner guards and loops whose kinks can be worked out, since no deeper index moves them. */
  readonly kinked: readonly (PlannedGuard | PlannedLoop)[];
}

const shapes = new WeakMap<PlannedLoop, Shape>();

function shapeOf(loop: PlannedLoop): Shape {
  let shape = shapes.get(loop);
  if (!shape) {
    const controls = partsIn(loop.body).filter((part) => part.kind !== "access");
    const depths = controls.flatMap((part) => (part.kind === "loop" ? part.depth : []));
    const follows = (part: Part, depth: number): boolean =>
      formulasOf(part).some((each) => dependsOn(each, depth));
    const varying = controls.filter((part) => follows(part, loop.depth));
    shape = {
      degree: varying.length ? Math.min(Math.max(Math.max(...depths) - loop.depth, 1), 4) : 0,
      kinked: varying.filter((part) => !depths.some((depth) => follows(part, depth))),
    };
    shapes.set(loop, shape);
  }
  return shape;
}

/** The number of ways to choose `k` of `n`, for any real `n`. */
function binomial(n: number, k: number): number {
  let value = 1;
  for (let at = 0; at < k; at++) value = (value * (n - at)) / (at + 1);
  return value;
}

/**
 * Counts accesses without making them. Between the kinks of its bounds, the count of one iteration is a
 * polynomial, which a few iterations fix and a few more confirm. Where that fails for long, it samples.
 */
export class AccessCounter {
  private budget = BUDGET;

  /** Counts go by site, from `firstSite` on; with `sites` of 1, all go together. */
  constructor(
    private readonly indices: Float64Array,
    private readonly firstSite = 0,
    private readonly sites = 1,
  ) {}

  count(
    parts: readonly Part[],
    totals: Float64Array = new Float64Array(this.sites),
    times = 1,
  ): Float64Array {
    for (const part of parts) {
      if (part.kind === "access") totals[this.sites > 1 ? part.site - this.firstSite : 0] += times;
      else if (part.kind === "loop") this.countLoop(part, totals, times);
      else this.count(evaluate(part.condition, this.indices) ? part.then : part.otherwise, totals, times);
    }
    return totals;
  }

  private countLoop(loop: PlannedLoop, totals: Float64Array, times: number): void {
    const trips = tripsOf(loop, this.indices);
    if (trips === 0) return;
    const first = evaluate(loop.first, this.indices);
    const countTrip = (trip: number, into?: Float64Array, weight?: number): Float64Array => {
      this.budget--;
      this.indices[loop.depth] = first + trip * loop.step;
      return this.count(loop.body, into, weight);
    };
    const { degree, kinked } = shapeOf(loop);
    if (degree === 0) return void countTrip(0, totals, times * trips);

    for (let done = 0, pieces = 0; done < trips; pieces++) {
      this.indices[loop.depth] = first + done * loop.step;
      const stretch = new Stretch(this.indices, loop.depth, loop.step, trips - done);
      for (const part of pieces < MOST_PIECES ? kinked : []) {
        if (part.kind === "guard") stretch.holds(part.condition);
        else stretch.holds(subtract(part.last, part.first));
      }
      if (loop.shape === "bent" && pieces < MOST_PIECES) countTrip(done, totals, times * stretch.length);
      else this.sum(countTrip, degree, { start: done, gap: 1, terms: stretch.length }, totals, times);
      done += stretch.length;
    }
  }

  private sum(term: Term, degree: number, range: Range, totals: Float64Array, times: number): void {
    const { start, gap, terms } = range;
    if (this.budget <= 0 && terms > 4) return this.sample(term, range, totals, times);
    if (terms <= DIRECT_TERMS) {
      for (let at = 0; at < terms; at++) term(start + at * gap, totals, times);
      return;
    }
    if (this.sumPolynomial(term, degree, range, totals, times)) return;
    const period = gap === 1 ? [2, 3, 4, 8].find((each) => this.isPeriodic(term, degree, range, each)) : 0;
    const half = Math.floor(terms / 2);
    const pieces = period
      ? Array.from({ length: period }, (_, phase) => every(range, period, phase))
      : [
          { start, gap, terms: half },
          { start: start + half * gap, gap, terms: terms - half },
        ];
    for (const piece of pieces) this.sum(term, degree, piece, totals, times);
  }

  private isPeriodic(term: Term, degree: number, range: Range, period: number): boolean {
    if (range.terms < DIRECT_TERMS * period || this.budget < BUDGET / 2) return false;
    const scratch = new Float64Array(this.sites);
    return this.sumPolynomial(term, degree, every(range, period, 0), scratch, 1);
  }

  /** Adds nothing, and says so, unless the terms follow one polynomial. */
  private sumPolynomial(
    term: Term,
    degree: number,
    range: Range,
    totals: Float64Array,
    times: number,
  ): boolean {
    const { start, gap, terms } = range;
    const differences = Array.from({ length: degree + 1 }, (_, at) => term(start + at * gap));
    for (let order = 1; order <= degree; order++) {
      for (let at = degree; at >= order; at--) {
        differences[at].forEach((value, site) => (differences[at][site] = value - differences[at - 1][site]));
      }
    }
    const combined = (site: number, n: number, shift: number): number =>
      differences.reduce((sum, row, order) => sum + row[site] * binomial(n, order + shift), 0);
    const middle = Math.floor(terms * GOLDEN_RATIO);
    for (const at of [terms - 1, middle, middle + 1]) {
      const agrees = (value: number, site: number): boolean =>
        Math.abs(value - combined(site, at, 0)) <= 1e-12 * value;
      if (!term(start + at * gap).every(agrees)) return false;
    }
    totals.forEach((_, site) => (totals[site] += times * combined(site, terms, 1)));
    return true;
  }

  private sample(term: Term, { start, gap, terms }: Range, totals: Float64Array, times: number): void {
    const points = Math.min(terms, this.budget > -BUDGET ? 16 : this.budget > -4 * BUDGET ? 4 : 1);
    for (let point = 0; point < points; point++) {
      const jitter = (-this.budget * GOLDEN_RATIO) % 1;
      const at = Math.floor(((point + jitter) * terms) / points);
      term(start + at * gap, totals, (times * terms) / points);
    }
  }
}

/** Counts one trip, into `totals` if they are given. */
type Term = (trip: number, totals?: Float64Array, times?: number) => Float64Array;

interface Range {
  readonly start: number;
  readonly gap: number;
  readonly terms: number;
}

function every({ start, gap, terms }: Range, period: number, phase: number): Range {
  return { start: start + phase * gap, gap: gap * period, terms: Math.ceil((terms - phase) / period) };
}
