const FREE = -1;

/**
 * A predictor's table of one 32-bit value for each whole-number key. With a number of entries it is direct-mapped, and a
 * new key displaces an old one. With 0 it forgets nothing, and a slot is good only until the next `add`.
 */
export class HistoryTable {
  values: Int32Array;
  replacements = 0;
  private keys: Float64Array;
  private size = 0;

  constructor(private readonly entries = 0) {
    this.keys = new Float64Array(entries || 64).fill(FREE);
    this.values = new Int32Array(this.keys.length);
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
    const { keys, entries } = this;
    const mask = keys.length - 1;
    if (entries > 0) return (entries & mask) === 0 ? key & mask : key % entries;
    let slot = Math.imul(key ^ (key / 2 ** 32), 0x9e3779b1) >>> Math.clz32(mask);
    while (keys[slot] !== key && keys[slot] !== FREE) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const { keys, values } = this;
    this.keys = new Float64Array(2 * keys.length).fill(FREE);
    this.values = new Int32Array(2 * keys.length);
    for (let old = 0; old < keys.length; old++) {
      if (keys[old] === FREE) continue;
      const slot = this.placeOf(keys[old]);
      this.keys[slot] = keys[old];
      this.values[slot] = values[old];
    }
  }
}
