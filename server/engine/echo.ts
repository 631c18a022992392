/**
 * Finds runs that touch the same lines as those just before them, as the walks down neighbouring columns do.
 * Repeating a sequence leaves an LRU level as it was. So once each level's input in one pass is the end of its
 * input in the pass before, that pass has changed nothing, and every further one counts the same.
 */
import { allocate } from "./arena";
import { Reference, Run } from "./batch";

const LOG_BYTES: u32 = 1 << 18;
const MAX_LEVELS = 8;
/** By pass parity and level, how many bytes have been logged; more than fit if the log overflowed. */
const LENGTHS = memory.data(2 * 4 * MAX_LEVELS);

let logs: u32 = 0;
let lineBytes: u64 = 0;
let parity: u32 = 0;

export function configureEchoes(levels: u32, lineShift: u32): void {
  logs = u32(allocate(2 * levels * LOG_BYTES));
  lineBytes = u64(1) << lineShift;
}

function touchesSameLines(a: Run, b: Run): bool {
  if (a.trips != b.trips || a.references != b.references) return false;
  for (let position: u32 = 0; position < u32(a.references); position++) {
    const x = changetype<Reference>(a.at(position));
    const y = changetype<Reference>(b.at(position));
    if (x.tag != y.tag || x.stride != y.stride || x.bytes != y.bytes) return false;
    // Every line boundary that the walk can meet lies a multiple of this from its start's block.
    const blockShift = ctz(u64(i64(x.stride)) | lineBytes);
    if (i64(x.address) >> blockShift != i64(y.address) >> blockShift) return false;
    if (i64(x.address + x.bytes - 1) >> blockShift != i64(y.address + y.bytes - 1) >> blockShift)
      return false;
  }
  return true;
}

/** How many times in a row the lines of the runs from `first` up to `second` are touched, before `end`. */
export function passesOf(first: Run, second: Run, end: u32): u32 {
  let later = second;
  for (
    let earlier = first;
    changetype<u32>(later) < end && touchesSameLines(earlier, later);
    earlier = earlier.next
  ) {
    later = later.next;
  }
  return (
    (changetype<u32>(later) - changetype<u32>(first)) / (changetype<u32>(second) - changetype<u32>(first))
  );
}

export function beginPass(levels: u32): void {
  parity ^= 1;
  for (let level: u32 = 0; level < levels; level++) store<u32>(LENGTHS + 4 * (2 * level + parity), 0);
}

export function logInput(level: u32, start: u32, end: u32): void {
  const log = 2 * level + parity;
  const length = load<u32>(LENGTHS + 4 * log);
  if (length + end - start <= LOG_BYTES) memory.copy(logs + log * LOG_BYTES + length, start, end - start);
  store<u32>(LENGTHS + 4 * log, length + end - start);
}

/** Whether a level's input in this pass is the end of its input in the one before. */
export function isEcho(level: u32): bool {
  const now = 2 * level + parity;
  const length = load<u32>(LENGTHS + 4 * now);
  const lengthBefore = load<u32>(LENGTHS + 4 * (now ^ 1));
  if (length > lengthBefore || lengthBefore > LOG_BYTES) return length == 0;
  const before = logs + (now ^ 1) * LOG_BYTES + lengthBefore - length;
  const current = logs + now * LOG_BYTES;
  let differences: u64 = 0;
  for (let at: u32 = 0; at < length; at += 8) differences |= load<u64>(current + at) ^ load<u64>(before + at);
  return !differences;
}
