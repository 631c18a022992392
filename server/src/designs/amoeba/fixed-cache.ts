import type { Geometry } from "../parameters";
import { EMPTY, TagArray } from "../parts/tag-array";
import { Level, LOAD, markBytes, type Request, STORE, WORD_BYTES, WRITE_BACK } from "./level";
import { Usage } from "./usage";

/** An ordinary LRU cache that measures how much of each line is used. */
export class FixedCache extends Level {
  readonly usage: Usage;
  private readonly tags: TagArray;
  private readonly words: number;
  private readonly marks: Uint8Array;
  private readonly dirty: Uint8Array;
  private readonly sites: Int32Array;

  constructor(
    geometry: Geometry,
    sites: number,
    private readonly lower?: Level,
  ) {
    super(geometry.lineBytes);
    this.tags = TagArray.of(geometry);
    this.words = geometry.lineBytes / WORD_BYTES;
    this.usage = new Usage(this.words, sites);
    this.marks = new Uint8Array(this.tags.slots * this.words);
    this.dirty = new Uint8Array(this.tags.slots);
    this.sites = new Int32Array(this.tags.slots);
  }

  accessRegion(line: number, from: number, to: number, request: Request, site: number): void {
    let slot = this.tags.find(line);
    if (request === WRITE_BACK) {
      if (slot >= 0) this.dirty[slot] = 1;
      else this.writeBack(line, from, to, site);
      return;
    }
    this.usage.accesses++;
    if (slot < 0) slot = this.fill(line, site);
    this.tags.touch(slot);
    markBytes(this.marks, slot * this.words, from, to);
    if (request === STORE) this.dirty[slot] = 1;
  }

  private fill(line: number, site: number): number {
    const { tags, usage, words, regionBytes } = this;
    const slot = tags.victim(tags.setOf(line));
    if (tags.keys[slot] !== EMPTY) {
      usage.evictions++;
      usage.depart(this.marks, slot * words, words, this.sites[slot]);
      if (this.dirty[slot]) this.writeBack(tags.keys[slot], 0, regionBytes, this.sites[slot]);
    }
    usage.miss(site, words);
    this.lower?.access(line * regionBytes, regionBytes, LOAD, site);
    tags.keys[slot] = line;
    this.dirty[slot] = 0;
    this.sites[slot] = site;
    return slot;
  }

  private writeBack(line: number, from: number, to: number, site: number): void {
    this.usage.wordsWrittenBack += (to - from) / WORD_BYTES;
    this.lower?.access(line * this.regionBytes + from, to - from, WRITE_BACK, site);
  }

  finish(): void {
    this.tags.keys.forEach((line, slot) => {
      if (line !== EMPTY) this.usage.depart(this.marks, slot * this.words, this.words, this.sites[slot]);
    });
  }

  counters(): Record<string, number> {
    return this.usage.counters();
  }
}
