import { EMPTY, indexer } from "../parts/tag-array";
import type { Bus } from "./bus";
import { countSet, type DataPath, type Fetch, type Organisation, SPATIAL, TEMPORAL } from "./organisation";

/** Direct-mapped, with a tag and a dirty bit for each line and a valid bit for each word. */
export class LineTaggedArray implements Organisation {
  readonly temporalArray;
  readonly slotOf: (line: number) => number;
  readonly tags: Float64Array;
  private readonly dirty: Uint8Array;
  /** Set by the fill of a whole line, which then need not set each valid bit. */
  private readonly whole: Uint8Array;
  private readonly valid: Uint8Array;
  private readonly lineBytes: number;
  private readonly words: number;

  constructor(
    lines: number,
    private readonly bus: Bus,
    private readonly data?: DataPath,
  ) {
    this.lineBytes = bus.machine.L1.lineBytes;
    this.words = this.lineBytes / bus.machine.word;
    this.temporalArray = { bytes: lines * this.lineBytes, tagBytes: this.lineBytes };
    this.slotOf = indexer(lines);
    this.tags = new Float64Array(lines).fill(EMPTY);
    this.dirty = new Uint8Array(lines);
    this.whole = new Uint8Array(lines);
    this.valid = new Uint8Array(lines * this.words);
  }

  serve(line: number, first: number, last: number, write: boolean, fetch: Fetch): boolean {
    const slot = this.slotOf(line);
    if (this.tags[slot] === line && this.whole[slot]) {
      this.use(slot, first, last, write);
      return false;
    }
    let missed = false;
    for (let word = first; word <= last; word++) {
      if (this.tags[slot] !== line || !this.isValid(slot, word)) {
        missed = true;
        if (fetch === SPATIAL) this.fillLine(slot, line);
        else if (fetch === TEMPORAL) this.fillWord(slot, line, word);
        else {
          this.bus.bypass();
          this.data?.bypass(line * this.words + word, write);
          continue;
        }
      }
      this.use(slot, word, word, write);
    }
    return missed;
  }

  use(slot: number, first: number, last: number, write: boolean): void {
    if (write) this.dirty[slot] = 1;
    const { data, words } = this;
    if (!data) return;
    for (let word = first; word <= last; word++) {
      data.use(slot * words + word, this.tags[slot] * words + word, write);
    }
  }

  /** Words that are there already are kept, as they may be dirty. */
  fillLine(slot: number, line: number): void {
    const isNew = this.tags[slot] !== line;
    if (isNew) this.retag(slot, line);
    this.bus.fill(this.lineBytes);
    const { data, words } = this;
    for (let word = 0; data && word < words; word++) {
      if (isNew || !this.isValid(slot, word)) data.fill(slot * words + word, line * words + word);
    }
    this.whole[slot] = 1;
  }

  dirtyBytes(): number {
    return countSet(this.dirty) * this.lineBytes;
  }

  private isValid(slot: number, word: number): boolean {
    return this.whole[slot] === 1 || this.valid[slot * this.words + word] === 1;
  }

  private fillWord(slot: number, line: number, word: number): void {
    const { valid, words } = this;
    if (this.tags[slot] !== line) {
      this.retag(slot, line);
      this.whole[slot] = 0;
      for (let cell = slot * words, end = cell + words; cell < end; cell++) valid[cell] = 0;
    }
    this.bus.fill(this.bus.machine.word);
    this.data?.fill(slot * words + word, line * words + word);
    valid[slot * words + word] = 1;
  }

  /** A dirty line costs its whole length, however few of its words are valid. */
  private retag(slot: number, line: number): void {
    if (this.dirty[slot]) {
      this.bus.writeBack(this.lineBytes);
      const { data, words } = this;
      for (let word = 0; data && word < words; word++) {
        if (this.isValid(slot, word)) data.writeBack(slot * words + word, this.tags[slot] * words + word);
      }
      this.dirty[slot] = 0;
    }
    this.tags[slot] = line;
  }
}
