import type { Geometry } from "../parameters";
import { StateCache } from "../parts/state-cache";
import { TagArray } from "../parts/tag-array";

/** This copy owes a write-back. */
export const DIRTY = 1;
/** Another core may have a copy. */
export const SHARED = 2;
/** In a data cache: no other L1 and no other core has a copy, so a store needs no message. */
export const WRITABLE = 4;

/** An LRU cache of one core, which remembers the lines that the L3 took from it. */
export class PrivateCache extends StateCache {
  /** Each keeps the age that it had in the cache. They serve the count of re-fetches, and are no hardware. */
  private taken?: TagArray;

  constructor(
    /** Its bit among the core's caches. */
    readonly kind: number,
    geometry: Geometry,
    carriesValues: boolean,
  ) {
    super(geometry, carriesValues);
  }

  isMostRecent(slot: number): boolean {
    const { tags } = this;
    return youngerThan(tags.ages[slot], tags, Math.floor(slot / tags.ways)) === 0;
  }

  /** Removes a line at the L3's bidding. */
  surrender(slot: number): void {
    const { tags } = this;
    const taken = (this.taken ??= new TagArray(tags.sets, tags.ways));
    const oldest = taken.victim(Math.floor(slot / tags.ways));
    if (taken.ages[oldest] < tags.ages[slot]) {
      taken.keys[oldest] = tags.keys[slot];
      taken.ages[oldest] = tags.ages[slot];
    }
    this.remove(slot);
  }

  /** For a line on its way back: whether the L3 took it, and LRU would not have evicted it since. */
  reclaim(line: number): boolean {
    const { tags, taken } = this;
    if (taken === undefined) return false;
    const set = tags.setOf(line);
    const slot = taken.find(line, set);
    if (slot < 0) return false;
    const age = taken.ages[slot];
    taken.remove(slot);
    return youngerThan(age, tags, set) + youngerThan(age, taken, set) < tags.ways;
  }
}

function youngerThan(age: number, { ages, ways }: TagArray, set: number): number {
  let younger = 0;
  for (let slot = set * ways, end = slot + ways; slot < end; slot++) if (ages[slot] > age) younger++;
  return younger;
}
