import { LOAD, type Request, WORD_BYTES } from "./level";

/** What the slots of a data array hold: which bytes were touched, and their values if those are carried. */
export class BlockContents {
  /** A bit for each byte. */
  readonly marks: Uint8Array;
  private readonly values?: Uint8Array;

  /** One region's worth of words beyond the last slot is the miss buffer. */
  constructor(
    private readonly slots: number,
    regionWords: number,
    carriesValues = false,
  ) {
    this.marks = new Uint8Array(slots + regionWords);
    this.values = carriesValues ? new Uint8Array(this.marks.length * WORD_BYTES) : undefined;
  }

  /** Bytes `from` up to `to` of a region whose word 0 would be in slot `base`. A load fills `data`. */
  exchange(base: number, from: number, to: number, request: Request, data: Uint8Array): void {
    const held = this.values?.subarray(base * WORD_BYTES + from, base * WORD_BYTES + to);
    if (!held) return;
    if (request === LOAD) data.set(held);
    else held.set(data.subarray(0, to - from));
  }

  valuesOf(block: number, words: number): Uint8Array | undefined {
    return this.values?.subarray((block + 1) * WORD_BYTES, (block + 1 + words) * WORD_BYTES);
  }

  /** Moves a block, which starts at word `first` of its region, to the miss buffer. */
  setAside(block: number, first: number, words: number): void {
    for (let at = 0; at < words; at++) this.move(block + 1 + at, this.slots + first + at);
  }

  /** Moves a word of the region from the miss buffer into a block that starts at word `first`. */
  restore(block: number, first: number, word: number): void {
    this.move(this.slots + word, block + 1 + word - first);
  }

  private move(from: number, to: number): void {
    this.marks[to] = this.marks[from];
    this.marks[from] = 0;
    this.values?.copyWithin(to * WORD_BYTES, from * WORD_BYTES, (from + 1) * WORD_BYTES);
  }
}
