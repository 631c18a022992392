import type { PrimaryCache } from "../parts/primary-cache";
import type { SecondaryCache } from "../parts/secondary-cache";
import type { Values } from "./parameters";

/** Keeps the primary caches inside L2, and the presence bits of L2's frames (Kessler 1991, 5.8). */
export class Inclusion {
  /** Explicit inclusion and inclusion-random replacement need the bits. */
  readonly tracksPresence: boolean;
  sent = 0;
  removed = 0;
  foundDirty = 0;
  private readonly kind: Values["inclusion"];
  /** For each piece of each frame, a bit for each primary cache. */
  private readonly presence: Uint8Array;

  constructor(
    { inclusion, replacement }: Values,
    private readonly primaries: readonly PrimaryCache[],
    private readonly l2: SecondaryCache,
    private readonly pieces: number,
  ) {
    this.kind = inclusion;
    this.tracksPresence = inclusion === "explicit" || replacement === "incrand";
    this.presence = new Uint8Array(this.tracksPresence ? l2.tags.slots * pieces : 0);
  }

  mark(slot: number, piece: number, cache: PrimaryCache, isPresent: boolean): void {
    const bit = cache === this.primaries[0] ? 1 : 2;
    if (isPresent) this.presence[slot * this.pieces + piece] |= bit;
    else this.presence[slot * this.pieces + piece] &= ~bit;
  }

  hasPartInL1(slot: number): boolean {
    const { pieces, presence } = this;
    for (let piece = 0; piece < pieces; piece++) if (presence[slot * pieces + piece] !== 0) return true;
    return false;
  }

  /** One invalidation goes to both primary caches. */
  evicting(slot: number): void {
    const { kind, pieces, primaries, l2 } = this;
    if (kind === "none") return;
    for (let piece = 0; piece < pieces; piece++) {
      if (kind === "explicit" && this.presence[slot * pieces + piece] === 0) continue;
      this.sent++;
      let hasRemoved = false;
      for (const cache of primaries) {
        const held = cache.tags.find(l2.tags.keys[slot] * pieces + piece);
        if (held < 0) continue;
        if (cache.dirty[held]) {
          this.foundDirty++;
          l2.absorb(slot, piece, cache, held);
        }
        cache.drop(held);
        hasRemoved = true;
      }
      if (hasRemoved) this.removed++;
    }
  }

  /** Without inclusion, L1 may still hold pieces of a block that comes back. */
  filled(slot: number): void {
    if (!this.tracksPresence) return;
    const { pieces, primaries, l2 } = this;
    for (let piece = 0; piece < pieces; piece++) {
      const line = l2.tags.keys[slot] * pieces + piece;
      for (const cache of primaries) {
        this.mark(slot, piece, cache, this.kind === "none" && cache.tags.find(line) >= 0);
      }
    }
  }
}
