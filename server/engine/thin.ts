/**
 * Thins a run down to the accesses that can change an LRU cache. A reference that stays on a line, alone in
 * its set, only hits the most recent line again: so it gives one event, when it enters the line. When another
 * line comes into that set, the touches that were left out since the set's last event are made up first.
 */
import { allocate, allocateZeroed } from "./arena";
import { EVENT_BYTES } from "./filter";

/** One reference of a run. */
@unmanaged
export class Walker {
  address: u64;
  stride: i64;
  bytes: u32;
  counts: u32;
  /** Of a slow walker, which stays on a line for several iterations; a fast one has `NO_LINE`. */
  line: u32;
  /** The first slow walker that goes the very same way, which moves for both; else itself. */
  leader: Walker;
}

/** A walker's entering a line, which comes round once in each period of the run. */
@unmanaged
class Entry {
  line: u32;
  counts: u32;
  lineStep: u32;
  /** Among the accesses of the first period. */
  ordinal: u32;
  /** Absent for a fast walker. */
  walker: Walker | null;
}

/** The slow walkers in a first-level set. */
@unmanaged
class Stay {
  walkers: u32;
  /** The line that they are all on, or `NO_LINE` once any other has come by. */
  line: u32;
  /** The ordinal of the access before which all of the set's touches have been given. */
  settled: u32;
  padding: u32;
}

const NO_LINE: u32 = ~0;
const WALKER_BYTES = u32(offsetof<Walker>());
const ENTRY_BYTES = u32(offsetof<Entry>());
const STAY_BYTES = u32(offsetof<Stay>());
const MOST_ENTRIES: u32 = 4096;
/** The buffer fits the first-level cache of the machine that we run on. */
const BUFFER_BYTES: u32 = 1024 * EVENT_BYTES;
/** What one period or one access can add before the buffer is looked at again. */
const SLACK_BYTES: u32 = 40 * MOST_ENTRIES * EVENT_BYTES;

let lineShift: u64 = 0;
let setMask: u32 = 0;
let ways: u32 = 0;
let stays: u32 = 0;
let entries: u32 = 0;
let events: u32 = 0;
let eventsEnd: u32 = 0;
let consume: (start: u32, end: u32) => void = () => {};

let walkers: u32 = 0;
let walkerCount: u32 = 0;

/** `sets` is a power of two that divides the first level's sets. */
export function configureThinning(
  shift: u32,
  sets: u32,
  firstWays: u32,
  consumer: (start: u32, end: u32) => void,
): void {
  lineShift = shift;
  setMask = sets - 1;
  ways = firstWays;
  consume = consumer;
  stays = u32(allocateZeroed(sets * STAY_BYTES));
  entries = u32(allocate(MOST_ENTRIES * ENTRY_BYTES));
  events = eventsEnd = u32(allocate(BUFFER_BYTES + SLACK_BYTES));
}

export function drainEvents(): void {
  consume(events, eventsEnd);
  eventsEnd = events;
}

/** Later events go to another consumer. */
export function redirectEvents(consumer: (start: u32, end: u32) => void): void {
  drainEvents();
  consume = consumer;
}

function walkerAt(position: u32): Walker {
  return changetype<Walker>(walkers + position * WALKER_BYTES);
}

function stayOf(line: u32): Stay {
  return changetype<Stay>(stays + (line & setMask) * STAY_BYTES);
}

function give(line: u32, counts: u32): void {
  store<u32>(eventsEnd, line);
  store<u32>(eventsEnd, counts, 4);
  eventsEnd += EVENT_BYTES;
}

/** Gives every access from one ordinal up to another. */
function giveAll(from: u32, to: u32): void {
  let trip = from / walkerCount;
  let position = from % walkerCount;
  for (let ordinal = from; ordinal < to; ordinal++) {
    const walker = walkerAt(position);
    const address = walker.address + walker.stride * trip;
    const last = u32((address + walker.bytes - 1) >> lineShift);
    for (let line = u32(address >> lineShift); line <= last; line++) give(line, walker.counts);
    if (eventsEnd > events + BUFFER_BYTES) drainEvents();
    if (++position == walkerCount) {
      position = 0;
      trip++;
    }
  }
}

/** Gives the latest touches of a set by slow walkers, up to the access with this ordinal. */
function settle(stay: Stay, ordinal: u32): void {
  const from = max(stay.settled, ordinal - walkerCount);
  let position = from % walkerCount;
  for (let next = from; next < ordinal; next++) {
    const walker = walkerAt(position).leader;
    if (walker.line != NO_LINE && stayOf(walker.line) == stay) give(walker.line, walker.counts);
    if (++position == walkerCount) position = 0;
  }
  stay.settled = ordinal;
  stay.line = NO_LINE;
}

function leaveAll(ordinal: u32): void {
  for (let position: u32 = 0; position < walkerCount; position++) {
    const line = walkerAt(position).leader.line;
    if (line == NO_LINE) continue;
    const stay = stayOf(line);
    if (stay.walkers && stay.line == NO_LINE) settle(stay, ordinal);
    stay.walkers = 0;
  }
}

/** Moves a slow walker on. Refuses if its new set would hold more walkers than `room`, which could miss. */
function move(walker: Walker, line: u32, ordinal: u32, room: u32): bool {
  const from = stayOf(walker.line);
  const to = stayOf(line);
  const isJoining = to.walkers != 0 && to.line == line;
  if (to.walkers >= room) return false;
  if (from.line == NO_LINE) settle(from, ordinal);
  from.walkers--;
  if (!to.walkers) to.line = line;
  else if (!isJoining) settle(to, ordinal);
  if (!isJoining) give(line, walker.counts);
  to.settled = ordinal + 1;
  to.walkers++;
  walker.line = line;
  return true;
}

