import { evaluate } from "../bind/formula";
import type { Engine } from "../cache/engine";
import { linesOf } from "../cache/machine";
import type { Block } from "../cache/simulator";
import { tripsOf } from "../trace/bounds";
import type { PlannedLoop } from "../trace/plan";
import { EFFORT } from "./effort";
import { Footprints, type BlockSink } from "./footprint";
import { sameLink, type Link, type Track, type Trips } from "./track";

/** A point in a kernel's execution. */
export interface Position {
  /** The loops and guards that it lies in; `indices` has each loop's index. */
  readonly links: readonly Link[];
  readonly indices: Float64Array;
  /** How many tracks come before it in the source. */
  readonly tracksBefore: number;
}

/** How closely a rebuild keeps to the true order of the lines. */
export interface Grain {
  /** Each chunk of the near past is so many times the one after it. */
  readonly firstLevelGrowth: number;
  readonly growth: number;
  /** A chunk is at most this share of the room left in the level, but need not be below `finestShare` of it all. */
  readonly approach: number;
  readonly finestShare: number;
}

export const FINE: Grain = { firstLevelGrowth: 1.25, growth: 2, approach: 1 / 6, finestShare: 1 / 400 };
export const COARSE: Grain = { firstLevelGrowth: 2, growth: 4, approach: 1 / 2, finestShare: 1 / 24 };

/** A track on its way back through one loop. */
interface Visitor {
  readonly track: Track;
  readonly isMoving: boolean;
  /** At most how many it touches in one trip. */
  readonly lines: number;
  readonly pace: number;
  readonly block: Block | undefined;
  /** The next trip at which it can reach new lines; -1 if there is none. */
  due: number;
}

/** Sets that are still not full after this many cache-fulls lie out of the accesses' reach. */
const MOST_CACHE_FULLS = 3;
const DRIFT_VISITS = 4;
const LEAST_BUDGET = 3_000_000;
const BUDGET_PER_LINE = 250;

/**
 * Rebuilds a level's contents at a position by walking the past backwards: under LRU, a set holds the most
 * recent distinct lines. It costs about the smaller of the past's footprint and the cache, however long the past.
 */
export class Rewinder implements BlockSink {
  isDone = false;
  effort = 0;
  private share = 0;
  private nearGrain = 1;
  private readonly lines: number;
  private readonly budget: number;
  /** The share of the level's size after which nothing older matters. */
  private readonly enough: number;
  private readonly indices: Float64Array;
  private readonly footprints: Footprints;

  /** `footprintLines` is at least the number of lines that the past can hold. */
  constructor(
    private readonly engine: Engine,
    private readonly level: number,
    private readonly position: Position,
    footprintLines: number,
    private readonly grain: Grain,
  ) {
    const { sample, levels } = engine;
    this.lines = linesOf(levels[level]);
    const isSampled = sample && level >= sample.firstLevel;
    this.budget = LEAST_BUDGET + (BUDGET_PER_LINE * this.lines) / (isSampled ? 8 : 1);
    this.enough = Math.min(MOST_CACHE_FULLS, isSampled ? Infinity : footprintLines / this.lines);
    this.indices = position.indices.slice();
    this.footprints = new Footprints(this, this.indices, levels[level].lineBytes, DRIFT_VISITS);
  }

  /** Returns whether the contents are complete. They are not when the walk ran out of budget. */
  rebuild(tracks: readonly Track[]): boolean {
    const { links, tracksBefore } = this.position;
    let [start, end] = [tracksBefore, tracksBefore];
    const isInside = (at: number, link: number): boolean =>
      link < 0 ? at >= 0 && at < tracks.length : sameLink(tracks[at]?.links[link], links[link]);
    for (let link = links.length - 1; link >= -1 && !this.isDone; link--) {
      const siblingsEnd = start;
      while (isInside(start - 1, link)) start--;
      while (isInside(end, link)) end++;
      const loop = links[link];
      const tripsDone =
        loop?.kind === "loop"
          ? (this.indices[loop.depth] - evaluate(loop.first, this.indices)) / loop.step
          : 0;
      this.walkBody(tracks.slice(start, siblingsEnd), link + 1);
      this.walkLoop(tracks.slice(start, end), link, tripsDone);
    }
    return this.effort <= this.budget;
  }

