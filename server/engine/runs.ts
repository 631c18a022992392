import { SiteCounts } from "./counters";
import { Hierarchy } from "./hierarchy";
import { Level, Slot } from "./level";

/** One reference of a run, as it moves. */
@unmanaged
export class Cursor {
  address: u64;
  stride: i64;
  /** The bits of a line that the elements use if the first starts it. */
  comb: u64;
  /** Where its last line was put. The slot may hold another line by now. */
  slot: Slot;
  site: SiteCounts;
  bytes: u32;
  dirty: u32;
  /** Iterations left on the present line; 0 until that is worked out. */
  staying: u32;
}

const CURSOR_BYTES = offsetof<Cursor>();

class Lines {
  /** The bits for bytes `first` to `last` of a line. */
  @inline
  static mask(level: Level, first: u32, last: u32): u64 {
    const coarseness = u32(max<i32>(i32(level.lineShift) - 6, 0));
    return (~u64(0) >> (63 - (last >> coarseness))) & (~u64(0) << (first >> coarseness));
  }

  /** Touches the line under a cursor, without a search while it stays on one line. */
  @inline
  static touch(level: Level, cursor: Cursor, line: u64, used: u64): void {
    let slot = cursor.slot;
    if (slot.line == line) level.refresh(slot);
    else cursor.slot = slot = Hierarchy.access(level, line, cursor.site);
    slot.used |= used;
    slot.owner |= cursor.dirty;
  }
}

/** Any run at all: elements may straddle lines or be longer than one. */
function runUnaligned(level: Level, first: usize, end: usize, trips: u32): void {
  const offsetMask = (u64(1) << level.lineShift) - 1;
  for (; trips; trips--) {
    for (let at = first; at < end; at += CURSOR_BYTES) {
      const cursor = changetype<Cursor>(at);
      const last = cursor.address + cursor.bytes - 1;
      for (let byte = cursor.address; byte <= last; byte = (byte | offsetMask) + 1) {
        const upTo = min(last, byte | offsetMask);
        const used = Lines.mask(level, u32(byte & offsetMask), u32(upTo & offsetMask));
        Lines.touch(level, cursor, byte >> level.lineShift, used);
      }
      cursor.address += cursor.stride;
    }
  }
}

/** Some reference reaches a new line in every iteration. */
function runStepwise(level: Level, first: usize, end: usize, trips: u32): void {
  const lineShift = level.lineShift;
  const offsetMask = (u64(1) << lineShift) - 1;
  const coarseness = u64(max<i64>(i64(lineShift) - 6, 0));
  for (; trips; trips--) {
    for (let at = first; at < end; at += CURSOR_BYTES) {
      const cursor = changetype<Cursor>(at);
      const address = cursor.address;
      cursor.address = address + cursor.stride;
      Lines.touch(level, cursor, address >> lineShift, cursor.comb << ((address & offsetMask) >> coarseness));
    }
  }
}

/** The bits that a cursor uses over its next iterations, all on one line. */
function usedOver(level: Level, cursor: Cursor, iterations: u32): u64 {
  const offset = i32(cursor.address) & ((1 << i32(level.lineShift)) - 1);
  const travel = i32(cursor.stride) * i32(iterations - 1);
  const low = u32(offset + min(travel, 0));
  const coarseness = u32(max<i32>(i32(level.lineShift) - 6, 0));
  return (cursor.comb << (low >> coarseness)) & Lines.mask(level, low, low + abs(travel) + cursor.bytes - 1);
}

/**
 * Every reference stays on a line for several iterations. Repeating a sequence of hits leaves an LRU
 * order as it is, so of the iterations on the same lines only the first is simulated.
 */
function runSkipping(level: Level, first: usize, end: usize, trips: u32): void {
  const lineShift = level.lineShift;
  const lineBytes = i32(1) << i32(lineShift);
  const mayEvictItself = (end - first) / CURSOR_BYTES > level.ways;
  while (trips) {
    let iterations = trips;
    for (let at = first; at < end; at += CURSOR_BYTES) {
      const cursor = changetype<Cursor>(at);
      if (!cursor.staying) {
        const offset = i32(cursor.address) & (lineBytes - 1);
        const stride = i32(cursor.stride);
        const room = stride > 0 ? lineBytes - 1 - offset : offset;
        cursor.staying = stride ? u32(room) / u32(abs(stride)) + 1 : trips;
      }
      iterations = min(iterations, cursor.staying);
    }
    for (let at = first; at < end; at += CURSOR_BYTES) {
      const cursor = changetype<Cursor>(at);
      const used = usedOver(level, cursor, mayEvictItself ? 1 : iterations);
      Lines.touch(level, cursor, cursor.address >> lineShift, used);
    }
    for (let at = first; mayEvictItself && at < end; at += CURSOR_BYTES) {
      const cursor = changetype<Cursor>(at);
      if (cursor.slot.line != cursor.address >> lineShift) iterations = 1;
    }
    for (let at = first; at < end; at += CURSOR_BYTES) {
      const cursor = changetype<Cursor>(at);
      if (mayEvictItself && iterations > 1) cursor.slot.used |= usedOver(level, cursor, iterations);
      cursor.address += cursor.stride * iterations;
      cursor.staying -= iterations;
    }
    trips -= iterations;
  }
}

/** Simulates `trips` iterations of the cursors from `first` up to `end`. */
export function simulateRun(level: Level, first: usize, end: usize, trips: u32): void {
  const lineBytes = u64(1) << level.lineShift;
  const grain = max<u64>(lineBytes >> 6, 1);
  let aligned = true;
  let slow = trips > 2;
  for (let at = first; at < end; at += CURSOR_BYTES) {
    const cursor = changetype<Cursor>(at);
    const bytes = u64(cursor.bytes);
    const reach = u64(abs(cursor.stride));
    const misalignment = (cursor.address | reach) & (bytes - 1);
    aligned = aligned && popcnt(bytes) == 1 && bytes <= lineBytes && !misalignment;
    slow = slow && 2 * reach <= lineBytes && !(reach & (grain - 1));
    cursor.comb = Lines.mask(level, 0, u32(min(bytes, lineBytes)) - 1);
  }
  if (!aligned) return runUnaligned(level, first, end, trips);
  if (!slow) return runStepwise(level, first, end, trips);
  for (let at = first; at < end; at += CURSOR_BYTES) {
    const cursor = changetype<Cursor>(at);
    cursor.staying = 0;
    for (let gap = u64(abs(cursor.stride)) >> ctz(grain); gap && gap < 64; gap *= 2) {
      cursor.comb |= cursor.comb << gap;
    }
  }
  runSkipping(level, first, end, trips);
}
