import type { Geometry } from "../parameters";
import { EMPTY, TagArray } from "./tag-array";

/** What stands behind a primary cache. Lines are numbered in the primary cache's line size. */
export interface NextLevel {
  hit(line: number): void;
  /** The slot is empty until this returns. It may remove other lines. */
  fill(line: number, cache: PrimaryCache, slot: number, site: number): void;
  /** The line in this slot, dirty or clean, is about to leave. */
  release(line: number, cache: PrimaryCache, slot: number): void;
}

/** Given to a hierarchy, it makes every byte carry a value, so that a test can see what loads return. */
export interface Witness {
  store(address: number): number;
  load(address: number, value: number): void;
}

/** The site of an instruction fetch. */
export const NO_SITE = -1;

/** An LRU cache with write-back and write-allocate, which tells the next level of all that it does. */
export class PrimaryCache {
  readonly tags: TagArray;
  readonly lineBytes: number;
  readonly dirty: Uint8Array;
  /** A value for each byte, if there is a witness. */
  readonly values?: Int32Array;
  /** One for each line that an access touches. */
  visits = 0;
  misses = 0;
  writeBacks = 0;
  private readonly linesPerByte: number;

  constructor(
    geometry: Geometry,
    private readonly next: NextLevel,
    private readonly witness?: Witness,
  ) {
    this.tags = TagArray.of(geometry);
    this.lineBytes = geometry.lineBytes;
    this.linesPerByte = 1 / geometry.lineBytes;
    this.dirty = new Uint8Array(this.tags.slots);
    this.values = witness && new Int32Array(geometry.bytes);
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    const { tags } = this;
    const last = Math.floor((address + (bytes - 1)) * this.linesPerByte);
    for (let line = Math.floor(address * this.linesPerByte); line <= last; line++) {
      const set = tags.setOf(line);
      let slot = tags.find(line, set);
      this.visits++;
      if (slot < 0) slot = this.miss(line, set, site);
      else this.next.hit(line);
      if (tags.ways > 1) tags.touch(slot);
      if (write) this.dirty[slot] = 1;
      if (this.witness) this.carry(slot, address, address + bytes, write);
    }
  }

  /** Empties a slot, and hands its line to the next level. */
  evict(slot: number): void {
    this.writeBacks += this.dirty[slot];
    this.next.release(this.tags.keys[slot], this, slot);
    this.drop(slot);
  }

  /** Empties a slot, and tells nobody. */
  drop(slot: number): void {
    this.tags.remove(slot);
    this.dirty[slot] = 0;
  }

  valuesOf(slot: number): Int32Array {
    return this.values!.subarray(slot * this.lineBytes, (slot + 1) * this.lineBytes);
  }

  private miss(line: number, set: number, site: number): number {
    const slot = this.tags.ways === 1 ? set : this.tags.victim(set);
    this.misses++;
    if (this.tags.keys[slot] !== EMPTY) this.evict(slot);
    this.next.fill(line, this, slot, site);
    this.tags.keys[slot] = line;
    return slot;
  }

  private carry(slot: number, from: number, to: number, write: boolean): void {
    const [values, start] = [this.valuesOf(slot), this.tags.keys[slot] * this.lineBytes];
    for (let address = Math.max(from, start); address < Math.min(to, start + this.lineBytes); address++) {
      if (write) values[address - start] = this.witness!.store(address);
      else this.witness!.load(address, values[address - start]);
    }
  }
}
