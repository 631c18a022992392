// The exports that count misses alone. server/src/cache/miss-counter.ts is their only caller.
import { allocate, allocateZeroed, mark, release } from "./arena";
import { Run } from "./batch";
import { configureEchoes, takeFrom } from "./echo";
import { allocateWalkers, cells, counts, filterAt, passLevels, startFilters } from "./filters";
import { configureRepeats, startRepeats } from "./repeats";
import { configureThinning, drainEvents } from "./thin";

export { addFilter } from "./filters";

let batch: usize = 0;
let afterConfiguration: usize = 0;
/** The sums of `counts`, which are too narrow to hold them. */
let totals: usize = 0;

/** Ends the configuration, and returns where to write batches of that many numbers. */
export function allocateTallyBatch(numbers: u32, lineShift: u32): usize {
  const first = filterAt(0);
  configureThinning(lineShift, 1 << ctz(first.sets), first.ways, passLevels);
  configureEchoes(lineShift);
  configureRepeats();
  allocateWalkers(numbers / 4);
  batch = allocate(8 * numbers);
  afterConfiguration = mark();
  return batch;
}

/** Empties the levels, and returns zeroed totals for that many sites. */
export function startTally(sites: u32): usize {
  release(afterConfiguration);
  startFilters(sites);
  startRepeats();
  totals = allocateZeroed(8 * cells);
  return totals;
}

/** Takes the same batches as `runBatch`. */
export function tallyBatch(numbers: u32): void {
  const end = u32(batch) + 8 * numbers;
  for (let run = changetype<Run>(batch); changetype<u32>(run) < end;) run = takeFrom(run, end);
  drainEvents();
  for (let cell: u32 = 0; cell < cells; cell++) {
    store<f64>(totals + 8 * cell, load<f64>(totals + 8 * cell) + f64(load<u32>(counts + 4 * cell)));
    store<u32>(counts + 4 * cell, 0);
  }
}
