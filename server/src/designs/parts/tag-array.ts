import type { Geometry } from "../parameters";

export const EMPTY = -1;

/** `key % count` for any whole key. The mask is many times quicker, and right beyond 2^32 too. */
export function indexer(count: number): (key: number) => number {
  const mask = count - 1;
  return (count & mask) === 0 ? (key) => key & mask : (key) => key % count;
}

/**
 * The tags of a set-associative array, in LRU order. A key is a line number, or whatever else the array holds. An entry
 * stays in its slot, `set * ways + way`, so that its user can keep other state in arrays of `slots` entries.
 */
export class TagArray {
  readonly slots: number;
  /** `EMPTY` where a slot holds nothing. */
  readonly keys: Float64Array;
  /** When each slot was last touched; 0 while it is empty. */
  readonly ages: Float64Array;
  private readonly mask: number;
  private clock = 0;

  constructor(
    readonly sets: number,
    readonly ways: number,
  ) {
    this.slots = sets * ways;
    this.keys = new Float64Array(this.slots).fill(EMPTY);
    this.ages = new Float64Array(this.slots);
    this.mask = (sets & (sets - 1)) === 0 ? sets - 1 : -1;
  }

  static of({ bytes, ways, lineBytes }: Geometry): TagArray {
    return new TagArray(bytes / lineBytes / ways, ways);
  }

  setOf(key: number): number {
    return this.mask >= 0 ? key & this.mask : key % this.sets;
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
    const { ages, ways } = this;
    let oldest = set * ways;
    for (let slot = oldest + 1, end = oldest + ways; slot < end; slot++) {
      if (ages[slot] < ages[oldest]) oldest = slot;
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
