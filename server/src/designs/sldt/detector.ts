import { EMPTY } from "../parts/tag-array";
import type { Mat } from "./mat";

/** The Spatial Locality Detection Table. It watches a few resident blocks, and tells the MAT what it saw. */
export class Detector {
  spatialHits = 0;
  spatialMissesAfterSmall = 0;
  spatialMissesAfterLarge = 0;
  replacements = 0;
  readonly blocks: Float64Array;
  /** The paper's `sz`. */
  readonly wasLarge: Uint8Array;
  /** `vc`: the valid lines, less one. */
  readonly otherLines: Uint16Array;
  /** `sr`. */
  readonly wasReused: Uint8Array;
  private readonly mask: number;

  /** `entries` is a power of two. */
  constructor(
    entries: number,
    readonly mat: Mat,
  ) {
    this.mask = entries - 1;
    this.blocks = new Float64Array(entries).fill(EMPTY);
    this.wasLarge = new Uint8Array(entries);
    this.otherLines = new Uint16Array(entries);
    this.wasReused = new Uint8Array(entries);
  }

  hit(block: number, isInitiator: boolean): void {
    const entry = block & this.mask;
    if (this.blocks[entry] !== block) {
      this.allocate(entry, block);
      if (!isInitiator) this.wasLarge[entry] = 1;
    }
    if (isInitiator && (this.wasLarge[entry] === 1 || this.otherLines[entry] === 0)) return;
    this.wasReused[entry] = 1;
    this.spatialHits++;
  }

  miss(block: number): void {
    const entry = block & this.mask;
    if (this.blocks[entry] !== block) return;
    this.wasReused[entry] = 1;
    if (this.wasLarge[entry]) this.spatialMissesAfterLarge++;
    else {
      this.spatialMissesAfterSmall++;
      this.mat.raise(block);
    }
  }

  /** A line of the block has left the cache. */
  evicted(block: number): void {
    const entry = block & this.mask;
    if (this.blocks[entry] !== block) return;
    if (this.otherLines[entry] > 0) this.otherLines[entry]--;
    else this.drop(entry);
  }

  fetchedSmall(block: number): void {
    const entry = block & this.mask;
    if (this.blocks[entry] === block) this.otherLines[entry]++;
    else this.allocate(entry, block);
  }

  fetchedLarge(block: number, lines: number): void {
    const entry = block & this.mask;
    if (this.blocks[entry] !== block) this.allocate(entry, block);
    this.wasLarge[entry] = 1;
    this.otherLines[entry] = lines - 1;
  }

  private allocate(entry: number, block: number): void {
    if (this.blocks[entry] !== EMPTY) {
      this.replacements++;
      this.drop(entry);
    }
    this.blocks[entry] = block;
    this.wasLarge[entry] = this.otherLines[entry] = this.wasReused[entry] = 0;
  }

  private drop(entry: number): void {
    if (!this.wasReused[entry]) this.mat.lower(this.blocks[entry]);
    this.blocks[entry] = EMPTY;
  }

  counters(): Record<string, number> {
    const { spatialHits, spatialMissesAfterSmall, spatialMissesAfterLarge, mat } = this;
    return {
      spatialHits,
      spatialMissesAfterSmall,
      spatialMissesAfterLarge,
      counterIncrements: mat.increments,
      counterDecrements: mat.decrements,
      sldtReplacements: this.replacements,
      matReplacements: mat.replacements,
    };
  }
}
