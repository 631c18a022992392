import { EMPTY } from "../parts/tag-array";
import type { Mat } from "./mat";

/** The paper's `sz`. */
export const LARGE = 1;
/** `sr`. */
export const REUSED = 2;
/** Above the flags is `vc`: the valid lines, less one. */
export const OTHER_LINE = 4;

/** The Spatial Locality Detection Table. It watches a few resident blocks, and tells the MAT what it saw. */
export class Detector {
  spatialHits = 0;
  spatialMissesAfterSmall = 0;
  spatialMissesAfterLarge = 0;
  replacements = 0;
  readonly blocks: Float64Array;
  readonly states: Int32Array;
  private readonly mask: number;

  /** `entries` is a power of two. */
  constructor(
    entries: number,
    readonly mat: Mat,
  ) {
    this.mask = (entries - 1) | 0;
    this.blocks = new Float64Array(entries).fill(EMPTY);
    this.states = new Int32Array(entries);
  }

  hit(block: number, isInitiator: boolean): void {
    const entry = block & this.mask;
    if (this.mat.needsHits) this.mat.access(block);
    if (this.blocks[entry] !== block) this.allocate(entry, block, isInitiator ? 0 : LARGE);
    const state = this.states[entry];
    if (isInitiator && ((state & LARGE) !== 0 || state < OTHER_LINE)) return;
    this.states[entry] = state | REUSED;
    this.spatialHits++;
  }

  /** Says whether to fetch large. */
  miss(block: number): boolean {
    const isLarge = this.mat.access(block);
    const entry = block & this.mask;
    if (this.blocks[entry] !== block) return isLarge;
    this.states[entry] |= REUSED;
    if (this.states[entry] & LARGE) this.spatialMissesAfterLarge++;
    else {
      this.spatialMissesAfterSmall++;
      this.mat.raise();
    }
    return isLarge;
  }

  /** A line of the block has left the cache. */
  evicted(block: number): void {
    const entry = block & this.mask;
    if (this.blocks[entry] !== block) return;
    if (this.states[entry] >= OTHER_LINE) this.states[entry] -= OTHER_LINE;
    else {
      this.blocks[entry] = EMPTY;
      if ((this.states[entry] & REUSED) === 0) this.mat.lower(block);
    }
  }

  fetchedSmall(block: number): void {
    const entry = block & this.mask;
    if (this.blocks[entry] === block) this.states[entry] += OTHER_LINE;
    else this.allocate(entry, block, 0);
  }

  fetchedLarge(block: number, lines: number): void {
    const entry = block & this.mask;
    const state = LARGE + (lines - 1) * OTHER_LINE;
    if (this.blocks[entry] === block) this.states[entry] = state | (this.states[entry] & REUSED);
    else this.allocate(entry, block, state);
  }

  private allocate(entry: number, block: number, state: number): void {
    const { blocks, states } = this;
    const old = blocks[entry];
    const wasReused = states[entry] & REUSED;
    blocks[entry] = block;
    states[entry] = state;
    if (old === EMPTY) return;
    this.replacements++;
    if (!wasReused) this.mat.lower(old);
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
