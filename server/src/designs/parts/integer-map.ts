const FREE = -1;

/** A map from whole numbers below 2^53 to 32-bit integers, in typed arrays. An absent key reads as 0. */
export class IntegerMap {
  private keys = new Float64Array(1024).fill(FREE);
  private values = new Int32Array(1024);
  private shift = 22;
  private size = 0;

  get(key: number): number {
    return this.values[this.placeOf(key)];
  }

  set(key: number, value: number): void {
    const place = this.placeOf(key);
    this.values[place] = value;
    if (this.keys[place] === key) return;
    this.keys[place] = key;
    if (2 * ++this.size > this.keys.length) this.grow();
  }

  private placeOf(key: number): number {
    const { keys } = this;
    let place = Math.imul(key ^ Math.imul(key / 2 ** 32, 0x85ebca6b), 0x9e3779b1) >>> this.shift;
    while (keys[place] !== key && keys[place] !== FREE) place = (place + 1) & (keys.length - 1);
    return place;
  }

  private grow(): void {
    const { keys, values } = this;
    this.keys = new Float64Array(2 * keys.length).fill(FREE);
    this.values = new Int32Array(2 * keys.length);
    this.shift--;
    this.size = 0;
    for (let at = 0; at < keys.length; at++) if (keys[at] !== FREE) this.set(keys[at], values[at]);
  }
}
