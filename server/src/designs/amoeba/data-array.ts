import { bitCount, bitsFrom, lowestBit, maskOf, runLength } from "../parts/bit-masks";
import { BlockRecords, CHAINED, RANGE } from "./block-records";

export const NONE = -1;

/**
 * Sets of 8-byte slots, in which a block of n words takes a tag slot and the n after it. A block is named by the slot of
 * its tag. Each set starts on a multiple of 32 slots, so that it has whole words of the two bitmaps.
 */
export class DataArray {
  readonly sets: number;
  readonly slotsPerSet: number;
  /** From the first slot of one set to that of the next. */
  readonly stride: number;
  readonly slots: number;
  /** The paper's T? bitmap. */
  readonly isTag: Int32Array;
  /** The paper's V? bitmap. */
  readonly isUsed: Int32Array;
  /** Beyond the slots it has a spare record for each set. */
  readonly records: BlockRecords;
  private readonly freeSlots: Int32Array;
  // Hardware compares all the tags of a set at once. Hash chains find the same blocks without a scan.
  private readonly buckets: Int32Array;
  private readonly setMask: number;

  constructor(sets: number, slotsPerSet: number) {
    // As integers, for the reason that `TagArray` gives.
    this.sets = sets | 0;
    this.slotsPerSet = slotsPerSet | 0;
    this.setMask = maskOf(sets);
    this.stride = (slotsPerSet + 31) & ~31;
    this.slots = this.sets * this.stride;
    this.isTag = new Int32Array(this.slots / 32);
    this.isUsed = new Int32Array(this.slots / 32);
    this.records = new BlockRecords(this.slots + 2 * sets);
    this.freeSlots = new Int32Array(sets).fill(slotsPerSet);
    this.buckets = new Int32Array(this.slots / 2).fill(NONE);
  }

  setOf(region: number): number {
    return this.setMask >= 0 ? region & this.setMask : (region % this.sets) | 0;
  }

  /** A block of the region that holds any of these words, or `NONE`. */
  find(set: number, region: number, words: number): number {
    const { records } = this;
    let block = this.buckets[this.bucketOf(set, region)];
    while (
      block !== NONE &&
      (records.regionOf(block) !== region || (records.get(block, RANGE) & words) === 0)
    )
      block = records.get(block, CHAINED);
    return block;
  }

  /** The first slot of the set's lowest run of so many free ones, or `NONE`. */
  findRoom(set: number, length: number): number {
    if (this.freeSlots[set] < length) return NONE;
    const end = set * this.stride + this.slotsPerSet;
    for (let slot = set * this.stride; slot < end;) {
      const start = this.next(slot, end, -1);
      slot = this.next(start, end, 0);
      if (slot - start >= length) return start;
    }
    return NONE;
  }

  insert(set: number, block: number, region: number, range: number): void {
    const bucket = this.bucketOf(set, region);
    this.records.setRegion(block, region);
    this.records.set(block, RANGE, range);
    this.records.set(block, CHAINED, this.buckets[bucket]);
    this.buckets[bucket] = block;
    this.freeSlots[set] -= this.flip(block);
  }

  remove(set: number, block: number): void {
    const { buckets, records } = this;
    const bucket = this.bucketOf(set, records.regionOf(block));
    let before = buckets[bucket];
    if (before === block) buckets[bucket] = records.get(block, CHAINED);
    else {
      while (records.get(before, CHAINED) !== block) before = records.get(before, CHAINED);
      records.set(before, CHAINED, records.get(block, CHAINED));
    }
    this.freeSlots[set] += this.flip(block);
  }

  hasTag(slot: number): boolean {
    return ((this.isTag[slot >> 5] >>> slot) & 1) === 1;
  }

  occupancy(): Record<string, number> {
    const setBits = (bitmap: Int32Array): number => bitmap.reduce((total, bits) => total + bitCount(bits), 0);
    const [tags, used, all] = [setBits(this.isTag), setBits(this.isUsed), this.sets * this.slotsPerSet];
    return {
      blocksPerSet: tags / this.sets,
      tagShare: tags / all,
      dataShare: (used - tags) / all,
      freeShare: (all - used) / all,
    };
  }

  /** Each set has buckets of its own, side by side. */
  private bucketOf(set: number, region: number): number {
    const count = this.stride >> 1;
    return set * count + (Math.imul(Math.imul(region, 0x9e3779b1) >>> 22, count) >>> 10);
  }

  /** The first slot before `end` that is in use, or with `invert` of -1 the first that is free; else `end`. */
  private next(slot: number, end: number, invert: number): number {
    for (; slot < end; slot = (slot | 31) + 1) {
      const bits = (this.isUsed[slot >> 5] ^ invert) & (-1 << slot);
      if (bits !== 0) return Math.min((slot & ~31) + lowestBit(bits), end);
    }
    return end;
  }

  /** Inverts a block's bits in both bitmaps. Returns how many slots it has. */
  private flip(block: number): number {
    const words = runLength(this.records.get(block, RANGE));
    const first = block & 31;
    const last = first + words;
    this.isTag[block >> 5] ^= 1 << first;
    this.isUsed[block >> 5] ^= bitsFrom(first, Math.min(last, 31));
    if (last > 31) this.isUsed[(block >> 5) + 1] ^= bitsFrom(0, last - 32);
    return words + 1;
  }
}
