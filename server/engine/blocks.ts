import { Level } from "./level";
import { factorShift, granuleShift, keptGranule } from "./sample";

/** What is done with each line of a block. */
export enum Use {
  Recall,
  RecallSampled,
  Census,
}

let level = changetype<Level>(0);
let use = Use.Recall;
let dirty: u32 = 0;
let elementBytes: u64 = 0;
/** Steps taken, so that the caller can bound them. */
export let work: f64 = 0;
export let newLines: f64 = 0;

export function beginBlock(target: Level, purpose: Use, isWrite: u32, bytes: u64): void {
  level = target;
  use = purpose;
  dirty = isWrite;
  elementBytes = bytes;
  work = 0;
  newLines = 0;
}

function recallLines(first: u64, last: u64, downwards: bool): void {
  const target = level;
  const step: u64 = downwards ? -1 : 1;
  let line = downwards ? last : first;
  for (let left = last - first + 1; left; left--, line += step) target.recall(line, dirty);
  work += 1 + f64(last - first);
}

/** Every line from the one that holds `low` to the one that holds `high`. */
function visitRange(low: u64, high: u64, downwards: bool): void {
  const shift = level.lineShift;
  if (use == Use.Recall) return recallLines(low >> shift, high >> shift, downwards);
  if (use == Use.Census) {
    newLines += f64(level.seen.addRange(low >> shift, high >> shift));
    work += 1 + f64((high - low) >> (shift + 6));
    return;
  }
  const firstGroup = low >> (granuleShift + factorShift);
  const lastGroup = high >> (granuleShift + factorShift);
  for (let passed: u64 = 0; passed <= lastGroup - firstGroup; passed++) {
    const group = downwards ? lastGroup - passed : firstGroup + passed;
    const start = keptGranule(group) << granuleShift;
    const from = max(start, low);
    const to = min(start + (u64(1) << granuleShift) - 1, high);
    const toDense = (group << granuleShift) - start;
    if (from <= to) recallLines((from + toDense) >> shift, (to + toDense) >> shift, downwards);
  }
  work += 0.5;
}

/** Elements `last` down to `first` of a row. */
function visitRow(base: f64, stride: f64, first: f64, last: f64): void {
  if (first > last) return;
  const oldest = u64(i64(base + first * stride));
  const newest = u64(i64(base + last * stride));
  if (u64(i64(abs(stride))) < elementBytes + (u64(1) << level.lineShift)) {
    return visitRange(min(oldest, newest), max(oldest, newest) + elementBytes - 1, stride >= 0);
  }
  for (let address = newest; address != oldest - i64(stride); address -= i64(stride)) {
    visitRange(address, address + elementBytes - 1, true);
  }
}

/** The rows in which `offset + slope * row` is not negative, narrowing those already chosen. */
let firstRow: f64 = 0;
let lastRow: f64 = 0;

function keepRows(offset: f64, slope: f64): void {
  if (slope > 0) firstRow = max(firstRow, ceil(-offset / slope));
  else if (slope < 0) lastRow = min(lastRow, floor(-offset / slope));
  else if (offset < 0) lastRow = -1;
}

/**
 * Visits, roughly from the last to the first, `base + row * rowStride + column * columnStride` for each of `rows` rows,
 * with the columns from `first + row * firstSlope` to `last + row * lastSlope`.
 */
export function visitBlock(
  base: f64,
  rows: f64,
  rowStride: f64,
  columnStride: f64,
  first: f64,
  firstSlope: f64,
  last: f64,
  lastSlope: f64,
): void {
  firstRow = 0;
  lastRow = rows - 1;
  keepRows(last - first, lastSlope - firstSlope);
  const top = firstRow;
  const bottom = lastRow;
  if (top > bottom) return;
  if (columnStride == 0) return visitRow(base, rowStride, top, bottom);
  const leftmost = first + min(top * firstSlope, bottom * firstSlope);
  const rightmost = last + max(top * lastSlope, bottom * lastSlope);
  if (rowStride == 0) return visitRow(base, columnStride, leftmost, rightmost);
  const rowExtent = (last - first) * columnStride;
  const isDense = abs(columnStride) <= f64(u64(1) << level.lineShift);
  if (isDense && firstSlope == 0 && lastSlope == 0 && abs(rowStride) <= abs(rowExtent)) {
    elementBytes += u64(abs(rowExtent));
    return visitRow(base + first * columnStride + min(rowExtent, 0), rowStride, top, bottom);
  }
  if (abs(rowStride) >= abs(columnStride) || bottom == top) {
    for (let row = bottom; row >= top; row--) {
      visitRow(base + row * rowStride, columnStride, first + row * firstSlope, last + row * lastSlope);
    }
    return;
  }
  // Going along the rows' direction meets each line once.
  for (let column = rightmost; column >= leftmost; column--) {
    firstRow = top;
    lastRow = bottom;
    keepRows(column - first, -firstSlope);
    keepRows(last - column, lastSlope);
    visitRow(base + column * columnStride, rowStride, firstRow, lastRow);
  }
}
