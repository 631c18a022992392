import { evaluate } from "../bind/formula";
import { MAX_RUN_ACCESSES, MAX_RUN_REFERENCES, type RunSink } from "../cache/simulator";
import { tripsOf } from "./bounds";
import type { Part, PlannedAccess, PlannedLoop } from "./plan";
import { Stretch } from "./stretch";

/** Finding how long a term stays linear costs about this many plain steps. */
const STEPS_PER_TERM = 6;

/** Turns parts of a plan into runs. */
export class RunEmitter {
  /** Runs, references and loop iterations handled: what the walk itself has cost. */
  steps = 0;
  private readonly active: PlannedAccess[] = [];
  private readonly strides: number[] = [];

  /** `indices` holds the indices of the enclosing loops; the deeper ones are overwritten. */
  constructor(
    private readonly sink: RunSink,
    private readonly indices: Float64Array,
  ) {}

  emit(parts: readonly Part[]): void {
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at];
      if (part.kind === "loop") this.emitTrips(part, 0, tripsOf(part, this.indices));
      else if (part.kind === "guard") {
        this.emit(evaluate(part.condition, this.indices) ? part.then : part.otherwise);
      } else {
        let count = 1;
        while (count < MAX_RUN_REFERENCES && parts[at + count]?.kind === "access") count++;
        this.beginRun(1, count);
        for (let next = at; next < at + count; next++) this.addReference(parts[next] as PlannedAccess, 0);
        at += count - 1;
      }
    }
  }

  /** Trips `from` up to `to` of a loop, counted from 0. */
  emitTrips(loop: PlannedLoop, from: number, to: number): void {
    if (from >= to) return;
    const { indices } = this;
    const { depth, step, body } = loop;
    const first = evaluate(loop.first, indices);
    if (loop.repeats && (loop.shape !== "straight" || to - from > 1000)) {
      indices[depth] = first;
      return this.sink.repeat(to - from, () => this.emit(body));
    }
    const longestRun = Math.floor(MAX_RUN_ACCESSES / body.length) + 1;
    for (let trip = from; trip < to;) {
      indices[depth] = first + trip * step;
      const most = Math.min(to - trip, longestRun);
      if (loop.shape === "straight") trip += this.emitStraight(loop, most);
      else if (loop.shape === "bent") trip += this.emitBent(loop, most);
      else trip += this.emitOuter(loop);
    }
  }

  private emitStraight({ body, depth, step }: PlannedLoop, trips: number): number {
    this.beginRun(trips, body.length);
    for (let at = 0; at < body.length; at++) {
      const access = body[at] as PlannedAccess;
      const { coefficients } = access.address;
      this.addReference(access, depth < coefficients.length ? coefficients[depth] * step : 0);
    }
    return trips;
  }

  private emitBent({ body, depth, step, terms }: PlannedLoop, most: number): number {
    const stretch = new Stretch(this.indices, depth, step, most);
    const count = this.collect(body, stretch, 0);
    this.steps += STEPS_PER_TERM * terms;
    this.beginRun(stretch.length, count);
    for (let at = 0; at < count; at++) this.addReference(this.active[at], this.strides[at]);
    return stretch.length;
  }

  private collect(parts: readonly Part[], stretch: Stretch, count: number): number {
    for (const part of parts) {
      if (part.kind === "guard") {
        count = this.collect(stretch.holds(part.condition) ? part.then : part.otherwise, stretch, count);
      } else if (part.kind === "access") {
        this.active[count] = part;
        this.strides[count++] = stretch.slopeOf(part.address);
      }
    }
    return count;
  }

  private emitOuter({ body }: PlannedLoop): number {
    // An empty run now and then lets the sink check in, even where the inner loops never run.
    if (++this.steps % 4096 === 0) this.sink.beginRun(0, 0);
    this.emit(body);
    return 1;
  }

  private beginRun(trips: number, references: number): void {
    this.steps += 1 + references;
    this.sink.beginRun(trips, references);
  }

  private addReference({ site, address, bytes, write }: PlannedAccess, stride: number): void {
    this.sink.addReference(site, evaluate(address, this.indices), stride, bytes, write);
  }
}
