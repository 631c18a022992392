import { engineModule } from "../runtime/webassembly";
import { BATCH_NUMBERS, BatchedSink } from "./batches";
import { RESERVED, rowLength, type SiteRange } from "./counts";
import { setsOf, type CacheLevel } from "./machine";
import type { SetSample } from "./set-sample";
import type { Block } from "./simulator";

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

/** Beyond this many sites, rows and columns of the eviction matrix are shared. */
const MAX_MATRIX_SIDE = 1024;

function instantiate(levels: readonly CacheLevel[], sample?: SetSample): Exports {
  const wasm = new WebAssembly.Instance(engineModule()).exports as unknown as Exports;
  levels.forEach((level, at) => {
    const factor = sample && at >= sample.firstLevel ? sample.factor : 1;
    wasm.addLevel(setsOf(level) / factor, level.ways, Math.log2(level.lineBytes), factor > 1);
  });
  if (sample) wasm.configureSample(Math.log2(sample.granuleBytes), Math.log2(sample.factor), sample.period);
  return wasm;
}

/** The WebAssembly simulator for ordinary hierarchies: LRU, write-allocate, no inclusion. */
export class Engine extends BatchedSink {
  private readonly wasm: Exports;
  private readonly rowLength: number;
  private sites = 0;
  private matrixSide = 0;

  constructor(
    readonly levels: readonly CacheLevel[],
    readonly sample?: SetSample,
  ) {
    const wasm = instantiate(levels, sample);
    super(wasm.memory, wasm.allocateBatch(BATCH_NUMBERS) / 8);
    this.wasm = wasm;
    this.rowLength = rowLength(levels.length);
  }

  /** Begins a trace of that many sites, with cold caches and no counts. */
  start(sites: number, onProgress?: (accesses: number) => void): void {
    this.sites = sites;
    this.matrixSide = Math.min(Math.max(sites, 1), MAX_MATRIX_SIDE);
    this.countsStart = this.wasm.allocateCounts(sites, this.matrixSide) / 8;
    this.countsEnd = this.countsStart + sites * this.rowLength + this.matrixSide ** 2;
    this.depth = this.levels.length;
    this.wasm.setEvictionWeight(1);
    this.wasm.forgetSeen();
    this.wasm.empty(this.depth, true);
    this.restart(onProgress);
  }

  protected runBatch(numbers: number): void {
    this.wasm.runBatch(numbers);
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

  /** Adds rows of a block to a level as older than those recalled so far. Returns the steps taken. */
  recall(level: number, block: Block, from = 0, to = block.rows - 1): number {
    return this.visit(level, false, block, from, to);
  }

  /** The lines that `recall` has met, as a share of the level's size; infinite once every set is full. */
  recalledShare(level: number): number {
    return this.wasm.recalledShare(level);
  }

  filledShare(level: number): number {
    this.flush();
    return this.wasm.filledShare(level);
  }

  /** Marks a block's lines as seen by a level. Returns the steps taken, and how many lines were new. */
  census(level: number, block: Block, from = 0, to = block.rows - 1): { steps: number; added: number } {
    const steps = this.visit(level, true, block, from, to);
    this.followMemory();
    return { steps, added: this.wasm.linesAdded() };
  }

  private visit(level: number, census: boolean, block: Block, from: number, to: number): number {
    const { rowStride, firstSlope, lastSlope } = block;
    // prettier-ignore
    return this.wasm.visit(
      level, census, block.write, block.bytes, block.base + from * rowStride, to - from + 1, rowStride,
      block.columnStride, block.first + from * firstSlope, firstSlope, block.last + from * lastSlope, lastSlope,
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
