import { EMPTY, type TagArray } from "../parts/tag-array";

export interface Replacement {
  promote(slot: number): void;
  /** The line in a slot is removed. */
  forget(slot: number): void;
  /** An empty slot if the set has one, or else the line that is next for eviction. */
  victim(set: number): number;
}

export class LeastRecentlyUsed implements Replacement {
  constructor(private readonly tags: TagArray) {}

  promote(slot: number): void {
    this.tags.touch(slot);
  }

  forget(): void {}

  victim(set: number): number {
    return this.tags.victim(set);
  }
}

/** A reference bit for each line. Setting a set's last clear bit clears all the others. */
export class NotRecentlyUsed implements Replacement {
  private readonly bits: Uint8Array;
  /** How many bits are set, by set. */
  private readonly referenced: Uint32Array;
  /** The sets that are known to have no empty way. */
  private readonly isFull: Uint8Array;

  constructor(private readonly tags: TagArray) {
    this.bits = new Uint8Array(tags.slots);
    this.referenced = new Uint32Array(tags.sets);
    this.isFull = new Uint8Array(tags.sets);
  }

  promote(slot: number): void {
    const { bits, referenced } = this;
    if (bits[slot]) return;
    const { ways } = this.tags;
    const set = Math.floor(slot / ways);
    if (++referenced[set] === ways) {
      bits.fill(0, set * ways, (set + 1) * ways);
      referenced[set] = 1;
    }
    bits[slot] = 1;
  }

  forget(slot: number): void {
    const set = Math.floor(slot / this.tags.ways);
    this.referenced[set] -= this.bits[slot];
    this.isFull[set] = 0;
    this.bits[slot] = 0;
  }

  victim(set: number): number {
    const { bits, isFull } = this;
    const { keys, ways } = this.tags;
    const first = set * ways;
    const end = first + ways;
    if (!isFull[set]) {
      for (let slot = first; slot < end; slot++) if (keys[slot] === EMPTY) return slot;
      isFull[set] = 1;
    }
    for (let slot = first; slot < end; slot++) if (bits[slot] === 0) return slot;
    // Only a set of one way has no clear bit.
    return first;
  }
}
