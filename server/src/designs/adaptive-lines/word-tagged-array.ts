import { EMPTY, indexer } from "../parts/tag-array";
import type { Bus } from "./bus";
import { countSet, type DataPath, type Fetch, type Organisation, SPATIAL, TEMPORAL } from "./organisation";

/** Direct-mapped, with a tag and a dirty bit for each word, so that unrelated words can lie side by side. */
export class WordTaggedArray implements Organisation {
  readonly temporalArray;
  /** The line that each cell's word belongs to. */
  readonly tags: Float64Array;
  private readonly dirty: Uint8Array;
  private readonly slotOf: (line: number) => number;
  private readonly wordBytes: number;
  private readonly words: number;

  /** `firstCell` is where this array begins for `data`, which may serve another array too. */
  constructor(
    lines: number,
    private readonly bus: Bus,
    private readonly data?: DataPath,
    readonly firstCell = 0,
  ) {
    const { L1, word } = bus.machine;
    this.wordBytes = word;
    this.words = L1.lineBytes / word;
    this.temporalArray = { bytes: lines * L1.lineBytes, tagBytes: word };
    this.slotOf = indexer(lines);
    this.tags = new Float64Array(lines * this.words).fill(EMPTY);
    this.dirty = new Uint8Array(lines * this.words);
  }

  /** The cell for the first word of a line. */
  baseOf(line: number): number {
    return this.slotOf(line) * this.words;
  }

  serve(line: number, first: number, last: number, write: boolean, fetch: Fetch): boolean {
    const base = this.baseOf(line);
    let missed = false;
    for (let word = first; word <= last; word++) {
      if (this.tags[base + word] !== line) {
        missed = true;
        if (fetch === SPATIAL) this.fill(base, line, 0, this.words - 1);
        else if (fetch === TEMPORAL) this.fill(base, line, word, word);
        else {
          this.bus.bypass();
          this.data?.bypass(line * this.words + word, write);
          continue;
        }
      }
      this.use(base, word, write);
    }
    return missed;
  }

  use(base: number, word: number, write: boolean): void {
    if (write) this.dirty[base + word] = 1;
    this.data?.use(this.firstCell + base + word, this.tags[base + word] * this.words + word, write);
  }

  dirtyBytes(): number {
    return countSet(this.dirty) * this.wordBytes;
  }

  /** Words that are there already are kept; those that they displace go back one by one. */
  private fill(base: number, line: number, first: number, last: number): void {
    const { tags, dirty, data, words, firstCell } = this;
    this.bus.fill((last - first + 1) * this.wordBytes);
    for (let word = first; word <= last; word++) {
      const cell = base + word;
      if (tags[cell] === line) continue;
      if (dirty[cell]) {
        this.bus.writeBack(this.wordBytes);
        data?.writeBack(firstCell + cell, tags[cell] * words + word);
        dirty[cell] = 0;
      }
      tags[cell] = line;
      data?.fill(firstCell + cell, line * words + word);
    }
  }
}
