import { evaluate } from "../bind/formula";
import type { Engine } from "../cache/engine";
import { linesOf } from "../cache/machine";
import type { Block } from "../cache/simulator";
import { tripsOf } from "../trace/bounds";
import type { PlannedLoop } from "../trace/plan";
import { EFFORT } from "./effort";
import { Footprints, type BlockSink } from "./footprint";
import { sameLink, type Link, type Track } from "./track";

/** A point in a kernel's execution. */
export interface Position {
  /** The loops and guards that it lies in; `indices` has each loop's index. */
  readonly links: readonly Link[];
  readonly indices: Float64Array;
  /** How many tracks come before it in the source. */
  readonly tracksBefore: number;
}

/** Sets that are still not full after this many cache-fulls lie out of the accesses' reach. */
const MOST_CACHE_FULLS = 3;
const FINEST_SHARE = 1 / 400;
const FIRST_LEVEL_GROWTH = 1.25;
const NEAR_GROWTH = 2;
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

  visit(block: Block): void {
    this.effort += EFFORT.recalledLine * this.engine.recall(this.level, block);
    this.share = this.engine.recalledShare(this.level);
    this.idle();
  }

  idle(): void {
    this.effort += EFFORT.block;
    this.isDone = this.share >= this.enough || this.effort > this.budget;
  }

  /**
   * How many lines may be recalled out of order next. Order matters most in the near past, where a few
   * crowded sets fill up, and where the whole cache is about to be full.
   */
  private nextGrain(): number {
    this.nearGrain *= this.level === 0 ? FIRST_LEVEL_GROWTH : NEAR_GROWTH;
    return Math.min(this.nearGrain, this.lines * Math.max(Math.abs(1 - this.share) / 6, FINEST_SHARE));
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

  private walkLoop(tracks: readonly Track[], link: number, trips: number): void {
    this.idle();
    if (trips === 0 || tracks.length === 0) return;
    const { footprints } = this;
    const loop = tracks[0].links[link] as PlannedLoop;
    const visitors = tracks.map((track) => {
      const motion = track.motions[link];
      const [newest, oldest] = [trips - 1, 0].map((trip) => {
        footprints.enter(loop, trip);
        return footprints.spread(track, motion.innerLoops);
      });
      const isMoving = motion.kind === "moving";
      const lines = Math.max(newest.lines, oldest.lines);
      return { track, isMoving, lines, pace: isMoving ? footprints.pace(motion, newest) : 1, due: trips - 1 };
    });
    const linesPerTrip = visitors.reduce(
      (sum, each) => sum + (each.isMoving ? each.lines / each.pace : 0),
      0,
    );

    for (
      let trip = trips - 1;
      trip >= 0 && !this.isDone;
      trip = Math.max(...visitors.map(({ due }) => due))
    ) {
      const due = visitors.filter((visitor) => visitor.due === trip);
      const grain = this.nextGrain();
      const isLarge = loop.shape === "outer" && due.reduce((sum, { lines }) => sum + lines, 0) > grain;
      footprints.enter(loop, trip);
      if (isLarge)
        this.walkBody(
          due.map(({ track }) => track),
          link + 1,
        );
      const oldest = Math.max(trip - Math.max(Math.floor(grain / linesPerTrip), 1) + 1, 0);
      for (const visitor of isLarge ? due : due.reverse()) {
        const { track, isMoving, pace } = visitor;
        const from = isMoving && !isLarge ? oldest : trip;
        if (!isLarge) footprints.visitTrips(track, link, [from, trip]);
        visitor.due = footprints.nextVisit(track, link, from, [0, trips - 1], isLarge ? pace : 1);
      }
    }
  }
}
