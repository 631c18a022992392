import { IntegerMap } from "../parts/integer-map";

/** Counts the compulsory misses of a cache, with one bit for each block of the footprint. */
export class FirstTouches {
  count = 0;
  private readonly seen = new IntegerMap();

  missed(block: number): void {
    const group = Math.floor(block / 32);
    const bit = 1 << (block & 31);
    const seen = this.seen.get(group);
    if (seen & bit) return;
    this.seen.set(group, seen | bit);
    this.count++;
  }
}
