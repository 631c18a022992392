import type { ThreeLevels } from "../parts/three-levels";
import { DIRTY, PrivateCache, SHARED, WRITABLE } from "./private-cache";
import { DATA, INSTRUCTIONS, type MachineValues, SECOND } from "./settings";
import { StreamDetectors } from "./stream-detectors";

/** A core's private caches, as the L3 and the other cores see them. */
export class Core {
  readonly bit: number;
  readonly l1d: PrivateCache;
  readonly l1i: PrivateCache;
  readonly l2?: PrivateCache;
  readonly streams?: StreamDetectors;
  /** The L1D comes first, because a store leaves the L2's copy stale. */
  readonly caches: readonly PrivateCache[];
  /** Of the line that `share` or `surrender` last found. */
  value = 0;
  wasDirty = false;

  constructor(number: number, { L1, L2 }: ThreeLevels, values: MachineValues, carriesValues: boolean) {
    this.bit = 1 << number;
    this.l1d = new PrivateCache(DATA, L1, carriesValues);
    this.l1i = new PrivateCache(INSTRUCTIONS, L1, carriesValues);
    this.l2 = values.useL2 ? new PrivateCache(SECOND, L2, carriesValues) : undefined;
    const prefetches = values.useL2 && values.streams > 0;
    this.streams = prefetches
      ? new StreamDetectors(values.streams, values.prefetchLines, L1.lineBytes)
      : undefined;
    this.caches = this.l2 ? [this.l1d, this.l2, this.l1i] : [this.l1d, this.l1i];
  }

  /** Whether one of some kinds of cache has a line. */
  holds(line: number, kinds: number): boolean {
    for (const cache of this.caches) if (cache.kind & kinds && cache.find(line) >= 0) return true;
    return false;
  }

  /** Another core reads a line. A dirty copy stays dirty. */
  share(line: number): boolean {
    let isHeld = false;
    for (const cache of this.caches) {
      const slot = cache.find(line);
      if (slot < 0) continue;
      if (!isHeld) this.value = cache.valueAt(slot);
      cache.states[slot] = (cache.states[slot] & ~WRITABLE) | SHARED;
      isHeld = true;
    }
    return isHeld;
  }

  /** Another core writes a line, and so takes on its write-back. */
  invalidate(line: number): boolean {
    let isHeld = false;
    for (const cache of this.caches) {
      const slot = cache.find(line);
      if (slot < 0) continue;
      cache.remove(slot);
      isHeld = true;
    }
    return isHeld;
  }

  /** The L3 takes a line away. */
  surrender(line: number): boolean {
    let isHeld = false;
    this.wasDirty = false;
    for (const cache of this.caches) {
      const slot = cache.find(line);
      if (slot < 0) continue;
      if (!isHeld) this.value = cache.valueAt(slot);
      if (cache.states[slot] & DIRTY) this.wasDirty = true;
      cache.surrender(slot);
      isHeld = true;
    }
    return isHeld;
  }

  /** Whether the core would still hold a line that it now asks for, had the L3 not taken it. */
  reclaim(line: number): boolean {
    let wouldHold = false;
    for (const cache of this.caches) if (cache.reclaim(line)) wouldHold = true;
    return wouldHold;
  }

  /** If the core has a copy of a line that is evicted elsewhere, that copy takes on any write-back. */
  inherit(line: number, dirty: number): boolean {
    for (const cache of this.caches) {
      const slot = cache.find(line);
      if (slot < 0) continue;
      cache.states[slot] |= dirty;
      return true;
    }
    return false;
  }
}
