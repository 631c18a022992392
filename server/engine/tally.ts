// The exports that count misses alone. server/src/cache/miss-counter.ts is their only caller.
import { allocate, allocateZeroed, mark, release } from "./arena";
import { Reference, Run } from "./batch";
import { beginPass, configureEchoes, isEcho, logInput, passesOf } from "./echo";
import { Filter } from "./filter";
import { configureThinning, drainEvents, thinRun, Walker } from "./thin";

const MAX_LEVELS = 8;
/** The most runs in a pass that may echo. */
const LONGEST_ECHO = 4;
const FILTERS = memory.data(MAX_LEVELS * offsetof<Filter>());

let filterCount: u32 = 0;
let batch: usize = 0;
let walkers: usize = 0;
let afterFilters: usize = 0;
let cells: u32 = 0;
/** For each site, its accesses and then its misses by level: in total, and as yet uncollected. */
let totals: usize = 0;
let fresh: usize = 0;
/** `fresh` as it was before the present pass. */
let saved: usize = 0;
let isLogging = false;

function filterAt(index: u32): Filter {
  return changetype<Filter>(FILTERS + index * offsetof<Filter>());
}

function passThroughLevels(start: u32, end: u32): void {
  for (let level: u32 = 0; level < filterCount; level++) {
    if (isLogging && level > 0) logInput(level, start, end);
    end = filterAt(level).pass(start, end, 4 * (level + 1));
  }
}

export function addFilter(sets: u32, ways: u32, shift: u32): void {
  filterAt(filterCount++).configure(sets, ways, shift);
}

/** Ends the configuration, and returns where to write batches of that many numbers. */
export function allocateTallyBatch(numbers: u32, lineShift: u32): usize {
  const first = filterAt(0);
  configureThinning(lineShift, 1 << ctz(first.sets), first.ways, passThroughLevels);
  configureEchoes(filterCount, lineShift);
  batch = allocate(8 * numbers);
  walkers = allocate((numbers / 4) * offsetof<Walker>());
  afterFilters = mark();
  return batch;
}

/** Empties the levels, and returns zeroed totals for that many sites. */
export function startTally(sites: u32): usize {
  release(afterFilters);
  cells = sites * (filterCount + 1);
  for (let index: u32 = 0; index < filterCount; index++) filterAt(index).empty();
  fresh = allocateZeroed(4 * cells);
  saved = allocate(4 * cells);
  totals = allocateZeroed(8 * cells);
  return totals;
}

function tallyRuns(first: Run, end: Run): void {
  for (let run = first; run != end; run = run.next) {
    const trips = u32(run.trips);
    const count = u32(run.references);
    for (let position: u32 = 0; position < count; position++) {
      const reference = changetype<Reference>(run.at(position));
      const walker = changetype<Walker>(walkers + position * offsetof<Walker>());
      walker.address = u64(i64(reference.address));
      walker.stride = i64(reference.stride);
      walker.bytes = u32(reference.bytes);
      walker.counts = u32(fresh) + 4 * (u32(reference.tag) >> 1) * (filterCount + 1);
      store<u32>(walker.counts, load<u32>(walker.counts) + trips);
    }
    thinRun(u32(walkers), count, trips);
  }
}

/** Stands for `passes` passes over the lines of some runs, and makes only those that can differ. */
function tallyEchoes(first: Run, end: Run, passes: u32): void {
  drainEvents();
  isLogging = true;
  for (let pass: u32 = 1; pass <= passes; pass++) {
    memory.copy(saved, fresh, 4 * cells);
    beginPass(filterCount);
    tallyRuns(first, end);
    drainEvents();
    let isSettled = pass > 1;
    for (let level: u32 = 1; isSettled && level < filterCount; level++) isSettled = isEcho(level);
    if (!isSettled) continue;
    for (let cell: u32 = 0; cell < 4 * cells; cell += 4) {
      const count = load<u32>(fresh + cell);
      store<u32>(fresh + cell, count + (passes - pass) * (count - load<u32>(saved + cell)));
    }
    break;
  }
  isLogging = false;
}

/** Takes one run, or a series of echoes that starts with it, and returns the next. */
function tallyFrom(first: Run, end: u32): Run {
  let second = first;
  let accesses: f64 = 0;
  for (let runs = 0; runs < LONGEST_ECHO && changetype<u32>(second) < end; runs++) {
    accesses += second.trips * second.references;
    second = second.next;
    const passes = accesses > f64(64 + cells) ? passesOf(first, second, end) : 1;
    if (passes < 3) continue;
    tallyEchoes(first, second, passes);
    return changetype<Run>(
      changetype<u32>(first) + passes * (changetype<u32>(second) - changetype<u32>(first)),
    );
  }
  tallyRuns(first, first.next);
  return first.next;
}

/** Takes the same batches as `runBatch`. */
export function tallyBatch(numbers: u32): void {
  const end = u32(batch) + 8 * numbers;
  for (let run = changetype<Run>(batch); changetype<u32>(run) < end;) run = tallyFrom(run, end);
  drainEvents();
  for (let cell: u32 = 0; cell < cells; cell++) {
    store<f64>(totals + 8 * cell, load<f64>(totals + 8 * cell) + f64(load<u32>(fresh + 4 * cell)));
    store<u32>(fresh + 4 * cell, 0);
  }
}
