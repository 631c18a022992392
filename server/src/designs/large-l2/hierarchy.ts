import { InputError } from "../../runtime/errors";
import type { Load } from "../design";
import { AddressSpaces, hashedSet } from "../parts/address-spaces";
import { type NextLevel, NO_SITE, PrimaryCache, type Witness } from "../parts/primary-cache";
import { type FrameKeeper, piecesOf, SecondaryCache } from "../parts/secondary-cache";
import { Inclusion } from "./inclusion";
import { Lookups } from "./lookups";
import type { Misses } from "./metrics";
import type { Values } from "./parameters";

export interface MissListener {
  missedL1(line: number, isData: boolean): void;
  missedL2(block: number, site: number): void;
}

/** Split primary caches over one large L2. Without a listener it counts no probes. */
export class Hierarchy implements NextLevel, FrameKeeper {
  readonly data: PrimaryCache;
  readonly instructions: PrimaryCache;
  readonly l2: SecondaryCache;
  readonly lookups: Lookups;
  readonly inclusion: Inclusion;
  /** Another L2 behind the same primary caches. That is exact as long as neither enforces inclusion. */
  follower?: Hierarchy;
  private readonly spaces: AddressSpaces;
  private readonly pieces: number;
  private readonly blocksPerLine: number;
  private readonly seesL1Hits: boolean;
  private readonly sparesL1Blocks: boolean;

  constructor(
    private readonly values: Values,
    load: Load,
    private readonly listener?: MissListener,
    witness?: Witness,
  ) {
    const { L1, L2, replacement, inclusion, seed } = values;
    if (replacement === "incrand" && inclusion === "implicit") {
      throw new InputError(
        "incrand needs presence bits, which implicit inclusion lacks: choose explicit or none",
      );
    }
    this.pieces = piecesOf(L1, L2);
    this.blocksPerLine = 1 / this.pieces;
    this.spaces = new AddressSpaces(load);
    this.seesL1Hits = replacement === "global-lru";
    this.sparesL1Blocks = replacement === "incrand";
    this.data = new PrimaryCache(L1, this, witness);
    this.instructions = new PrimaryCache(L1, this);
    this.l2 = new SecondaryCache(L2, {
      isRandom: replacement === "random" || replacement === "incrand",
      writeBacksRefresh: replacement !== "lruno" && replacement !== "global-lru",
      seed,
      carriesValues: witness !== undefined,
      keeper: listener || inclusion !== "none" || this.sparesL1Blocks ? this : undefined,
    });
    this.lookups = new Lookups(this.l2.tags, values);
    this.inclusion = new Inclusion(values, [this.data, this.instructions], this.l2, this.pieces);
  }

  get misses(): Misses {
    return { l1: this.l2.reads, l2: this.l2.misses };
  }

  access(address: number, bytes: number, write: boolean, site: number, core: number): void {
    this.data.access(this.spaces.tagged(address, core), bytes, write, site);
  }

  fetch(address: number, bytes: number, core: number): void {
    this.instructions.access(this.spaces.tagged(address, core), bytes, false, NO_SITE);
  }

  hit(line: number): void {
    if (!this.seesL1Hits) return;
    const block = Math.floor(line * this.blocksPerLine);
    const slot = this.l2.tags.find(block, this.setOf(block));
    if (slot >= 0) this.l2.tags.touch(slot);
  }

  fill(line: number, cache: PrimaryCache, l1Slot: number, site: number): void {
    const { l2, pieces } = this;
    const block = Math.floor(line * this.blocksPerLine);
    const set = this.setOf(block);
    const found = l2.tags.find(block, set);
    this.follower?.fill(line, cache, l1Slot, site);
    if (this.listener) {
      this.lookups.read(block, set, found);
      this.listener.missedL1(line, cache === this.data);
      if (found < 0) this.listener.missedL2(block, site);
    }
    const slot = l2.read(block, set, found);
    l2.supply(slot, line - block * pieces, cache, l1Slot);
    if (this.inclusion.tracksPresence) this.inclusion.mark(slot, line - block * pieces, cache, true);
  }

  release(line: number, cache: PrimaryCache, l1Slot: number): void {
    const { l2, pieces, inclusion } = this;
    if (!cache.dirty[l1Slot] && !inclusion.tracksPresence) return;
    this.follower?.release(line, cache, l1Slot);
    const block = Math.floor(line * this.blocksPerLine);
    const set = this.setOf(block);
    if (cache.dirty[l1Slot]) l2.write(block, set, line - block * pieces, cache, l1Slot);
    const slot = inclusion.tracksPresence ? l2.tags.find(block, set) : -1;
    if (slot >= 0) inclusion.mark(slot, line - block * pieces, cache, false);
  }

  spares(slot: number): boolean {
    return this.sparesL1Blocks && this.inclusion.hasPartInL1(slot);
  }

  evicting(slot: number): void {
    this.inclusion.evicting(slot);
  }

  filled(slot: number): void {
    if (this.listener) this.lookups.filled(slot);
    this.inclusion.filled(slot);
  }

  private setOf(block: number): number {
    const { tags } = this.l2;
    const id = this.values.indexHash ? this.spaces.ownerOf(block * this.values.L2.lineBytes) : 0;
    return hashedSet(tags.setOf(block), id, tags.sets);
  }
}
