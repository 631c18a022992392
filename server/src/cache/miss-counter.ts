import { engineModule } from "../runtime/webassembly";
import { BATCH_NUMBERS, BatchedSink } from "./batches";
import { setsOf, type CacheLevel } from "./machine";

/** See engine/tally.ts. */
interface Exports {
  memory: WebAssembly.Memory;
  addFilter(sets: number, ways: number, shift: number): void;
  allocateTallyBatch(numbers: number, lineShift: number): number;
  startTally(sites: number): number;
  tallyBatch(numbers: number): void;
}

const MOST_WAYS = 32;
const MOST_LINES = 2 ** 32 - 2;

/** Counts each site's misses as `Engine` does, and nothing else, at many times its speed. */
export class MissCounter extends BatchedSink {
  private readonly wasm: Exports;

  static supports(levels: readonly CacheLevel[], highestAddress: number): boolean {
    const fits = (level: CacheLevel, at: number): boolean =>
      level.ways <= MOST_WAYS && (at === 0 || level.lineBytes >= levels[at - 1].lineBytes);
    return levels.every(fits) && highestAddress / levels[0].lineBytes < MOST_LINES;
  }

  constructor(levels: readonly CacheLevel[]) {
    const wasm = new WebAssembly.Instance(engineModule()).exports as unknown as Exports;
    const [{ lineBytes }] = levels;
    for (const level of levels)
      wasm.addFilter(setsOf(level), level.ways, Math.log2(level.lineBytes / lineBytes));
    super(wasm.memory, wasm.allocateTallyBatch(BATCH_NUMBERS, Math.log2(lineBytes)) / 8);
    this.wasm = wasm;
    this.depth = levels.length;
  }

  /** Begins a trace of that many sites, with cold caches and no counts. */
  start(sites: number, onProgress?: (accesses: number) => void): void {
    this.countsStart = this.wasm.startTally(sites) / 8;
    this.countsEnd = this.countsStart + sites * (this.depth + 1);
    this.restart(onProgress);
  }

  protected runBatch(numbers: number): void {
    this.wasm.tallyBatch(numbers);
  }

  countsOf(site: number): { accesses: number; misses: number[] } {
    this.flush();
    const start = this.countsStart + site * (this.depth + 1);
    const [accesses, ...misses] = this.numbers.subarray(start, start + this.depth + 1);
    return { accesses, misses };
  }
}

let kept: { readonly key: string; readonly counter: MissCounter } | undefined;

/** The last counter is kept, as engines are. Use one at a time. */
export function missCounterFor(levels: readonly CacheLevel[]): MissCounter {
  const key = JSON.stringify(levels);
  if (kept?.key !== key) kept = { key, counter: new MissCounter(levels) };
  return kept.counter;
}
