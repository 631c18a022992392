import { dependsOn, evaluate, isAffineIn } from "../bind/formula";
import type { Block } from "../cache/simulator";
import { enterMiddle, tripsOf } from "../trace/bounds";
import type { PlannedAccess, PlannedLoop } from "../trace/plan";
import { Stretch } from "../trace/stretch";
import { latticeOf, POINT, type Axis } from "./lattice";
import type { Arm, Motion, Track, Trips } from "./track";

/** Roughly what a track covers in some loops. */
export interface Spread {
  readonly lines: number;
  /** The length of its contiguous pieces. */
  readonly pieceBytes: number;
}

export interface BlockSink {
  /** Whether more blocks are of no use. */
  readonly isDone: boolean;
  /** Rows `from` to `to` of a block; all of them unless given. */
  visit(block: Block, from?: number, to?: number): void;
  /** Accounts for steps that visit nothing. */
  idle(steps?: number): void;
}

/** Lists the lines that a track touches as a few blocks, visiting a loop only where it can reach new ones. */
export class Footprints {
  /** A drifting track is visited `driftVisits` times along a loop. */
  constructor(
    private readonly sink: BlockSink,
    private readonly indices: Float64Array,
    private readonly lineBytes: number,
    private readonly driftVisits: number,
  ) {}

  /** What a track covers in the given loops, each taken at the middle of those round it. */
  spread({ access }: Track, loops: readonly PlannedLoop[]): Spread {
    if (loops.length === 0)
      return { lines: Math.max(access.bytes / this.lineBytes, 1), pieceBytes: access.bytes };
    const dimensions = loops.map((loop) => {
      const trips = enterMiddle(loop, this.indices);
      const coefficient = isAffineIn(access.address, loop.depth)
        ? access.address.coefficients[loop.depth]
        : Infinity;
      return { trips: Math.max(trips, 1), stride: Math.abs((coefficient ?? 0) * loop.step) };
    });
    let [pieces, pieceBytes] = [1, access.bytes];
    for (const { trips, stride } of dimensions.sort((a, b) => a.stride - b.stride || 0)) {
      if (stride < pieceBytes + this.lineBytes) pieceBytes += stride * (trips - 1);
      else pieces *= trips;
    }
    return { lines: pieces * Math.max(pieceBytes / this.lineBytes, 1), pieceBytes };
  }

  /** How many iterations can pass between two visits of a moving track without missing a line. */
  pace({ strideBytes, bounds }: Motion, { pieceBytes }: Spread): number {
    const covered = bounds.length ? this.lineBytes : Math.max(this.lineBytes, pieceBytes / 2);
    return Math.max(Math.floor(covered / strideBytes), 1);
  }

  /** The next earlier trip at which to visit a track, after `trip` of those from `oldest` to `newest`. */
  nextVisit(track: Track, link: number, trip: number, trips: Trips, pace: number): number {
    const motion = track.motions[link];
    const oldest = trips[0];
    if (trip === oldest || motion.kind === "still") return -1;
    if (motion.kind === "moving") return Math.max(trip - pace, oldest);
    const loop = track.links[link] as PlannedLoop;
    if (!motion.isGuarded && this.boundsAt(loop, motion, trip) === this.boundsAt(loop, motion, oldest))
      return -1;
    const newest = trips[1];
    const isRecent = newest - trip < (motion.isGuarded ? 3 : 1);
    return Math.max(trip - (isRecent ? 1 : Math.ceil((newest - oldest) / this.driftVisits)), oldest);
  }

  private boundsAt(loop: PlannedLoop, { bounds }: Motion, trip: number): number {
    this.enter(loop, trip);
    return bounds.reduce((digest, bound) => digest * Math.E + evaluate(bound, this.indices), 0);
  }

  enter(loop: PlannedLoop, trip: number): void {
    this.indices[loop.depth] = evaluate(loop.first, this.indices) + trip * loop.step;
  }

  isOpen({ guard, holds }: Arm): boolean {
    return (evaluate(guard.condition, this.indices) !== 0) === holds;
  }

  /** All that a track touches from one of its links on. */
  visit(track: Track, from: number): void {
    const link = track.links.at(from);
    if (!link) return this.sink.visit(blockOf(track.access, evaluate(track.access.address, this.indices)));
    const trips = link.kind === "loop" ? tripsOf(link, this.indices) : 0;
    if (trips > 0) this.visitTrips(track, from, [0, trips - 1]);
    else if (link.kind === "arm" && this.isOpen(link)) this.visit(track, from + 1);
    else this.sink.idle();
  }