  visit(block: Block, from?: number, to?: number): void {
    this.effort += EFFORT.recalledLine * this.engine.recall(this.level, block, from, to);
    this.share = this.engine.recalledShare(this.level);
    this.idle();
  }

  idle(steps = 1): void {
    this.effort += steps * EFFORT.block;
    this.isDone = this.share >= this.enough || this.effort > this.budget;
  }

  /**
   * How many lines may be recalled out of order next. Order matters most in the near past, where a few
   * crowded sets fill up, and where the whole cache is about to be full.
   */
  private nextGrain(): number {
    const { firstLevelGrowth, growth, approach, finestShare } = this.grain;
    this.nearGrain *= this.level === 0 ? firstLevelGrowth : growth;
    return Math.min(this.nearGrain, this.lines * Math.max(Math.abs(1 - this.share) * approach, finestShare));
  }

  /** One pass, backwards, over tracks that share their links up to `link`. */
  private walkBody(tracks: readonly Track[], link: number): void {
    for (let end = tracks.length; end > 0 && !this.isDone;) {
      const next = tracks[end - 1].links.at(link);
      let start = end - 1;
      while (next && start > 0 && sameLink(tracks[start - 1].links[link], next)) start--;
      const group = tracks.slice(start, end);
      if (!next) this.footprints.visit(group[0], link);
      else if (next.kind === "loop") this.walkLoop(group, link, tripsOf(next, this.indices));
      else if (this.footprints.isOpen(next)) this.walkBody(group, link + 1);
      end = start;
    }
  }

  private visitorOf(track: Track, link: number, trips: number): Visitor {
    const { footprints } = this;
    const loop = track.links[link] as PlannedLoop;
    const motion = track.motions[link];
    footprints.enter(loop, 0);
    const oldest = motion.bounds.length > 0 ? footprints.spread(track, motion.innerLoops).lines : 0;
    footprints.enter(loop, trips - 1);
    const newest = footprints.spread(track, motion.innerLoops);
    const isMoving = motion.kind === "moving";
    return {
      track,
      isMoving,
      lines: Math.max(newest.lines, oldest),
      pace: isMoving ? footprints.pace(motion, newest) : 1,
      block: footprints.wholeBlock(track, link, trips),
      due: trips - 1,
    };
  }

  /** Goes back through a loop: into the body of a trip that is too large to recall at once, else by chunks. */
  private walkLoop(tracks: readonly Track[], link: number, trips: number): void {
    this.idle();
    if (trips === 0 || tracks.length === 0 || this.isDone) return;
    const { footprints } = this;
    const loop = tracks[0].links[link] as PlannedLoop;
    const visitors = tracks.map((track) => this.visitorOf(track, link, trips));
    const linesPerTrip = visitors.reduce(
      (sum, each) => sum + (each.isMoving ? each.lines / each.pace : 0),
      0,
    );
    const allTrips: Trips = [0, trips - 1];

    for (let trip = trips - 1; trip >= 0 && !this.isDone;) {
      const grain = this.nextGrain();
      let dueLines = 0;
      for (let at = 0; at < visitors.length; at++)
        if (visitors[at].due === trip) dueLines += visitors[at].lines;
      const isLarge = loop.shape === "outer" && dueLines > grain;
      if (isLarge) {
        footprints.enter(loop, trip);
        this.walkBody(
          tracks.filter((_, at) => visitors[at].due === trip),
          link + 1,
        );
      }
      const oldest = Math.max(trip - Math.max(Math.floor(grain / linesPerTrip), 1) + 1, 0);
      let next = -1;
      for (let at = visitors.length - 1; at >= 0; at--) {
        const visitor = visitors[at];
        if (visitor.due === trip) {
          const from = visitor.isMoving && !isLarge ? oldest : trip;
          if (!isLarge && visitor.block) this.visit(visitor.block, from, trip);
          else if (!isLarge) footprints.visitTrips(visitor.track, link, [from, trip]);
          visitor.due = footprints.nextVisit(visitor.track, link, from, allTrips, isLarge ? visitor.pace : 1);
        }
        next = Math.max(next, visitor.due);
      }
      trip = next;
    }
  }
}
