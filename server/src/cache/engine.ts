import { engineModule } from "../runtime/webassembly";
import { RESERVED, rowLength, type SiteRange } from "./counts";
import { setsOf, type CacheLevel } from "./machine";
import type { SetSample } from "./set-sample";
import { MAX_RUN_ACCESSES, MAX_RUN_REFERENCES, type Block, type RunSink } from "./simulator";

/** See engine/index.ts. WebAssembly takes a boolean as 0 or 1. */
interface Exports {
  memory: WebAssembly.Memory;
  addLevel(sets: number, ways: number, lineShift: number, sampled: boolean): void;
  configureSample(granuleShift: number, factorShift: number, period: number): void;
  drawSample(seed: number): void;
  allocateBatch(numbers: number): number;
  allocateCounts(sites: number, matrixSide: number): number;
  forgetSeen(): void;
  empty(depth: number, trackSeen: boolean): void;
  setEvictionWeight(weight: number): void;
  runBatch(numbers: number): void;
  retireResidents(): void;
  visit(level: number, census: boolean, write: boolean, ...shape: number[]): number;
  linesAdded(): number;
  recalledShare(level: number): number;
  filledShare(level: number): number;
}

const BATCH_NUMBERS = 8 * MAX_RUN_REFERENCES;
/** Beyond this many sites, rows and columns of the eviction matrix are shared. */
const MAX_MATRIX_SIDE = 1024;

/** The WebAssembly simulator for ordinary hierarchies: LRU, write-allocate, no inclusion. */
export class Engine implements RunSink {
  private onProgress?: (accesses: number) => void;
  private readonly wasm: Exports;
  private readonly rowLength: number;
  private readonly batchStart: number;
  private numbers: Float64Array;
  private batchEnd: number;
  private accesses = 0;
  private simulated = 0;
  private countsStart = 0;
  private sites = 0;
  private matrixSide = 0;
  private depth = 0;

  constructor(
    readonly levels: readonly CacheLevel[],
    readonly sample?: SetSample,
  ) {
    this.wasm = new WebAssembly.Instance(engineModule()).exports as unknown as Exports;
    levels.forEach((level, at) => {
      const factor = sample && at >= sample.firstLevel ? sample.factor : 1;
      this.wasm.addLevel(setsOf(level) / factor, level.ways, Math.log2(level.lineBytes), factor > 1);
    });
    if (sample) {
      this.wasm.configureSample(Math.log2(sample.granuleBytes), Math.log2(sample.factor), sample.period);
    }
    this.rowLength = rowLength(levels.length);
    this.batchStart = this.batchEnd = this.wasm.allocateBatch(BATCH_NUMBERS) / 8;
    this.numbers = new Float64Array(this.wasm.memory.buffer);
  }

  /**
   * Begins a trace of that many sites, with cold caches and no counts. Between batches, `onProgress` is told
   * how many accesses have been simulated or jumped over.
   */
  start(sites: number, onProgress?: (accesses: number) => void): void {
    this.onProgress = onProgress;
    this.sites = sites;
    this.matrixSide = Math.min(Math.max(sites, 1), MAX_MATRIX_SIDE);
    this.countsStart = this.wasm.allocateCounts(sites, this.matrixSide) / 8;
    this.batchEnd = this.batchStart;
    this.accesses = this.simulated = 0;
    this.wasm.setEvictionWeight(1);
    this.forgetSeen();
    this.depth = this.levels.length;
    this.wasm.empty(this.depth, true);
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
    const countsEnd = this.countsStart + this.sites * this.rowLength + this.matrixSide ** 2;
    if ((settled - 1) * perPass < 500 + countsEnd - this.countsStart) {
      for (let pass = 0; pass < settled; pass++) emit();
      return;
    }
    this.flush();
    const before = this.numbers.slice(this.countsStart, countsEnd);
    emit();
    this.flush();
    before.forEach((old, at) => {
      const now = this.numbers[this.countsStart + at];
      if (now !== old) this.numbers[this.countsStart + at] = old + (now - old) * settled;
    });
    this.simulated = this.accesses += (settled - 1) * perPass;
  }

  private flush(): void {
    this.wasm.runBatch(this.batchEnd - this.batchStart);
    this.batchEnd = this.batchStart;
    this.simulated = this.accesses;
    this.followMemory();
    this.onProgress?.(this.accesses);
  }

  /** Growing the memory detaches every view of it. */
  private followMemory(): void {
    if (this.numbers.length === 0) this.numbers = new Float64Array(this.wasm.memory.buffer);
  }

  /** Counts the use of the lines still in the first level, as if they left now. */
  retireResidents(): void {
    this.flush();
    this.wasm.retireResidents();
  }

  /** The rows of those sites, as counts.ts lays them out. They start again from zero. */
  takeCounts({ first, count }: SiteRange): Float64Array {
    this.flush();
    const start = this.countsStart + first * this.rowLength;
    const rows = new Float64Array(count * this.rowLength);
    for (let at = 0; at < rows.length; at++) {
      if (at % this.rowLength === RESERVED) continue;
      rows[at] = this.numbers[start + at];
      this.numbers[start + at] = 0;
    }
    return rows;
  }

  /** How often an access of one site pushed a line that another had fetched out of the first level. */
  evictions(victim: number, evictor: number): number {
    const side = this.matrixSide;
    const matrix = this.countsStart + this.sites * this.rowLength;
    return this.numbers[matrix + (victim % side) * side + (evictor % side)];
  }

  /**
   * Begins a window in the middle of a trace, on the first `depth` levels. They are emptied for `recall`, and
   * compulsory misses cannot be told. Each eviction counts `weight` times; `seed` picks the sampled sets.
   */
  beginWindow(depth: number, weight: number, seed: number): void {
    this.depth = depth;
    this.wasm.empty(depth, false);
    this.wasm.setEvictionWeight(weight);
    if (this.sample) this.wasm.drawSample(seed);
  }

  /** Adds a block's lines to a level as older than those recalled so far. Returns the steps taken. */
  recall(level: number, block: Block): number {
    return this.visit(level, false, block);
  }

  /** The lines that `recall` has met, as a share of the level's size; infinite once every set is full. */
  recalledShare(level: number): number {
    return this.wasm.recalledShare(level);
  }

  filledShare(level: number): number {
    this.flush();
    return this.wasm.filledShare(level);
  }

  forgetSeen(): void {
    this.wasm.forgetSeen();
    this.followMemory();
  }

  /** Marks a block's lines as seen by a level. Returns the steps taken, and how many lines were new. */
  census(level: number, block: Block): { steps: number; added: number } {
    const steps = this.visit(level, true, block);
    this.followMemory();
    return { steps, added: this.wasm.linesAdded() };
  }

  private visit(level: number, census: boolean, block: Block): number {
    const { write, bytes, base, rows, rowStride, columnStride, first, firstSlope, last, lastSlope } = block;
    // prettier-ignore
    return this.wasm.visit(
      level, census, write, bytes, base, rows, rowStride, columnStride, first, firstSlope, last, lastSlope,
    );
  }
}

const KEPT_ENGINES = 4;
const engines = new Map<string, Engine>();

/** An engine is costly to make and cheap to restart, so the last few are kept. Use one at a time. */
export function engineFor(levels: readonly CacheLevel[], sample?: SetSample): Engine {
  const key = JSON.stringify([levels, sample]);
  const engine = engines.get(key) ?? new Engine(levels, sample);
  engines.delete(key);
  engines.set(key, engine);
  if (engines.size > KEPT_ENGINES) engines.delete([...engines.keys()][0]);
  return engine;
}
