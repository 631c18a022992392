/** The levels of the miss counter, and the way from runs through thinning into them. */
import { allocate, allocateZeroed } from "./arena";
import { Reference, Run } from "./batch";
import { Filter } from "./filter";
import { thinRun, Walker } from "./thin";

export const MAX_LEVELS = 8;
const FILTERS = memory.data(MAX_LEVELS * offsetof<Filter>());

export let filterCount: u32 = 0;
/** For each site, its accesses and then its misses by level, since they were last collected. */
export let counts: u32 = 0;
export let cells: u32 = 0;
let walkers: u32 = 0;

export function filterAt(index: u32): Filter {
  return changetype<Filter>(FILTERS + index * offsetof<Filter>());
}

export function addFilter(sets: u32, ways: u32, shift: u32): void {
  filterAt(filterCount++).configure(sets, ways, shift);
}

export function allocateWalkers(most: u32): void {
  walkers = u32(allocate(most * offsetof<Walker>()));
}

export function startFilters(sites: u32): void {
  for (let index: u32 = 0; index < filterCount; index++) filterAt(index).empty();
  cells = sites * (filterCount + 1);
  counts = u32(allocateZeroed(4 * cells));
}

/** Keeps, in place, the events that miss a level, and returns their end. */
export function passLevel(level: u32, start: u32, end: u32): u32 {
  return filterAt(level).pass(start, end, 4 * (level + 1));
}

export function passLevels(start: u32, end: u32): void {
  for (let level: u32 = 0; level < filterCount; level++) end = passLevel(level, start, end);
}

function countsOf(reference: Reference): u32 {
  return counts + 4 * (u32(reference.tag) >> 1) * (filterCount + 1);
}

export function countAccesses(run: Run): void {
  for (let position: u32 = 0; position < u32(run.references); position++) {
    const cell = countsOf(changetype<Reference>(run.at(position)));
    store<u32>(cell, load<u32>(cell) + u32(run.trips));
  }
}

/** Gives the events of a run's trips from one up to another. */
export function giveTrips(run: Run, from: u32, to: u32): void {
  const count = u32(run.references);
  for (let position: u32 = 0; position < count; position++) {
    const reference = changetype<Reference>(run.at(position));
    const walker = changetype<Walker>(walkers + position * offsetof<Walker>());
    walker.stride = i64(reference.stride);
    walker.address = u64(i64(reference.address) + walker.stride * from);
    walker.bytes = u32(reference.bytes);
    walker.counts = countsOf(reference);
  }
  thinRun(walkers, count, to - from);
}
