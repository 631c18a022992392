import { LevelCounts, SiteCounts } from "./counters";
import { DIRTY, Level, Slot } from "./level";
import { denseAddress, NOT_SAMPLED } from "./sample";

/** What one eviction adds to the eviction matrix. */
let evictionWeight: f64 = 1;

export function setEvictionWeight(weight: f64): void {
  evictionWeight = weight;
}

/** What happens on a miss. A level sees the misses of the one above; write-backs leave its order alone. */
export class Hierarchy {
  @inline
  static countsAt(level: Level, site: SiteCounts): LevelCounts {
    return changetype<LevelCounts>(changetype<usize>(site) + level.countsOffset);
  }

  /** Puts a missing line into the slot claimed for it. */
  @inline
  static fill(level: Level, slot: Slot, line: u64, site: SiteCounts): void {
    const victimIsDirty = (slot.owner & DIRTY) != 0 && slot.stamp >= level.born;
    if (victimIsDirty) writeBack(level, slot.line << level.lineShift, site);
    const counts = Hierarchy.countsAt(level, site);
    counts.misses += 1;
    if (level.install(slot, line, changetype<u32>(site))) counts.conflict += 1;
  }

  /** Serves an access below the first level, and tells whether it is the first to touch its line. */
  @inline
  static serve(level: Level, address: u64, site: SiteCounts): bool {
    if (level.gated) {
      address = denseAddress(address);
      if (address == NOT_SAMPLED) return false;
      site.sampled += 1;
    }
    const line = address >> level.lineShift;
    const set = level.setOf(line);
    const print = Level.printOf(line);
    const resident = level.find(set, line, print);
    if (resident) {
      level.refresh(resident);
      return false;
    }
    Hierarchy.fill(level, level.claim(set, print), line, site);
    return passDown(level, line, site);
  }

  /** Credits the bytes used of a first-level line to the site that fetched it, and returns that site. */
  @inline
  static retire(level: Level, slot: Slot): SiteCounts | null {
    const owner = changetype<SiteCounts | null>(slot.owner & ~DIRTY);
    if (!owner || slot.stamp < level.born) return null;
    owner.retiredLines += 1;
    owner.usedBytes += f64(i32(popcnt(slot.used) << max<i64>(i64(level.lineShift) - 6, 0)));
    return owner;
  }

  /** Finds or fetches a line of the first level. */
  @inline
  static access(level: Level, line: u64, site: SiteCounts): Slot {
    const set = level.setOf(line);
    const print = Level.printOf(line);
    const resident = level.find(set, line, print);
    if (resident) {
      level.refresh(resident);
      return resident;
    }
    const slot = level.claim(set, print);
    const owner = Hierarchy.retire(level, slot);
    if (owner) {
      const cell = owner.evictionRow + site.evictionColumn;
      store<f64>(cell, load<f64>(cell) + evictionWeight);
    }
    slot.used = 0;
    Hierarchy.fill(level, slot, line, site);
    passDown(level, line, site);
    return slot;
  }
}

/** Hands a miss to the next level, and tells whether it is the first to touch its line. */
function passDown(level: Level, line: u64, site: SiteCounts): bool {
  const next = level.next;
  let isFirstTouch = false;
  if (next) {
    let address = line << level.lineShift;
    do {
      isFirstTouch = Hierarchy.serve(next, address, site);
      address += u64(1) << next.lineShift;
    } while (address >> level.lineShift == line);
  }
  if (level.tracksSeen) isFirstTouch = level.seen.add(line);
  if (isFirstTouch) Hierarchy.countsAt(level, site).compulsory += 1;
  return isFirstTouch;
}

/** A dirty line leaves a level. The next takes it if it holds the line, and else passes it on. */
function writeBack(level: Level, address: u64, site: SiteCounts): void {
  Hierarchy.countsAt(level, site).writeBacks += 1;
  const next = level.next;
  if (!next) return;
  if (next.gated) address = denseAddress(address);
  if (address == NOT_SAMPLED) return;
  const last = (address + (u64(1) << level.lineShift) - 1) >> next.lineShift;
  for (let line = address >> next.lineShift; line <= last; line++) {
    const resident = next.find(next.setOf(line), line, Level.printOf(line));
    if (resident) resident.owner |= DIRTY;
    else writeBack(next, line << next.lineShift, site);
  }
}
