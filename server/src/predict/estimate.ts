import { column, MISSES, RETIRED_LINES, rowLength, USED_BYTES } from "../cache/counts";
import { engineFor, type Engine } from "../cache/engine";
import type { CacheLevel } from "../cache/machine";
import { sampleFor } from "../cache/set-sample";
import { AccessCounter } from "../trace/count";
import type { Plan, PlannedNest, Site } from "../trace/plan";
import { Census, holdsEverything, type FirstTouches } from "./census";
import {
  evictorsOf,
  figuresOf,
  rowOf,
  type LevelFigures,
  type NestPrediction,
  type Requests,
} from "./prediction";
import { columnSum, type Bench } from "./probe";
import type { Grain } from "./rewind";
import { survey, type Precision, type Survey } from "./survey";
import { tracksOf, type Tracks } from "./track";

/** What a rebuilt cache may differ from the true one by, as a share of the misses; no spread shows it. */
const REBUILD_ERROR = 0.005;
/** With fewer of a site's lines evicted in the windows, their use is not typical. */
const LEAST_RETIRED_SHARE = 0.25;

const sum = (values: Iterable<number>): number => [...values].reduce((a, b) => a + b, 0);

function summed(arrays: readonly ArrayLike<number>[], length: number): Float64Array {
  const totals = new Float64Array(length);
  for (const each of arrays) for (let at = 0; at < length; at++) totals[at] += each[at];
  return totals;
}

/** The bytes of each line that a site uses in the end, if its lines stay that long. */
function eventualBytes({ node, loops }: Site, lineBytes: number): number {
  const strides = loops.map((loop) => Math.abs((node.offset.coefficients[loop.depth] ?? 0) * loop.step));
  const smallest = Math.min(lineBytes, ...strides.filter((stride) => stride > 0));
  return lineBytes * Math.min(node.reference.type.bytes / smallest, 1);
}

function usedBytesOf(row: Float64Array, residentBytes: number, site: Site, lineBytes: number): number {
  const misses = row[column(0, MISSES)];
  if (row[RETIRED_LINES] > LEAST_RETIRED_SHARE * misses)
    return (misses * row[USED_BYTES]) / row[RETIRED_LINES];
  return Math.max(row[USED_BYTES] + residentBytes, misses * eventualBytes(site, lineBytes));
}

/** Shares each region's first touches among its sites, in proportion to the given weights. */
function shareOut(
  { lines }: FirstTouches,
  sites: readonly Site[],
  ...weightings: ArrayLike<number>[]
): number[] {
  const shares = sites.map(() => 0);
  for (const [region, count] of lines) {
    const members = [...sites.keys()].filter((at) => sites[at].node.region === region);
    const weights = weightings.find((each) => members.some((at) => each[at] > 0));
    const total = weights ? sum(members.map((at) => weights[at])) : 0;
    for (const at of members) shares[at] = weights ? (count * weights[at]) / total : 0;
  }
  return shares;
}

/** Estimates a plan's nests, each in bounded work whatever its trip counts. */
export class Estimator {
  private readonly engine: Engine;
  private readonly tracks: Tracks;
  /** For each nest so far, by level. */
  private readonly firstTouches: FirstTouches[][] = [];
  private readonly censuses: Census[];

  constructor(
    private readonly plan: Plan,
    private readonly levels: readonly CacheLevel[],
    private readonly precision: Precision,
    private readonly grain: Grain,
    private readonly requests: Requests,
  ) {
    const engine = (this.engine = engineFor(levels, sampleFor(levels)));
    engine.start(plan.sites.length, requests.checkpoint);
    const body = plan.nests.flatMap((nest) => nest.body);
    this.tracks = tracksOf(body, Math.min(...levels.map((level) => level.lineBytes)));
    // Unless a level holds all the data, first touches only divide the misses by cause.
    const decides = levels.some((level) => holdsEverything(plan, plan.nests[0], level));
    const censusBudget = precision[0].budget / (decides ? 1 : 5);
    const byLineSize = new Map(
      levels.map(({ lineBytes }, level) => [lineBytes, new Census(engine, level, plan, censusBudget)]),
    );
    this.censuses = levels.map(({ lineBytes }) => byLineSize.get(lineBytes) as Census);
  }

