/** A set of times that gives up its latest quickly: a bit for each, and above those a bit for each 32, and so on. */
export class TimeSet {
  private readonly bits: Int32Array;
  private readonly levels: Int32Array[];
  /** No member is later. */
  private bound = 0;

  constructor(last: number) {
    this.bits = new Int32Array((last >> 5) + 1);
    this.levels = [this.bits];
    for (let top = last >> 5; top > 0; top >>= 5) this.levels.push(new Int32Array((top >> 5) + 1));
  }

  has(time: number): boolean {
    return (this.bits[time >> 5] & (1 << time)) !== 0;
  }

  add(time: number): void {
    if (time > this.bound) this.bound = time;
    const before = this.bits[time >> 5];
    this.bits[time >> 5] = before | (1 << time);
    if (before === 0) this.markAbove(time >> 5);
  }

  /** The set must not be empty. */
  takeLatest(): number {
    const { bits } = this;
    let index = this.bound >> 5;
    if (bits[index] === 0) index = this.latestIndex(index);
    const bit = 31 - Math.clz32(bits[index]);
    bits[index] ^= 1 << bit;
    return (this.bound = (index << 5) | bit);
  }

  private markAbove(index: number): void {
    const { levels } = this;
    for (let level = 1; level < levels.length; level++, index >>= 5) {
      const before = levels[level][index >> 5];
      levels[level][index >> 5] = before | (1 << index);
      if (before !== 0) return;
    }
  }

  /** Marks are cleared only here, when they are found to stand over nothing. */
  private latestIndex(index: number): number {
    const { levels } = this;
    for (let level = 0; ;) {
      const marks = levels[level][index];
      if (marks === 0) {
        levels[++level][index >> 5] &= ~(1 << index);
        index >>= 5;
      } else if (level-- === 0) return index;
      else index = (index << 5) | (31 - Math.clz32(marks));
    }
  }
}