  /** All that a track touches in some trips of the loop at `link`, the newest first. */
  visitTrips(track: Track, link: number, trips: Trips): void {
    const loop = track.links[link] as PlannedLoop;
    const motion = track.motions[link];
    const [oldest, newest] = trips;
    const lattice = motion.innerLoops.length > 1 && latticeOf(track, link, trips, this.indices);
    if (lattice) return this.visitLattice(track, lattice.base, lattice.axes);
    if (this.isFlat(track, link)) {
      for (let trip = newest; trip >= oldest && !this.sink.isDone;) {
        const { length, block } = this.stretchBack(track, link, trip, trip - oldest + 1);
        if (block) this.sink.visit(block);
        this.sink.idle(Number(!block) + track.terms);
        trip -= length;
      }
      return;
    }
    this.enter(loop, newest);
    const pace = motion.kind === "moving" ? this.pace(motion, this.spread(track, motion.innerLoops)) : 1;
    for (
      let trip = newest;
      trip >= 0 && !this.sink.isDone;
      trip = this.nextVisit(track, link, trip, trips, pace)
    ) {
      this.enter(loop, trip);
      this.visit(track, link + 1);
    }
  }

  private visitLattice(track: Track, base: number, axes: readonly Axis[]): void {
    const [rows, columns] = axes;
    if (axes.length <= 2) return this.sink.visit(blockOf(track.access, base, rows, columns));
    for (let at = rows.count - 1; at >= 0 && !this.sink.isDone; at--)
      this.visitLattice(track, base + at * rows.stride, axes.slice(1));
  }

  /** Whether the loop at `link` and all inside it make rows of evenly spaced elements. */
  private isFlat({ access, links, motions }: Track, link: number): boolean {
    const { innerLoops, kind } = motions[link];
    if (innerLoops.length !== 1) return innerLoops.length === 0 && kind === "moving";
    const [{ depth }] = innerLoops;
    const isUnguarded = links.every(
      (each) => each.kind === "loop" || !dependsOn(each.guard.condition, depth),
    );
    return kind === "moving" && isUnguarded && isAffineIn(access.address, depth);
  }

  /** One block for all trips of the loop at `link`, if they make one: its rows are the trips. */
  wholeBlock(track: Track, link: number, trips: number): Block | undefined {
    if (!this.isFlat(track, link)) return undefined;
    const { length, block } = this.stretchBack(track, link, trips - 1, trips);
    return length === trips ? block : undefined;
  }

  /** As many trips back from `newest` as make one block, with that block unless a guard shuts it. */
  private stretchBack(
    track: Track,
    link: number,
    newest: number,
    most: number,
  ): { length: number; block?: Block } {
    const { indices } = this;
    const { access, links } = track;
    const loop = links[link] as PlannedLoop;
    const inner = track.motions[link].innerLoops.at(0);
    this.enter(loop, newest);
    const back = new Stretch(indices, loop.depth, -loop.step, most);
    for (let at = link + 1; at < links.length; at++) {
      const arm = links[at];
      if (arm.kind === "arm" && back.holds(arm.guard.condition) !== arm.holds) return { length: back.length };
    }
    const rowStride = -back.slopeOf(access.address);
    const firstSlope = inner ? -back.slopeOf(inner.first) / inner.step : 0;
    const lastSlope = inner ? -back.slopeOf(inner.last) / inner.step : 0;
    const length = Number.isInteger(firstSlope) && Number.isInteger(lastSlope) ? back.length : 1;

    this.enter(loop, newest - length + 1);
    if (inner) this.enter(inner, 0);
    const block = blockOf(access, evaluate(access.address, indices), { stride: rowStride, count: length });
    if (inner) {
      block.columnStride = (access.address.coefficients[inner.depth] ?? 0) * inner.step;
      block.last = Math.floor((evaluate(inner.last, indices) - indices[inner.depth]) / inner.step);
      block.firstSlope = firstSlope;
      block.lastSlope = lastSlope;
    }
    return { length, block };
  }
}

function blockOf({ bytes, write }: PlannedAccess, base: number, rows = POINT, columns = POINT): Block {
  // prettier-ignore
  return {
    base, bytes, write, rows: rows.count, rowStride: rows.stride, columnStride: columns.stride,
    first: 0, firstSlope: 0, last: columns.count - 1, lastSlope: 0,
  };
}