  private firstTouchesOf(position: number): FirstTouches[] {
    while (this.firstTouches.length <= position) {
      const nest = this.plan.nests[this.firstTouches.length];
      const taken = new Map(
        [...new Set(this.censuses)].map((census) => [census, census.take(nest, this.tracks.all)]),
      );
      this.firstTouches.push(this.censuses.map((census) => taken.get(census) as FirstTouches));
    }
    return this.firstTouches[position];
  }

  estimate(position: number): NestPrediction {
    const { plan, levels, engine, tracks, precision } = this;
    const nest = plan.nests[position];
    const firstTouches = this.firstTouchesOf(position);
    const isCounted = (level: CacheLevel, at: number): boolean =>
      firstTouches[at].error < 1 && holdsEverything(plan, nest, level);
    const counted = levels.map(isCounted);
    const footprintLines = firstTouches.map(({ total, error }) => (error < 1 ? total : Infinity));
    // The first level is always simulated, since it tells which reference takes a line's miss.
    const bench = {
      engine,
      tracks,
      footprintLines,
      grain: this.grain,
      sites: nest.sites,
      depth: Math.max(counted.lastIndexOf(false) + 1, 1),
    };
    return this.predictionOf(
      nest,
      survey(nest.body, plan.depth, bench, precision),
      bench,
      firstTouches,
      counted,
    );
  }

  private predictionOf(
    nest: PlannedNest,
    { tallies, unprobed }: Survey,
    { depth }: Bench,
    firstTouches: FirstTouches[],
    counted: boolean[],
  ): NestPrediction {
    const { plan, levels } = this;
    const { first, count } = nest.sites;
    const sites = plan.sites.slice(first, first + count);
    const accesses = new AccessCounter(new Float64Array(plan.depth), first, count).count(nest.body);
    const rows = summed(
      tallies.map((each) => each.rows),
      count * rowLength(levels.length),
    );
    const residentBytes = summed(
      tallies.map((each) => each.residentBytes),
      count,
    );
    const siteSquares = summed(
      tallies.map((each) => each.siteSquares()),
      count * depth,
    );
    const siteRows = sites.map((_, site) => rowOf(rows, site, levels.length));

    const byLevel = levels.map((_, level) => {
      const measured = siteRows.map((row) => row[column(Math.min(level, depth - 1), MISSES)]);
      const compulsory = shareOut(firstTouches[level], sites, measured, accesses);
      const { error } = firstTouches[level];
      if (counted[level]) {
        const figures = compulsory.map((misses) => ({
          misses,
          margin: error * misses,
          compulsory: misses,
          conflict: 0,
          writeBacks: 0,
        }));
        return { figures, margin: error * sum(compulsory) };
      }
      const total = columnSum(rows, column(level, MISSES), levels.length);
      const unseen = REBUILD_ERROR * total + unprobed + sum(tallies.map((each) => each.doubts[level]));
      const figures = siteRows.map((row, site): LevelFigures => {
        const own = figuresOf(row, level);
        const misses = Math.max(own.misses, error < 1 ? compulsory[site] : 0);
        const spread = Math.sqrt(siteSquares[site * depth + level]);
        const margin = spread + (total > 0 ? (unseen * own.misses) / total : 0) + misses - own.misses;
        return { ...own, misses, margin, compulsory: Math.min(compulsory[site], misses - own.conflict) };
      });
      const raised = sum(figures.map((each) => each.misses)) - total;
      return {
        figures,
        margin: Math.sqrt(sum(tallies.map((each) => each.squares[level]))) + unseen + raised,
      };
    });

    const predictions = siteRows.map((row, site) => {
      const { misses } = byLevel[0].figures[site];
      const measured = row[column(0, MISSES)];
      const { lineBytes } = levels[0];
      const perLine =
        measured > 0
          ? usedBytesOf(row, residentBytes[site], sites[site], lineBytes) / measured
          : eventualBytes(sites[site], lineBytes);
      return {
        accesses: accesses[site],
        usedBytes: perLine * misses,
        levels: byLevel.map(({ figures }) => figures[site]),
        evictors: evictorsOf(this.engine, site, row, nest.sites, this.requests),
      };
    });
    return { method: "estimated", sites: predictions, margins: byLevel.map(({ margin }) => margin) };
  }
}
