import { evaluate } from "../bind/formula";
import { tripsOf } from "../trace/bounds";
import type { Stratum, Way } from "./strata";

/** A stretch of a stratum's execution that is simulated in full. */
export interface Window {
  /** Of the stratum's loops; the last is at the window's first trip. */
  readonly indices: Float64Array;
  /** Trips of the last loop. */
  readonly trips: number;
  /** How many windows like it the stratum has: the inverse of the chance of drawing it. */
  readonly weight: number;
  /** Orders windows so that neighbours are expected to behave alike. */
  readonly phase: number;
  readonly place: number;
}

const BASES = [2, 3, 5, 7, 11, 13];
const FEWEST_GAPS = 24;
const MOST_TRIES = 200;

/** The van der Corput sequence: each new point falls in one of the widest gaps. */
function radicalInverse(count: number, base: number): number {
  let value = 0;
  for (let unit = 1 / base; count > 0; count = Math.floor(count / base), unit /= base)
    value += unit * (count % base);
  return value;
}

/** A fixed number from 0 to 1 that looks random. */
function jitter(seed: number): number {
  const mixed = Math.imul(seed + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** Draws a stratum's windows from a Halton sequence, so that any number of them covers it evenly. */
export class WindowSequence {
  /** Windows should come in multiples of this, to cover each position in a line. */
  readonly period: number;
  readonly isUneven: boolean;
  private drawn = 0;
  private readonly bases: Map<Way, number>;

  constructor(
    private readonly stratum: Stratum,
    private readonly depth: number,
    private readonly seed: number,
  ) {
    const { ways } = stratum;
    this.period = Math.max(1, ...ways.map((way) => way.period));
    this.isUneven = ways.some((way) => way.isUneven);
    // The smallest bases spread best, so they go to the loops that matter most. Base 2 is the periods'.
    const rank = ({ isUneven, link }: Way): number =>
      isUneven ? 0 : link.kind === "loop" && !link.repeats ? 1 : 2;
    const bases = BASES.slice(this.period > 1 ? 1 : 0);
    this.bases = new Map(
      ways.toSorted((a, b) => rank(a) - rank(b)).map((way, at) => [way, bases[at % bases.length]]),
    );
  }

  /** Nothing, if the stratum's loops and guards are empty wherever it looks. */
  next(): Window | undefined {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const window = this.windowAt(this.drawn++);
      if (window) return window;
    }
    return undefined;
  }

  private windowAt(draw: number): Window | undefined {
    const indices = new Float64Array(this.depth);
    let [weight, trips, place, periodic] = [1, 1, 0, 0];
    for (const [at, way] of this.stratum.ways.entries()) {
      const { link, range, window } = way;
      if (link.kind === "arm" && (evaluate(link.guard.condition, indices) !== 0) !== link.holds)
        return undefined;
      if (!range) continue;
      const available = tripsOf(range, indices);
      const period = available >= 4 * way.period ? way.period : 1;
      const blocks = Math.ceil(available / (window * period));
      const base = this.bases.get(way) ?? 2;
      // Evenly spaced trips would fall in step with power-of-two sizes, so each point is nudged within its gap.
      const nudge = jitter(4096 * at + draw) / Math.max(draw + 1, FEWEST_GAPS);
      const point = (radicalInverse(draw, base) + jitter(64 * this.seed + at) + nudge) % 1;
      if (base === (this.period > 1 ? 3 : 2)) place = point;
      // Each further periodic loop slips a little against the first, so that all pairs of phases come up.
      const slip = period > 1 ? periodic++ * (3 + Math.floor(draw / this.period)) : 0;
      const phase = (Math.floor(radicalInverse(draw % period, 2) * period) + slip) % period;
      const trip = (Math.floor(point * blocks) * period + phase) * window;
      if (trip >= available) return undefined;
      indices[range.depth] = evaluate(range.first, indices) + trip * range.step;
      trips = Math.min(window, available - trip);
      weight *= blocks * period;
    }
    return { indices, trips, weight, phase: draw % this.period, place };
  }
}
