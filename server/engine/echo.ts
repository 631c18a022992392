/**
 * Takes together runs that touch the same lines as those just before them, as the walks down neighbouring
 * columns do. In a triangle each is a little longer or shorter. Sets do not affect each other, so the few that
 * the extra trips reach are simulated pass by pass, and the rest as plain repeats.
 */
import { allocate, allocateZeroed } from "./arena";
import { Reference, Run } from "./batch";
import { EVENT_BYTES } from "./filter";
import { cells, countAccesses, filterAt, filterCount, giveTrips, passLevels } from "./filters";
import { MOST_REPEATED_BYTES, passRepeatedly } from "./repeats";
import { drainEvents, redirectEvents } from "./thin";

/** The most runs in one pass, and the most by which their trips may differ between passes. */
const MOST_RUNS = 4;
const MOST_EXTRA_TRIPS: f64 = 8;
/** An access no longer than a line gives at most two events. */
const MOST_ACCESSES: f64 = f64(MOST_REPEATED_BYTES / EVENT_BYTES / 2);

let lineShift: u64 = 0;
/** Lines that differ under this mask never meet in any level. */
let setMask: u32 = 0;
/** By set, the number of the last series whose extra trips reached it. */
let reachedIn: u32 = 0;
let series: u32 = 0;
/** A pass's events in the sets that only repeat, and in the others; then room to work on the latter. */
let steady: u32 = 0;
let steadyEnd: u32 = 0;
let reached: u32 = 0;
let reachedEnd: u32 = 0;
let scratch: u32 = 0;

export function configureEchoes(shift: u32): void {
  lineShift = shift;
  let setBits: u32 = 1 << 12;
  for (let level: u32 = 0; level < filterCount; level++)
    setBits |= filterAt(level).shift ? 1 : filterAt(level).sets;
  setMask = (1 << ctz(setBits)) - 1;
  reachedIn = u32(allocateZeroed(4 * (setMask + 1)));
  steady = u32(allocate(MOST_REPEATED_BYTES));
  reached = u32(allocate(MOST_REPEATED_BYTES));
  scratch = u32(allocate(MOST_REPEATED_BYTES));
}

function walksSameLines(a: Run, b: Run): bool {
  if (a.references != b.references) return false;
  for (let position: u32 = 0; position < u32(a.references); position++) {
    const x = changetype<Reference>(a.at(position));
    const y = changetype<Reference>(b.at(position));
    if (x.tag != y.tag || x.stride != y.stride || x.bytes != y.bytes) return false;
    // The walk's addresses all lie alike within blocks of this size, and no block spans two lines.
    const blockShift = ctz(u64(i64(x.stride)) | (u64(1) << lineShift));
    if (i64(x.address) >> blockShift != i64(y.address) >> blockShift) return false;
    if (i64(x.address + x.bytes - 1) >> blockShift != i64(y.address + y.bytes - 1) >> blockShift)
      return false;
    if (u64(x.bytes) > u64(1) << lineShift) return false;
  }
  return true;
}

/** How many times in a row the lines of the runs from `first` up to `second` are walked, before `end`. */
function passesOf(first: Run, second: Run, end: u32): u32 {
  const leeway = first.next == second ? MOST_EXTRA_TRIPS : 0;
  let passes: u32 = 1;
  for (let model = first, run = second; changetype<u32>(run) < end; run = run.next) {
    if (abs(run.trips - model.trips) > leeway || !walksSameLines(model, run)) break;
    model = model.next;
    if (model != second) continue;
    model = first;
    passes++;
  }
  return passes;
}

function markReached(start: u32, end: u32): void {
  for (; start < end; start += EVENT_BYTES) store<u32>(reachedIn + 4 * (load<u32>(start) & setMask), series);
}

function divide(start: u32, end: u32): void {
  const marks = reachedIn;
  const mask = setMask;
  const present = series;
  let toSteady = steadyEnd;
  let toReached = reachedEnd;
  for (; start < end; start += EVENT_BYTES) {
    const event = load<u64>(start);
    const isReached = u32(load<u32>(marks + 4 * (u32(event) & mask)) == present);
    store<u64>(toSteady, event);
    store<u64>(toReached, event);
    toReached += isReached * EVENT_BYTES;
    toSteady += (isReached ^ 1) * EVENT_BYTES;
  }
  steadyEnd = toSteady;
  reachedEnd = toReached;
}

/** Stands for `passes` passes like that from `first` up to `second`, the last of which ends at `end`. */
function takeSeries(first: Run, second: Run, end: Run, passes: u32): void {
  const isSingle = first.next == second;
  let common = u32(first.trips);
  for (let run = first; run != end; run = run.next) {
    countAccesses(run);
    common = min(common, u32(run.trips));
  }
  series++;
  redirectEvents(markReached);
  for (let run = first; isSingle && run != end; run = run.next) giveTrips(run, common, u32(run.trips));
  redirectEvents(divide);
  steadyEnd = steady;
  reachedEnd = reached;
  for (let run = first; run != second; run = run.next) giveTrips(run, 0, isSingle ? common : u32(run.trips));
  redirectEvents(passLevels);

  passRepeatedly(steady, steadyEnd - steady, passes);
  for (let run = first; isSingle && run != end; run = run.next) {
    memory.copy(scratch, reached, reachedEnd - reached);
    passLevels(scratch, scratch + reachedEnd - reached);
    giveTrips(run, common, u32(run.trips));
    drainEvents();
  }
}

/** Takes a series of echoes that starts with this run, or else the run alone, and returns the next. */
export function takeFrom(first: Run, end: u32): Run {
  let second = first;
  let accesses: f64 = 0;
  for (let runs = 0; runs < MOST_RUNS && changetype<u32>(second) < end; runs++) {
    accesses += second.trips * second.references;
    second = second.next;
    const isWorthIt = accesses > f64(64 + cells) && accesses < MOST_ACCESSES;
    const passes = isWorthIt ? passesOf(first, second, end) : 1;
    if (passes < 3) continue;
    const next = changetype<Run>(
      changetype<u32>(first) + passes * (changetype<u32>(second) - changetype<u32>(first)),
    );
    takeSeries(first, second, next, passes);
    return next;
  }
  countAccesses(first);
  giveTrips(first, 0, u32(first.trips));
  return first.next;
}