/** Lists the entries of iterations 1 to `period`, whose pattern comes round every `cycle`, and returns their end. */
function schedule(cycle: u32, period: u32): u32 {
  let end = entries;
  for (let trip: u32 = 1; trip <= cycle; trip++) {
    for (let position: u32 = 0; position < walkerCount; position++) {
      const walker = walkerAt(position);
      if (walker.leader != walker || !walker.stride) continue;
      const address = walker.address + walker.stride * trip;
      if (address >> lineShift == (address - walker.stride) >> lineShift) continue;
      const entry = changetype<Entry>(end);
      entry.line = u32(address >> lineShift);
      entry.counts = walker.counts;
      entry.lineStep = u32((walker.stride * period) >> i64(lineShift));
      entry.ordinal = trip * walkerCount + position;
      entry.walker = walker.line == NO_LINE ? null : walker;
      end += ENTRY_BYTES;
    }
  }
  const cycleBytes = end - entries;
  const cycles = period / cycle;
  for (const last = entries + cycles * cycleBytes; end < last; end += ENTRY_BYTES) {
    const entry = changetype<Entry>(end);
    v128.store(end, v128.load(end - cycleBytes));
    entry.walker = changetype<Entry>(end - cycleBytes).walker;
    entry.line += i32(entry.lineStep) >> ctz(cycles);
    entry.ordinal += cycle * walkerCount;
  }
  return end;
}

/** Gives the entries that meet no other walker, and returns the first that does. It calls nothing, for speed. */
function giveLonely(next: u32, end: u32, start: u32): u32 {
  const firstStay = stays;
  const mask = setMask;
  let event = eventsEnd;
  for (; next < end; next += ENTRY_BYTES, event += EVENT_BYTES) {
    const entry = changetype<Entry>(next);
    const line = entry.line;
    const to = changetype<Stay>(firstStay + (line & mask) * STAY_BYTES);
    if (to.walkers) break;
    const walker = entry.walker;
    if (walker) {
      const from = changetype<Stay>(firstStay + (walker.line & mask) * STAY_BYTES);
      if (from.line == NO_LINE) break;
      from.walkers--;
      to.walkers = 1;
      to.line = walker.line = line;
      to.settled = start + entry.ordinal + 1;
    }
    store<u64>(event, load<u64>(next));
    entry.line = line + entry.lineStep;
  }
  eventsEnd = event;
  return next;
}

/** Gives whole periods, then what there is of the last. Returns the ordinal at which it stopped. */
function givePeriods(cycle: u32, period: u32, total: u32, room: u32): u32 {
  let end = schedule(cycle, period);
  const periodAccesses = period * walkerCount;
  for (let start: u32 = 0; end > entries; start += periodAccesses) {
    while (end > entries && start + changetype<Entry>(end - ENTRY_BYTES).ordinal >= total) end -= ENTRY_BYTES;
    for (let next = entries; next < end; next += ENTRY_BYTES) {
      next = giveLonely(next, end, start);
      if (next == end) break;
      const entry = changetype<Entry>(next);
      const walker = entry.walker;
      const ordinal = start + entry.ordinal;
      if (!walker) {
        settle(stayOf(entry.line), ordinal);
        give(entry.line, entry.counts);
      } else if (!move(walker, entry.line, ordinal, room)) return ordinal;
      entry.line += entry.lineStep;
    }
    if (eventsEnd > events + BUFFER_BYTES) drainEvents();
  }
  return total;
}

function leaderOf(walker: Walker): Walker {
  let other = walkerAt(0);
  for (let position: u32 = 1; other.address != walker.address || other.stride != walker.stride; position++) {
    other = walkerAt(position);
  }
  return other;
}

/** Gives the events of `trips` iterations of `count` walkers. */
export function thinRun(first: u32, count: u32, trips: u32): void {
  if (!count || !trips) return;
  walkers = first;
  walkerCount = count;
  const lineBytes = u64(1) << lineShift;
  let strideBits = lineBytes;
  let room = i32(ways);
  let aligned = true;
  for (let position: u32 = 0; position < count; position++) {
    const walker = walkerAt(position);
    const reach = u64(abs(walker.stride));
    const misalignment = (walker.address | reach) & (walker.bytes - 1);
    aligned = aligned && popcnt(walker.bytes) == 1 && walker.bytes <= lineBytes && !misalignment;
    strideBits |= reach;
    walker.line = reach < lineBytes ? u32(walker.address >> lineShift) : NO_LINE;
    walker.leader = reach < lineBytes ? leaderOf(walker) : walker;
    if (reach >= lineBytes) room--;
  }
  const total = trips * count;
  const cycle = min(u32(lineBytes >> ctz(strideBits)), trips);
  // Several cycles are scheduled at once, so that fewer periods have to be started.
  const period = max(cycle, u32(1) << (31 - clz(min(64, trips / 8) | 1)));
  const isWorthIt = aligned && room > 0 && trips >= 8 && period * count <= MOST_ENTRIES;
  if (!isWorthIt) return giveAll(0, total);

  giveAll(0, count);
  let isCrowded = false;
  for (let position: u32 = 0; position < count; position++) {
    const line = walkerAt(position).line;
    if (line == NO_LINE || walkerAt(position).leader != walkerAt(position)) continue;
    const stay = stayOf(line);
    // A fast walker may have come by in the first iteration, so no line is known to be the most recent.
    stay.line = room == i32(ways) && (!stay.walkers || stay.line == line) ? line : NO_LINE;
    stay.settled = count;
    if (++stay.walkers > u32(room)) isCrowded = true;
  }
  const reached = isCrowded ? count : givePeriods(cycle, period, total, room);
  leaveAll(reached);
  giveAll(reached, total);
}
