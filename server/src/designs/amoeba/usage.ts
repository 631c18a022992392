import { total } from "../../runtime/arithmetic";
import { bitCount } from "../parts/bit-masks";
import { ratio } from "../parts/lines";
import { WORD_BYTES } from "./level";

/** `counts[3]` becomes `name3`. */
export const histogram = (name: string, counts: Float64Array): Record<string, number> =>
  Object.fromEntries([...counts.subarray(1)].map((each, at) => [`${name}${at + 1}`, each]));

/** What a cache fetched and how much of it was used. A block is charged to the site whose miss brought it in. */
export class Usage {
  accesses = 0;
  evictions = 0;
  wordsWrittenBack = 0;
  private bytesUsed = 0;
  private readonly touched: Float64Array;
  readonly bySite: Record<"misses" | "wordsFetched" | "wordsHeld" | "wordsUsed", Float64Array>;

  constructor(regionWords: number, sites: number) {
    const zeros = (): Float64Array => new Float64Array(sites);
    this.touched = new Float64Array(regionWords + 1);
    this.bySite = { misses: zeros(), wordsFetched: zeros(), wordsHeld: zeros(), wordsUsed: zeros() };
  }

  miss(site: number, words: number): void {
    this.bySite.misses[site]++;
    this.bySite.wordsFetched[site] += words;
  }

  /** Counts and clears the marks of a block that leaves. Returns its touched words, the first as bit 0. */
  depart(marks: Uint8Array, base: number, words: number, site: number): number {
    let pattern = 0;
    let used = 0;
    let bytes = 0;
    for (let word = 0; word < words; word++) {
      const mark = marks[base + word];
      if (mark === 0) continue;
      pattern |= 1 << word;
      used++;
      bytes += mark === 0xff ? WORD_BYTES : bitCount(mark);
      marks[base + word] = 0;
    }
    this.bytesUsed += bytes;
    this.touched[used]++;
    this.bySite.wordsHeld[site] += words;
    this.bySite.wordsUsed[site] += used;
    return pattern;
  }

  get misses(): number {
    return total(this.bySite.misses);
  }

  counters(): Record<string, number> {
    const { accesses, evictions, wordsWrittenBack, bySite } = this;
    const [wordsHeld, wordsUsed] = [total(bySite.wordsHeld), total(bySite.wordsUsed)];
    return {
      accesses,
      hits: accesses - this.misses,
      wordsFetched: total(bySite.wordsFetched),
      wordsWrittenBack,
      evictions,
      wordsHeld,
      wordsUsed,
      utilization: ratio(wordsUsed, wordsHeld),
      byteUtilization: ratio(this.bytesUsed, wordsHeld * WORD_BYTES),
      ...histogram("touched", this.touched),
    };
  }
}
