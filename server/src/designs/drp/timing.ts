import type { Settings } from "./settings";

/** A queue whose entries are given up in the order in which they were taken. */
export class Entries {
  private readonly times: Float64Array;
  private next = 0;

  constructor(count: number) {
    this.times = new Float64Array(count);
  }

  /** When the next entry can be taken. */
  get freeAt(): number {
    return this.times[this.next];
  }

  holdUntil(time: number): void {
    this.times[this.next] = time;
    if (++this.next === this.times.length) this.next = 0;
  }
}

/**
 * The processor's time and the bus. The cache outranks the precollect unit there, so the unit has a time of its
 * own, which stands still while the cache uses the bus. No count depends on either time.
 */
export class Clock {
  now = 0;
  /** Bus cycles that the cache has taken. */
  cacheBusCycles = 0;
  private busFreeAt = 0;
  private readonly writeBuffer: Entries;
  private readonly busBytes: number;
  private readonly missCycles: number;

  constructor({ busBytes, memoryLatency, writeBufferEntries }: Settings) {
    this.writeBuffer = new Entries(writeBufferEntries);
    this.busBytes = busBytes;
    this.missCycles = memoryLatency + 2;
  }

  get unitTime(): number {
    return Math.max(this.now, this.busFreeAt) - this.cacheBusCycles;
  }

  /** Holds the processor until a time of the unit's, and gives the cycles that this took. */
  waitForUnit(time: number): number {
    if (time <= this.unitTime) return 0;
    const waited = time + this.cacheBusCycles - this.now;
    this.now += waited;
    return waited;
  }

  /** The wanted word comes first, so the processor does not wait for the rest of the line. */
  fill(bytes: number): void {
    this.now = Math.max(this.now + this.missCycles, this.useBus(bytes) - bytes / this.busBytes);
  }

  write(bytes: number): void {
    this.now = Math.max(this.now, this.writeBuffer.freeAt);
    this.writeBuffer.holdUntil(this.useBus(bytes));
  }

  /** When all is over, given when the unit is done. */
  end(unitDoneAt: number): number {
    return Math.max(this.unitTime, unitDoneAt) + this.cacheBusCycles;
  }

  private useBus(bytes: number): number {
    const cycles = Math.ceil(bytes / this.busBytes);
    this.cacheBusCycles += cycles;
    return (this.busFreeAt = Math.max(this.now, this.busFreeAt) + cycles);
  }
}
