// The exports of the full simulator. server/src/cache/engine.ts is their only caller.
import { allocate, allocateZeroed, mark, release } from "./arena";
import { Reference, Run } from "./batch";
import { beginBlock, newLines, Use, visitBlock, work } from "./blocks";
import { LevelCounts, SiteCounts } from "./counters";
import { MAX_LEVELS } from "./filters";
import { Hierarchy } from "./hierarchy";
import { Level, Slot } from "./level";
import { Cursor, simulateRun } from "./runs";

export { setEvictionWeight } from "./hierarchy";
export { configureSample, drawSample } from "./sample";
export { addFilter, allocateTallyBatch, startTally, tallyBatch } from "./tally";

const LEVELS = memory.data(4 * MAX_LEVELS);
/** The slot of a cursor that has touched nothing yet. */
const NOWHERE = memory.data<i64>([-1, 0, 0, 0]);

let levelCount = 0;
let firstSampled = MAX_LEVELS;
let batch: usize = 0;
let cursors: usize = 0;
let sites: usize = 0;
let siteBytes: u32 = 0;
let afterLevels: usize = 0;
let afterCounts: usize = 0;

function levelAt(index: i32): Level {
  return changetype<Level>(load<usize>(LEVELS + 4 * index));
}

export function addLevel(sets: u32, ways: u32, lineShift: u32, sampled: bool): void {
  const level = changetype<Level>(allocateZeroed(offsetof<Level>()));
  level.configure(sets, ways, lineShift);
  level.countsOffset = offsetof<SiteCounts>() + levelCount * offsetof<LevelCounts>();
  level.gated = sampled && firstSampled == MAX_LEVELS;
  if (level.gated) firstSampled = levelCount;
  store<usize>(LEVELS + 4 * levelCount++, changetype<usize>(level));
}

/** Ends the configuration, and returns where to write batches of that many numbers. */
export function allocateBatch(numbers: u32): usize {
  batch = allocate(8 * numbers);
  cursors = allocate((numbers / 4) * offsetof<Cursor>());
  siteBytes = offsetof<SiteCounts>() + levelCount * offsetof<LevelCounts>();
  afterLevels = mark();
  return batch;
}

/** Returns zeroed counts for each site, followed by a square eviction matrix of the given side. */
export function allocateCounts(siteCount: u32, matrixSide: u32): usize {
  release(afterLevels);
  sites = allocateZeroed(siteCount * siteBytes + 8 * matrixSide * matrixSide);
  for (let index: u32 = 0; index < siteCount; index++) {
    const site = changetype<SiteCounts>(sites + index * siteBytes);
    site.evictionColumn = 8 * (index % matrixSide);
    site.evictionRow = u32(sites) + siteCount * siteBytes + site.evictionColumn * matrixSide;
  }
  afterCounts = mark();
  return sites;
}

export function forgetSeen(): void {
  release(afterCounts);
  for (let index = 0; index < levelCount; index++) levelAt(index).seen.reset();
}

/** Empties the first `depth` levels, and leaves the others out from now on. */
export function empty(depth: i32, trackSeen: bool): void {
  for (let index = 0; index < depth; index++) {
    const level = levelAt(index);
    const next = index + 1 < depth ? levelAt(index + 1) : null;
    level.next = next;
    level.tracksSeen = trackSeen && (!next || next.lineShift != level.lineShift);
    level.empty();
  }
}

export function runBatch(numbers: u32): void {
  for (let run = changetype<Run>(batch); changetype<usize>(run) < batch + 8 * numbers; run = run.next) {
    const count = u32(run.references);
    for (let position: u32 = 0; position < count; position++) {
      const reference = changetype<Reference>(run.at(position));
      const cursor = changetype<Cursor>(cursors + position * offsetof<Cursor>());
      cursor.address = u64(i64(reference.address));
      cursor.stride = i64(reference.stride);
      cursor.bytes = u32(reference.bytes);
      cursor.dirty = u32(reference.tag) & 1;
      cursor.slot = changetype<Slot>(NOWHERE);
      cursor.site = changetype<SiteCounts>(sites + (u32(reference.tag) >> 1) * siteBytes);
      cursor.site.accesses += run.trips;
    }
    simulateRun(levelAt(0), cursors, cursors + count * offsetof<Cursor>(), u32(run.trips));
  }
}

/** Counts the use of the lines that are still in the first level, once. */
export function retireResidents(): void {
  const level = levelAt(0);
  for (let index: u32 = 0; index < level.capacity; index++) {
    const slot = level.slotAt(0, index);
    if (Hierarchy.retire(level, slot)) slot.owner &= 1;
  }
}

/** Recalls a block's lines into a level, or adds them to its census. Returns the steps taken. */
export function visit(
  index: i32,
  census: bool,
  write: u32,
  bytes: f64,
  base: f64,
  rows: f64,
  rowStride: f64,
  columnStride: f64,
  first: f64,
  firstSlope: f64,
  last: f64,
  lastSlope: f64,
): f64 {
  const use = census ? Use.Census : index >= firstSampled ? Use.RecallSampled : Use.Recall;
  beginBlock(levelAt(index), use, write, u64(bytes));
  visitBlock(base, rows, rowStride, columnStride, first, firstSlope, last, lastSlope);
  return work;
}

/** How many lines the last block added to the census. */
export function linesAdded(): f64 {
  return newLines;
}

/** The lines that a level has met in recalling, as a share of its size; infinite once every set is full. */
export function recalledShare(index: i32): f64 {
  const level = levelAt(index);
  return level.recalled == level.capacity ? Infinity : f64(level.met) / f64(level.capacity);
}

/** The share of a level's frames that hold a line. */
export function filledShare(index: i32): f64 {
  const level = levelAt(index);
  let filled: u32 = 0;
  for (let slot: u32 = 0; slot < level.capacity; slot++)
    filled += u32(level.slotAt(0, slot).stamp >= level.born);
  return f64(filled) / f64(level.capacity);
}
