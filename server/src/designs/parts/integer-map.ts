import { maskOf } from "./bit-masks";

const FREE = -1;

/**
 * A map from whole numbers below 2^53 to 32-bit integers, in typed arrays. With a number of entries it is direct-mapped,
 * as a predictor's table is, and a new key displaces an old one. With 0 it forgets nothing, and a slot is good only until
 * the next key is added.
 */
export class IntegerMap {
  /** By slot. */
  values: Int32Array;
  replacements = 0;
  private keys: Float64Array;
  private size = 0;
  /** -1 unless the entries are a power of two. */
  private readonly entryMask: number;

  constructor(private readonly entries = 0) {
    this.keys = new Float64Array(entries || 64).fill(FREE);
    this.values = new Int32Array(this.keys.length);
    this.entryMask = maskOf(entries);
  }

  /** An absent key reads as 0. */
  get(key: number): number {
    const slot = this.find(key);
    return slot < 0 ? 0 : this.values[slot];
  }

  set(key: number, value: number): void {
    const slot = this.add(key, value);
    this.values[slot] = value;
  }

  /** The slot of a key, or -1. */
  find(key: number): number {
    const slot = this.placeOf(key);
    return this.keys[slot] === key ? slot : -1;
  }

  /** The slot of a key. If the key is new, its value is `initial`. */
  add(key: number, initial: number): number {
    if (this.entries === 0 && 2 * this.size > this.keys.length) this.grow();
    const slot = this.placeOf(key);
    if (this.keys[slot] === key) return slot;
    if (this.keys[slot] === FREE) this.size++;
    else this.replacements++;
    this.keys[slot] = key;
    this.values[slot] = initial;
    return slot;
  }

  private placeOf(key: number): number {
    return this.entryMask >= 0 ? key & this.entryMask : this.search(key);
  }

  private search(key: number): number {
    const { keys, entries } = this;
    if (entries > 0) return key % entries;
    const mask = keys.length - 1;
    let slot = Math.imul(key ^ Math.imul(key / 2 ** 32, 0x85ebca6b), 0x9e3779b1) >>> Math.clz32(mask);
    while (keys[slot] !== key && keys[slot] !== FREE) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const { keys, values } = this;
    this.keys = new Float64Array(2 * keys.length).fill(FREE);
    this.values = new Int32Array(2 * keys.length);
    for (let old = 0; old < keys.length; old++) {
      if (keys[old] === FREE) continue;
      const slot = this.search(keys[old]);
      this.keys[slot] = keys[old];
      this.values[slot] = values[old];
    }
  }
}
