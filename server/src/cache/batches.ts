import { MAX_RUN_ACCESSES, MAX_RUN_REFERENCES, type RunSink } from "./simulator";

export const BATCH_NUMBERS = 8 * MAX_RUN_REFERENCES;
/** Jumping over fewer accesses than this is not worth a copy of the counts. */
const LEAST_JUMP = 500;

/** Gathers runs in a WebAssembly module's memory, for a hierarchy of LRU levels to take in batches. */
export abstract class BatchedSink implements RunSink {
  /** A view of the module's whole memory. */
  protected numbers: Float64Array;
  /** Where in `numbers` the counts lie. */
  protected countsStart = 0;
  protected countsEnd = 0;
  /** How many levels are simulated. */
  protected depth = 0;
  private batchEnd: number;
  private accesses = 0;
  private simulated = 0;
  private onProgress?: (accesses: number) => void;

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly batchStart: number,
  ) {
    this.batchEnd = batchStart;
    this.numbers = new Float64Array(memory.buffer);
  }

  protected abstract runBatch(numbers: number): void;

  /** Between batches, `onProgress` is told how many accesses have been simulated or jumped over. */
  protected restart(onProgress?: (accesses: number) => void): void {
    this.onProgress = onProgress;
    this.batchEnd = this.batchStart;
    this.accesses = this.simulated = 0;
    this.followMemory();
  }

  beginRun(trips: number, references: number): void {
    const isFull = this.batchEnd + 2 + 4 * references > this.batchStart + BATCH_NUMBERS;
    if (isFull || this.accesses - this.simulated > MAX_RUN_ACCESSES) this.flush();
    this.numbers[this.batchEnd++] = trips;
    this.numbers[this.batchEnd++] = references;
    this.accesses += trips * references;
  }

  addReference(site: number, address: number, stride: number, bytes: number, write: boolean): void {
    const { numbers, batchEnd } = this;
    numbers[batchEnd] = address;
    numbers[batchEnd + 1] = stride;
    numbers[batchEnd + 2] = bytes;
    numbers[batchEnd + 3] = 2 * site + (write ? 1 : 0);
    this.batchEnd = batchEnd + 4;
  }

  /**
   * Repeating a sequence leaves an LRU level in the state that the first pass left it in, so the first level
   * misses alike from the second pass on, and evicts lines with the same history from the third. Each level
   * below settles one pass after the one that feeds it. From there on, every pass counts the same.
   */
  repeat(times: number, emit: () => void): void {
    const unsettled = Math.min(times, this.depth + 1);
    const accessesBefore = this.accesses;
    for (let pass = 0; pass < unsettled; pass++) emit();
    const perPass = (this.accesses - accessesBefore) / unsettled;
    const settled = times - unsettled;
    if (settled === 0 || perPass === 0) return;
    if ((settled - 1) * perPass < LEAST_JUMP + this.countsEnd - this.countsStart) {
      for (let pass = 0; pass < settled; pass++) emit();
      return;
    }
    this.flush();
    const before = this.numbers.slice(this.countsStart, this.countsEnd);
    emit();
    this.flush();
    before.forEach((old, at) => {
      const now = this.numbers[this.countsStart + at];
      if (now !== old) this.numbers[this.countsStart + at] = old + (now - old) * settled;
    });
    this.simulated = this.accesses += (settled - 1) * perPass;
  }

  protected flush(): void {
    this.runBatch(this.batchEnd - this.batchStart);
    this.batchEnd = this.batchStart;
    this.simulated = this.accesses;
    this.followMemory();
    this.onProgress?.(this.accesses);
  }

  /** Growing the memory detaches every view of it. */
  protected followMemory(): void {
    if (this.numbers.length === 0) this.numbers = new Float64Array(this.memory.buffer);
  }
}
