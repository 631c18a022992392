import { EMPTY, indexer } from "../parts/tag-array";

/**
 * The line that each instruction touched last. It also notes who evicted that line, which the hardware has no need to
 * know. For that, the entries whose line is in a slot of the cache are chained in a ring.
 */
export class ConflictTable {
  readonly entryOf: (site: number) => number;
  /** For each entry, the site that evicted its line, or `EMPTY`. */
  readonly evictors: Int32Array;
  private readonly sites: Int32Array;
  private readonly lines: Float64Array;
  /** The entries come first, and then the head of each slot's ring. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;

  constructor(
    private readonly entries: number,
    slots: number,
  ) {
    this.entryOf = indexer(entries);
    this.evictors = new Int32Array(entries).fill(EMPTY);
    this.sites = new Int32Array(entries).fill(EMPTY);
    this.lines = new Float64Array(entries);
    this.next = new Int32Array(entries + slots).map((_, node) => node);
    this.previous = this.next.slice();
  }

  lastLine(entry: number, site: number): number {
    return this.sites[entry] === site ? this.lines[entry] : EMPTY;
  }

  record(entry: number, site: number, line: number): void {
    this.sites[entry] = site;
    this.lines[entry] = line;
    this.evictors[entry] = EMPTY;
    this.unchain(entry);
  }

  /** The entry's line is in this slot. */
  watch(entry: number, slot: number): void {
    const { next, previous } = this;
    if (next[entry] !== entry) return;
    const head = this.entries + slot;
    next[entry] = next[head];
    previous[entry] = head;
    previous[next[head]] = entry;
    next[head] = entry;
  }

  evicted(slot: number, bySite: number): void {
    const head = this.entries + slot;
    for (let entry = this.next[head]; entry !== head; entry = this.next[head]) {
      this.evictors[entry] = bySite;
      this.unchain(entry);
    }
  }

  private unchain(entry: number): void {
    const { next, previous } = this;
    next[previous[entry]] = next[entry];
    previous[next[entry]] = previous[entry];
    next[entry] = previous[entry] = entry;
  }
}
