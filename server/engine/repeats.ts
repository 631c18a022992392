/**
 * Sends the same events through the levels several times. Repeating a sequence leaves an LRU level as it was.
 * So once each level's input in one pass is the end of its input in the pass before, that pass has changed
 * nothing, and every further one counts the same.
 */
import { allocate } from "./arena";
import { cells, counts, filterCount, MAX_LEVELS, passLevel } from "./filters";

export const MOST_REPEATED_BYTES: u32 = 1 << 20;
const LENGTHS = memory.data(4 * MAX_LEVELS);

/** Each level's input in the last pass. The first level's is always the same, so its room is for working in. */
let logs: u32 = 0;
let countsBefore: u32 = 0;

export function configureRepeats(): void {
  logs = u32(allocate(filterCount * MOST_REPEATED_BYTES));
}

export function startRepeats(): void {
  countsBefore = u32(allocate(4 * cells));
}

/** Logs a level's input, and tells whether it is the end of the one logged before. */
function relog(level: u32, start: u32, length: u32): bool {
  const log = logs + level * MOST_REPEATED_BYTES;
  const lengthBefore = load<u32>(LENGTHS + 4 * level);
  let differences: u64 = length > lengthBefore ? 1 : 0;
  for (let at: u32 = 0; at < length && !differences; at += 8) {
    differences = load<u64>(start + at) ^ load<u64>(log + lengthBefore - length + at);
  }
  if (!differences) return true;
  memory.copy(log, start, length);
  store<u32>(LENGTHS + 4 * level, length);
  return false;
}

export function passRepeatedly(start: u32, length: u32, passes: u32): void {
  for (let level: u32 = 1; level < filterCount; level++) store<u32>(LENGTHS + 4 * level, 0);
  for (let pass: u32 = 1; pass <= passes; pass++) {
    memory.copy(countsBefore, counts, 4 * cells);
    memory.copy(logs, start, length);
    let end = passLevel(0, logs, logs + length);
    let isSettled = pass > 1;
    for (let level: u32 = 1; level < filterCount; level++) {
      if (!relog(level, logs, end - logs)) isSettled = false;
      end = passLevel(level, logs, end);
    }
    if (!isSettled) continue;
    for (let cell: u32 = 0; cell < 4 * cells; cell += 4) {
      const count = load<u32>(counts + cell);
      store<u32>(counts + cell, count + (passes - pass) * (count - load<u32>(countsBefore + cell)));
    }
    return;
  }
}
