import { EMPTY } from "../parts/tag-array";

export const GROUP_BLOCKS = 32;

export function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** A cell, at first 0, for each block of the address space. Neighbouring blocks come in groups, found by hashing. */
export class BlockTable {
  cells: Int32Array = new Int32Array(32 * GROUP_BLOCKS);
  groups = 0;
  /** Pairs of a group's number and the index of its first cell. */
  private buckets = new Float64Array(2 * 64).fill(EMPTY);
  private shift = 32 - 6;

  /** The index of a group's first cell. `cells` may be another array afterwards. */
  baseOf(group: number): number {
    const at = this.bucketOf(group);
    return this.buckets[at] === group ? this.buckets[at + 1] | 0 : this.add(group);
  }

  private bucketOf(group: number): number {
    const { buckets } = this;
    const mixed = (group | 0) ^ Math.imul((group / 2 ** 32) | 0, 0x85ebca6b);
    let at = (Math.imul(mixed, 0x9e3779b1) >>> this.shift) << 1;
    while (buckets[at] !== group && buckets[at] !== EMPTY) at = (at + 2) & (buckets.length - 1);
    return at;
  }

  private add(group: number): number {
    const base = this.groups++ * GROUP_BLOCKS;
    if (base === this.cells.length) this.double();
    this.put(group, base);
    return base;
  }

  private put(group: number, base: number): void {
    const at = this.bucketOf(group);
    this.buckets[at] = group;
    this.buckets[at + 1] = base;
  }

  private double(): void {
    const old = this.buckets;
    this.cells = grown(this.cells, 2 * this.cells.length);
    this.buckets = new Float64Array(2 * old.length).fill(EMPTY);
    this.shift--;
    for (let at = 0; at < old.length; at += 2) if (old[at] !== EMPTY) this.put(old[at], old[at + 1]);
  }
}
