import type { Measurements } from "../design";
import { hashedSet } from "../parts/address-spaces";
import { NO_SITE, type PrimaryCache } from "../parts/primary-cache";
import { BehindPrimaries } from "./primaries";
import { secondaryOf } from "./shuffle";

/** The same caches, with L2 indexed by the virtual address and the process id. */
export class VirtualModel extends BehindPrimaries {
  private readonly l2 = secondaryOf(this.values);

  hit(): void {}

  fill(line: number, _cache: PrimaryCache, _slot: number, site: number): void {
    const block = Math.floor(line / this.pieces);
    const set = this.setOf(block);
    const found = this.l2.tags.find(block, set);
    this.l2.read(block, set, found);
    if (found < 0 && site !== NO_SITE) this.missesBySite[site]++;
  }

  release(line: number, cache: PrimaryCache, slot: number): void {
    if (!cache.dirty[slot]) return;
    const block = Math.floor(line / this.pieces);
    this.l2.write(block, this.setOf(block), line - block * this.pieces, cache, slot);
  }

  finish(): Measurements {
    return { ...this.totals(1, this.l2.misses, this.l2.bytesMoved), counters: {} };
  }

  private setOf(block: number): number {
    const { tags } = this.l2;
    return hashedSet(tags.setOf(block), this.spaces.ownerOf(block * this.values.L2.lineBytes), tags.sets);
  }
}
