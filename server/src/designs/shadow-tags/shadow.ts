import type { Shape } from "../parts/common-line";
import { TagArray } from "../parts/tag-array";

/** Valid 1, L2State 4, L3Alloc 2 and tag 32. */
export const ENTRY_BITS = 39;

/** The L3's copy of one L2's tags and states, slot for slot. */
export class ShadowBank {
  readonly tags: TagArray;
  readonly states: Uint8Array;
  /** Whether L3Alloc is 00. */
  readonly bypasses: Uint8Array;

  constructor({ sets, ways }: Shape) {
    this.tags = new TagArray(sets, ways);
    this.states = new Uint8Array(this.tags.slots);
    this.bypasses = new Uint8Array(this.tags.slots);
  }
}

/** A bank for each L2 of a complex. What the L3 knows of the L2s, it learns here. */
export class Shadow {
  readonly banks: ShadowBank[];
  /** After a search, the slot in each bank that has the line. */
  readonly slots: Int32Array;

  constructor(cores: number, l2: Shape) {
    this.banks = Array.from({ length: cores }, () => new ShadowBank(l2));
    this.slots = new Int32Array(cores);
  }

  /** Gives a bit for each bank that has the line. `except` is one that is known not to, or is not wanted. */
  search(line: number, except: number): number {
    let holders = 0;
    for (let core = 0; core < this.banks.length; core++) {
      if (core === except) continue;
      this.slots[core] = this.banks[core].tags.find(line);
      if (this.slots[core] >= 0) holders |= 1 << core;
    }
    return holders;
  }

  /** Of a holder that the last search found. */
  stateOf(core: number): number {
    return this.banks[core].states[this.slots[core]];
  }
}
