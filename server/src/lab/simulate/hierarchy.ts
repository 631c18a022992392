import type { CacheLevel } from "../../cache/machine";
import { lineOf } from "../../designs/parts/lines";
import { EMPTY, TagArray } from "../../designs/parts/tag-array";

export class Level {
  misses = 0;
  /** Of the misses, those that only filled empty frames. */
  coldMisses = 0;
  writeBacks = 0;
  /** Summed over the lines that have left, in this level's accesses: their stay, and the part after their last use. */
  stayTime = 0;
  deadTime = 0;
  readonly tags: TagArray;
  private readonly dirty: Uint8Array;
  private readonly filledAt: Float64Array;
  private hasEvicted = false;

  constructor(
    private readonly geometry: CacheLevel,
    private readonly next?: Level,
  ) {
    this.tags = TagArray.of(geometry);
    this.dirty = new Uint8Array(this.tags.slots);
    this.filledAt = new Float64Array(this.tags.slots);
  }

  /** As in Cachegrind, an access that straddles lines misses once at most, and goes down whole. */
  access(address: number, bytes: number, write: boolean): void {
    const { lineBytes } = this.geometry;
    const last = lineOf(address + bytes - 1, lineBytes);
    let hasMissed = false;
    for (let line = lineOf(address, lineBytes); line <= last; line++) {
      let slot = this.tags.find(line);
      if (slot >= 0) this.tags.touch(slot);
      else [slot, hasMissed] = [this.fill(line), true];
      if (write) this.dirty[slot] = 1;
    }
    if (!hasMissed) return;
    this.misses++;
    if (!this.hasEvicted) this.coldMisses++;
    this.hasEvicted = false;
    this.next?.access(address, bytes, false);
  }

  empty(): void {
    this.tags.keys.fill(EMPTY);
    this.tags.ages.fill(0);
    this.dirty.fill(0);
    this.misses = this.coldMisses = this.writeBacks = this.stayTime = this.deadTime = 0;
  }

  private fill(line: number): number {
    const { tags } = this;
    const slot = tags.victim(tags.setOf(line));
    const [victim, lastUse] = [tags.keys[slot], tags.ages[slot]];
    tags.put(slot, line);
    if (victim !== EMPTY) {
      this.hasEvicted = true;
      this.stayTime += tags.ages[slot] - this.filledAt[slot];
      this.deadTime += tags.ages[slot] - lastUse;
    }
    if (this.dirty[slot]) {
      this.writeBacks++;
      this.next?.takeWriteBack(victim * this.geometry.lineBytes);
    }
    this.dirty[slot] = 0;
    this.filledAt[slot] = tags.ages[slot];
    return slot;
  }

  /** It neither fetches the line nor makes it recent. */
  private takeWriteBack(address: number): void {
    const slot = this.tags.find(lineOf(address, this.geometry.lineBytes));
    if (slot >= 0) this.dirty[slot] = 1;
    else this.next?.takeWriteBack(address);
  }
}

/** Ordinary LRU levels, nearest first, whose memory does not grow with the footprint. Accesses go to the first. */
export function hierarchyOf(geometries: readonly CacheLevel[]): Level[] {
  return geometries.reduceRight<Level[]>((below, geometry) => [new Level(geometry, below[0]), ...below], []);
}
