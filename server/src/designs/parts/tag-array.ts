import type { Geometry } from "../parameters";
import { maskOf } from "./bit-masks";

export const EMPTY = -1;

/** `key % count` for any whole key. The mask is many times quicker, and right beyond 2^32 too. */
export function indexer(count: number): (key: number) => number {
  const mask = count - 1;
  return (count & mask) === 0 ? (key) => key & mask : (key) => key % count;
}

/** The first of so many slots that has the least age. */
export function leastRecent(ages: Float64Array, first: number, ways: number): number {
  let oldest = first;
  let least = ages[first];
  for (let slot = first + 1, end = first + ways; slot < end; slot++) {
    const age = ages[slot];
    if (age >= least) continue;
    least = age;
    oldest = slot;
  }
  return oldest;
}

/**
 * The tags of a set-associative array, in LRU order. A key is a line number, or whatever else the array holds. An entry
 * stays in its slot, `set * ways + way`, so that its user can keep other state in arrays of `slots` entries.
 */
export class TagArray {
  readonly sets: number;
  readonly ways: number;
  readonly slots: number;
  /** `EMPTY` where a slot holds nothing. */
  readonly keys: Float64Array;
  /** When each slot was last touched; 0 while it is empty. */
  readonly ages: Float64Array;
  private readonly mask: number;
  private clock = 0;

  constructor(sets: number, ways: number) {
    // A quotient is held as a double, and would make doubles of all the sums that it enters.
    this.sets = sets | 0;
    this.ways = ways | 0;
    this.slots = this.sets * this.ways;
    this.keys = new Float64Array(this.slots).fill(EMPTY);
    this.ages = new Float64Array(this.slots);
    this.mask = maskOf(sets);
  }

  static of({ bytes, ways, lineBytes }: Geometry): TagArray {
    return new TagArray(bytes / lineBytes / ways, ways);
  }

  setOf(key: number): number {
    return this.mask >= 0 ? key & this.mask : (key % this.sets) | 0;
  }

  /** The slot that holds a key, or -1. */
  find(key: number, set = this.setOf(key)): number {
    const { keys, ways } = this;
    for (let slot = set * ways, end = slot + ways; slot < end; slot++) if (keys[slot] === key) return slot;
    return -1;
  }

  /** Makes a slot the most recent of its set. */
  touch(slot: number): void {
    this.ages[slot] = ++this.clock;
  }

  /** The first empty slot of a set, or else the least recent. */
  victim(set: number): number {
    return leastRecent(this.ages, set * this.ways, this.ways);
  }

  /** `find`, or else `victim`, in one pass. */
  slotFor(key: number, set = this.setOf(key)): number {
    const { keys, ages, ways } = this;
    let oldest = set * ways;
    let least = Infinity;
    for (let slot = oldest, end = slot + ways; slot < end; slot++) {
      if (keys[slot] === key) return slot;
      const age = ages[slot];
      if (age >= least) continue;
      least = age;
      oldest = slot;
    }
    return oldest;
  }

  put(slot: number, key: number): void {
    this.keys[slot] = key;
    this.touch(slot);
  }

  remove(slot: number): void {
    this.keys[slot] = EMPTY;
    this.ages[slot] = 0;
  }
}
