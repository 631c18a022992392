import { Lots } from "../parts/generator";
import { type BlockRecords, NEWER, OLDER } from "./block-records";
import type { DataArray } from "./data-array";

export interface Replacement {
  add(set: number, block: number): void;
  touch(set: number, block: number): void;
  remove(block: number): void;
  /** The set has a block. */
  victim(set: number): number;
}

/** The blocks of each set in a ring, whose head is the set's spare record. */
export class ExactLru implements Replacement {
  private readonly records: BlockRecords;
  private readonly heads: number;

  constructor({ slots, sets, records }: DataArray) {
    this.records = records;
    this.heads = slots;
    for (let head = slots; head < slots + 2 * sets; head += 2) this.link(head, head);
  }

  add(set: number, block: number): void {
    const head = this.heads + 2 * set;
    this.link(this.records.get(head, OLDER), block);
    this.link(block, head);
  }

  touch(set: number, block: number): void {
    if (this.records.get(block, NEWER) >= this.heads) return;
    this.remove(block);
    this.add(set, block);
  }

  remove(block: number): void {
    this.link(this.records.get(block, OLDER), this.records.get(block, NEWER));
  }

  victim(set: number): number {
    return this.records.get(this.heads + 2 * set, NEWER);
  }

  private link(older: number, newer: number): void {
    this.records.set(older, NEWER, newer);
    this.records.set(newer, OLDER, older);
  }
}

/** A tree of bits picks a logical way, and a lot picks one of the blocks whose tags lie in it. */
export class PseudoLru implements Replacement {
  /** The node that splits a set's ways before way w is at `set * ways + w`. It is 1 if the victim lies above. */
  private readonly tree: Uint8Array;
  private readonly waySlots: number;
  private readonly lots = new Lots(0);

  constructor(
    private readonly array: DataArray,
    private readonly ways: number,
  ) {
    this.tree = new Uint8Array(array.sets * ways);
    this.waySlots = array.slotsPerSet / ways;
  }

  add(set: number, block: number): void {
    this.touch(set, block);
  }

  touch(set: number, slot: number): void {
    const way = ((slot - set * this.array.stride) / this.waySlots) | 0;
    for (let low = 0, high = this.ways; high - low > 1;) {
      const middle = (low + high) >> 1;
      this.tree[set * this.ways + middle] = way < middle ? 1 : 0;
      if (way < middle) high = middle;
      else low = middle;
    }
  }

  remove(): void {}

  victim(set: number): number {
    const { array, waySlots } = this;
    for (;;) {
      const first = set * array.stride + this.oldestWay(set) * waySlots;
      let tags = 0;
      for (let slot = first; slot < first + waySlots; slot++) if (array.hasTag(slot)) tags++;
      for (let slot = first, skip = this.lots.below(tags); tags > 0; slot++) {
        if (array.hasTag(slot) && skip-- === 0) return slot;
      }
      // A way without a tag has nothing to give. Touching it turns the tree to another.
      this.touch(set, first);
    }
  }

  private oldestWay(set: number): number {
    let low = 0;
    for (let high = this.ways; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.tree[set * this.ways + middle]) low = middle;
      else high = middle;
    }
    return low;
  }
}
