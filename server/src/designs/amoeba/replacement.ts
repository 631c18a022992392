import { Lots } from "../parts/generator";
import type { DataArray } from "./data-array";

export interface Replacement {
  add(set: number, block: number): void;
  touch(set: number, block: number): void;
  remove(block: number): void;
  /** The set has a block. */
  victim(set: number): number;
}

/** The blocks of each set in a ring, whose head lies beyond the slots. */
export class ExactLru implements Replacement {
  private readonly older: Int32Array;
  private readonly newer: Int32Array;
  private readonly heads: number;

  constructor({ slots, sets }: DataArray) {
    this.heads = slots;
    this.older = new Int32Array(slots + sets);
    for (let head = slots; head < slots + sets; head++) this.older[head] = head;
    this.newer = this.older.slice();
  }

  add(set: number, block: number): void {
    const { older, newer } = this;
    const head = this.heads + set;
    older[block] = older[head];
    newer[block] = head;
    newer[older[head]] = block;
    older[head] = block;
  }

  touch(set: number, block: number): void {
    if (this.older[this.heads + set] === block) return;
    this.remove(block);
    this.add(set, block);
  }

  remove(block: number): void {
    const { older, newer } = this;
    newer[older[block]] = newer[block];
    older[newer[block]] = older[block];
  }

  victim(set: number): number {
    return this.newer[this.heads + set];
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
