import { evaluate } from "../../bind/formula";
import { tripsOf } from "../../trace/bounds";
import type { Part, Plan, PlannedAccess, PlannedLoop } from "../../trace/plan";
import type { Subject } from "../design";
import { elementsOf } from "./buffers";
import type { Relocation } from "./compiler";
import type { Hardware } from "./hardware";
import { isLinearIn, strideOf } from "./strides";

const STEPS_PER_CHECKPOINT = 2 ** 15;

/** One part of an innermost loop's body. */
interface Step {
  readonly part: Part;
  /** The same part, if it is an access that moves evenly. */
  readonly access?: PlannedAccess;
  /** Where its first element lies in a copy of the buffers; -1 unless it is relocated. */
  readonly offset: number;
  /** Of the run that is under way. */
  start: number;
  stride: number;
}

function stepsOf({ inner, streams }: Pick<Relocation, "inner" | "streams">): Step[] {
  const offsets = new Map<Part, number>(
    streams.flatMap(({ reads, offset, bytes }) =>
      reads.map(({ access, ahead }) => [access, offset + ahead * bytes] as const),
    ),
  );
  return inner.body.map((part) => {
    const access = part.kind === "access" && isLinearIn(part.address, inner.depth) ? part : undefined;
    return { part, access, offset: offsets.get(part) ?? -1, start: NaN, stride: NaN };
  });
}

/** The buffer area follows all the arrays, and starts at the cache's first set. */
function areaOf({ regions }: Plan, cacheBytes: number): number {
  const ends = [...regions].map(([{ bytes = 0 }, { base, reach }]) => base + Math.max(bytes, reach[1] + 1));
  return Math.ceil(Math.max(0, ...ends) / cacheBytes) * cacheBytes;
}

/** Runs a function as it is compiled. */
export class Execution {
  relocatedReads = 0;
  /** The loops that the run came to. */
  readonly reached = new Set<PlannedLoop>();
  private accessesLeft: number;
  private stepsLeft = STEPS_PER_CHECKPOINT;
  /** Which of the two copies the outer loop's current iteration reads. */
  private copy = 0;
  private readonly area: number;
  private readonly indices: Float64Array;
  private readonly relocations = new Map<PlannedLoop, Relocation>();
  private readonly steps = new Map<PlannedLoop, Step[]>();

  constructor(
    private readonly subject: Subject,
    relocations: readonly Relocation[],
    private readonly hardware: Hardware,
  ) {
    this.accessesLeft = subject.mostAccesses;
    this.area = areaOf(subject.plan, hardware.cache.tags.slots * hardware.cache.lineBytes);
    this.indices = new Float64Array(subject.plan.depth);
    for (const each of relocations.filter(({ streams }) => streams.length > 0)) {
      this.relocations.set(each.inner, each).set(each.outer ?? each.inner, each);
    }
  }

  run(): void {
    for (const { body } of this.subject.plan.nests) for (const part of body) this.runPart(part);
  }

  private runPart(part: Part): void {
    if (this.accessesLeft <= 0) return;
    if (part.kind === "loop") this.runLoop(part);
    else if (part.kind === "guard") {
      for (const each of evaluate(part.condition, this.indices) ? part.then : part.otherwise)
        this.runPart(each);
    } else this.access(part, evaluate(part.address, this.indices));
  }

  private runLoop(loop: PlannedLoop): void {
    const relocation = this.relocations.get(loop);
    const trips = tripsOf(loop, this.indices);
    if (trips === 0) return;
    this.reached.add(loop);
    if (relocation?.inner !== loop && loop.shape === "outer") this.runOuter(loop, trips, relocation);
    else if (relocation && !relocation.outer) this.runStrips(relocation, trips);
    else this.runTrips(loop, 0, trips, this.area + this.copy * (relocation?.copyBytes ?? 0));
  }

  /** Turning from one copy to the other does what unrolling by two does. */
  private runOuter(loop: PlannedLoop, trips: number, relocation?: Relocation): void {
    const { indices } = this;
    const first = evaluate(loop.first, indices);
    for (let trip = 0; trip < trips && this.accessesLeft > 0; trip++) {
      if (relocation) {
        for (let next = trip === 0 ? 0 : trip + 1; next <= trip + 1 && next < trips; next++) {
          indices[loop.depth] = first + next * loop.step;
          this.gather(relocation, 0, tripsOf(relocation.inner, indices), next % 2);
        }
        this.copy = trip % 2;
      }
      indices[loop.depth] = first + trip * loop.step;
      for (const part of loop.body) this.runPart(part);
      this.tick(loop.body.length);
    }
  }

  private runStrips(relocation: Relocation, trips: number): void {
    const { inner, trips: strip, copyBytes } = relocation;
    this.gather(relocation, 0, Math.min(strip, trips), 0);
    for (let from = 0, copy = 0; from < trips && this.accessesLeft > 0; from += strip, copy = 1 - copy) {
      this.gather(relocation, from + strip, Math.min(strip, trips - from - strip), 1 - copy);
      this.runTrips(inner, from, Math.min(strip, trips - from), this.area + copy * copyBytes);
    }
  }

  private gather({ inner, streams, copyBytes }: Relocation, from: number, trips: number, copy: number): void {
    if (trips <= 0) return;
    const { indices } = this;
    indices[inner.depth] = evaluate(inner.first, indices) + from * inner.step;
    for (const stream of streams) {
      const { address, site } = stream.reads[0].access;
      const destination = this.area + copy * copyBytes + stream.offset;
      const count = elementsOf(stream, trips);
      this.hardware.unit.precollect(
        evaluate(address, indices),
        destination,
        stream.bytes,
        strideOf(address, inner, indices),
        count,
        site,
      );
    }
  }

  private runTrips(loop: PlannedLoop, from: number, trips: number, buffers: number): void {
    const { indices } = this;
    const steps = this.steps.get(loop) ?? this.prepare(loop);
    const first = evaluate(loop.first, indices) + from * loop.step;
    indices[loop.depth] = first;
    for (const step of steps) {
      if (!step.access) continue;
      step.start = evaluate(step.access.address, indices);
      step.stride = strideOf(step.access.address, loop, indices);
    }
    for (let trip = 0; trip < trips && this.accessesLeft > 0; trip++) {
      indices[loop.depth] = first + trip * loop.step;
      for (let at = 0; at < steps.length && this.accessesLeft > 0; at++) {
        const { part, access, offset, start, stride } = steps[at];
        if (!access) this.runPart(part);
        else if (offset < 0) this.access(access, start + trip * stride);
        else {
          this.relocatedReads++;
          this.access(access, buffers + offset + trip * access.bytes);
        }
      }
      this.tick(steps.length);
    }
  }

  private prepare(inner: PlannedLoop): Step[] {
    const steps = stepsOf(this.relocations.get(inner) ?? { inner, streams: [] });
    this.steps.set(inner, steps);
    return steps;
  }

  private access({ bytes, write, site }: PlannedAccess, address: number): void {
    this.accessesLeft--;
    this.hardware.cache.access(address, bytes, write, site);
  }

  private tick(steps: number): void {
    if ((this.stepsLeft -= steps + 1) > 0) return;
    this.stepsLeft = STEPS_PER_CHECKPOINT;
    this.subject.checkpoint();
  }
}
