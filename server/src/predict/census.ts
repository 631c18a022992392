import type { Region } from "../bind/kernel";
import type { Engine } from "../cache/engine";
import { setsOf, type CacheLevel } from "../cache/machine";
import type { Block } from "../cache/simulator";
import type { Plan, PlannedNest } from "../trace/plan";
import { EFFORT } from "./effort";
import { Footprints, type BlockSink } from "./footprint";
import type { Track } from "./track";

/** The lines that a nest is the first to touch. */
export interface FirstTouches {
  readonly lines: ReadonlyMap<Region, number>;
  /** How far the counts may be off, as a share; infinite where the lines were not listed but only bounded. */
  readonly error: number;
  /** All lines so far, those of earlier nests included. */
  readonly total: number;
}

/** Past this, or its budget, a footprint is bounded rather than listed. */
const MOST_LINES = 3_000_000;

const DRIFT_VISITS = 16;
/** Skipping along a loop whose inner bounds change can miss the lines at their edge. */
const EDGE_ERROR = 0.01;

function reachedLines(plan: Plan, region: Region, lineBytes: number): { first: number; count: number } {
  const { base, reach } = plan.regions.get(region) ?? { base: 0, reach: [0, -1] };
  const first = Math.floor((base + reach[0]) / lineBytes);
  return { first, count: Math.max(Math.floor((base + reach[1]) / lineBytes) - first + 1, 0) };
}

/** Whether no set of a level can overflow by the end of a nest, so that it misses only on first touches. */
export function holdsEverything(plan: Plan, upTo: PlannedNest, level: CacheLevel): boolean {
  const regions = new Set(
    plan.sites.slice(0, upTo.sites.first + upTo.sites.count).map((site) => site.node.region),
  );
  const sets = setsOf(level);
  const ranges = [...regions].map((region) => reachedLines(plan, region, level.lineBytes));
  const load = (line: number): number =>
    ranges.reduce(
      (sum, { first, count }) => sum + Math.ceil((count - ((((line - first) % sets) + sets) % sets)) / sets),
      0,
    );
  // The fullest set is one in which some range starts.
  return ranges.every(({ first }) => load(first) <= level.ways);
}

/** Counts first touches nest by nest, at the line size of one level. */
export class Census implements BlockSink {
  private effort = 0;
  private added = 0;
  private isListing = true;
  private readonly totals = new Map<Region, number>();
  private readonly footprints: Footprints;
  private readonly lineBytes: number;

  constructor(
    private readonly engine: Engine,
    private readonly level: number,
    private readonly plan: Plan,
    private readonly budget: number,
  ) {
    this.lineBytes = engine.levels[level].lineBytes;
    this.footprints = new Footprints(this, new Float64Array(plan.depth), this.lineBytes, DRIFT_VISITS);
  }

  get isDone(): boolean {
    return this.effort > this.budget;
  }

  visit(block: Block, from?: number, to?: number): void {
    const { steps, added } = this.engine.census(this.level, block, from, to);
    this.effort += EFFORT.block + EFFORT.recalledLine * steps;
    this.added += added;
  }

  idle(steps = 1): void {
    this.effort += steps * EFFORT.block;
  }

  /** Nests must be taken in order. */
  take({ sites }: PlannedNest, allTracks: readonly Track[]): FirstTouches {
    const tracks = allTracks.filter(
      ({ access }) => access.site >= sites.first && access.site < sites.first + sites.count,
    );
    const bounded = this.bound(tracks);
    const expected = [...this.totals.values(), ...bounded.values()].reduce((a, b) => a + b, 0);
    const listed = this.isListing && expected <= MOST_LINES ? this.list(tracks) : undefined;
    this.isListing = listed !== undefined;
    const lines = listed ?? bounded;
    for (const [region, count] of lines) this.totals.set(region, count + (this.totals.get(region) ?? 0));
    const hasEdges = tracks.some(({ motions }) =>
      motions.some((each) => each.isGuarded || each.bounds.length > 0),
    );
    const total = [...this.totals.values()].reduce((a, b) => a + b, 0);
    return { lines, total, error: !listed ? Infinity : hasEdges ? EDGE_ERROR : 0 };
  }

  private regionOf({ access }: Track): Region {
    return this.plan.sites[access.site].node.region;
  }

  private list(tracks: readonly Track[]): Map<Region, number> | undefined {
    const lines = new Map<Region, number>();
    this.effort = 0;
    for (const track of tracks) {
      this.added = lines.get(this.regionOf(track)) ?? 0;
      this.footprints.visit(track, 0);
      lines.set(this.regionOf(track), this.added);
    }
    return this.isDone ? undefined : lines;
  }

  private bound(tracks: readonly Track[]): Map<Region, number> {
    const lines = new Map<Region, number>();
    for (const track of tracks) {
      const region = this.regionOf(track);
      const own = this.footprints.spread(
        track,
        track.links.filter((link) => link.kind === "loop"),
      ).lines;
      const untouched =
        reachedLines(this.plan, region, this.lineBytes).count - (this.totals.get(region) ?? 0);
      lines.set(region, Math.min(own + (lines.get(region) ?? 0), Math.max(untouched, 0)));
    }
    return lines;
  }
}
