import { evaluate } from "../bind/formula";
import { AccessBatch, READ, WRITE } from "../cache/accesses";
import type { RunSink } from "../cache/simulator";
import { tripsOf } from "./bounds";
import { type Part, partsIn, type Plan, type PlannedLoop } from "./plan";
import { RunEmitter } from "./runs";

/** A batch is handed over at this length, or after this many steps that may have made no access. */
const BATCH_ACCESSES = 2 ** 12;
const BATCH_STEPS = 2 ** 14;

/** Spells runs out as single accesses. */
class Speller implements RunSink {
  private trips = 0;
  private references = 0;
  private next = 0;

  constructor(private readonly batch: AccessBatch) {}

  beginRun(trips: number, references: number): void {
    this.trips = trips;
    this.references = references;
    this.next = this.batch.length;
    this.batch.length += trips * references;
  }

  addReference(site: number, address: number, stride: number, bytes: number, write: boolean): void {
    const { batch, references, trips } = this;
    for (let trip = 0, at = this.next++; trip < trips; trip++, at += references) {
      batch.addresses[at] = address + trip * stride;
      batch.bytes[at] = bytes;
      batch.kinds[at] = write ? WRITE : READ;
      batch.sites[at] = site;
    }
  }

  repeat(times: number, emit: () => void): void {
    for (let time = 0; time < times; time++) emit();
  }
}

/** The accesses of some parts of a plan, one by one and in order, all on core 0. */
export function* accessesOf({ depth }: Plan, parts: readonly Part[]): Generator<AccessBatch> {
  const batch = new AccessBatch(3 * BATCH_ACCESSES);
  const indices = new Float64Array(depth);
  const emitter = new RunEmitter(new Speller(batch), indices);
  const tripsAtOnce = new Map<PlannedLoop, number>();
  let steps = 0;

  const isDue = (): boolean => batch.length >= BATCH_ACCESSES || steps >= BATCH_STEPS;

  function* handOver(): Generator<AccessBatch> {
    yield batch;
    batch.length = steps = 0;
  }

  function* walk(body: readonly Part[]): Generator<AccessBatch> {
    for (const part of body) {
      if (part.kind === "guard") yield* walk(evaluate(part.condition, indices) ? part.then : part.otherwise);
      else if (part.kind === "loop") yield* walkLoop(part);
      else {
        batch.push(evaluate(part.address, indices), part.bytes, part.write ? WRITE : READ, part.site, 0);
        if (isDue()) yield* handOver();
      }
    }
  }

  function* walkLoop(loop: PlannedLoop): Generator<AccessBatch> {
    const [first, trips] = [evaluate(loop.first, indices), tripsOf(loop, indices)];
    const isOuter = loop.shape === "outer";
    const atOnce =
      tripsAtOnce.get(loop) ?? (isOuter ? 1 : Math.ceil(BATCH_ACCESSES / partsIn(loop.body).length));
    tripsAtOnce.set(loop, atOnce);
    for (let trip = 0; trip < trips; trip += atOnce) {
      indices[loop.depth] = first + trip * loop.step;
      if (isOuter) yield* walk(loop.body);
      else emitter.emitTrips(loop, trip, Math.min(trip + atOnce, trips));
      steps += Math.min(atOnce, trips - trip);
      if (isDue()) yield* handOver();
    }
  }

  yield* walk(parts);
  yield batch;
}
