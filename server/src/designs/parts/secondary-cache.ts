import { InputError } from "../../runtime/errors";
import type { Geometry } from "../parameters";
import type { PrimaryCache } from "./primary-cache";
import { EMPTY, TagArray } from "./tag-array";

/** Keeps state of its own for the frames of a secondary cache. */
export interface FrameKeeper {
  /** Whether random replacement should pass over this frame, if it has a choice. */
  spares(slot: number): boolean;
  /** Called while the block is still there, and before it is written back. */
  evicting(slot: number): void;
  filled(slot: number): void;
}

export interface SecondaryOptions {
  /** If not, the least recent block is replaced. */
  readonly isRandom: boolean;
  readonly writeBacksRefresh: boolean;
  readonly seed: number;
  readonly carriesValues: boolean;
  readonly keeper?: FrameKeeper;
}

/** How many L1 lines make an L2 block. */
export function piecesOf(L1: Geometry, L2: Geometry): number {
  if (L2.lineBytes >= L1.lineBytes) return L2.lineBytes / L1.lineBytes;
  throw new InputError(`L2's line (${L2.lineBytes} B) must be at least as long as L1's (${L1.lineBytes} B)`);
}

/** A write-back cache behind primary caches. Its user works out the set, which may be hashed or physical. */
export class SecondaryCache {
  readonly tags: TagArray;
  /** The values of the blocks that were written back, if values are carried. */
  readonly memory?: Map<number, Int32Array>;
  reads = 0;
  /** Of reads. */
  misses = 0;
  writes = 0;
  writeMisses = 0;
  /** Blocks read from memory. */
  fetches = 0;
  /** Blocks written to memory. */
  writeBacks = 0;
  private readonly blockBytes: number;
  private readonly dirty: Uint8Array;
  private readonly values?: Int32Array;
  /** Each set draws its own lots, so that no set's victims depend on the traffic of another. */
  private readonly draws: Int32Array;

  constructor(
    geometry: Geometry,
    private readonly options: SecondaryOptions,
  ) {
    this.tags = TagArray.of(geometry);
    this.blockBytes = geometry.lineBytes;
    this.dirty = new Uint8Array(this.tags.slots);
    this.draws = new Int32Array(this.tags.sets);
    this.values = options.carriesValues ? new Int32Array(geometry.bytes) : undefined;
    this.memory = options.carriesValues ? new Map() : undefined;
  }

  get bytesMoved(): number {
    return (this.fetches + this.writeBacks) * this.blockBytes;
  }

  /** Serves a miss of L1. `found` is what `tags.find` gave. Returns the block's slot. */
  read(block: number, set: number, found: number): number {
    this.reads++;
    if (found < 0) {
      this.misses++;
      return this.allocate(block, set, true);
    }
    this.refresh(found);
    return found;
  }

  /** Takes a dirty line of L1. If its block has left, the rest of the block must be fetched again. */
  write(block: number, set: number, piece: number, from: PrimaryCache, fromSlot: number): void {
    let slot = this.tags.find(block, set);
    this.writes++;
    if (slot < 0) {
      this.writeMisses++;
      slot = this.allocate(block, set, from.lineBytes < this.blockBytes);
    } else if (this.options.writeBacksRefresh) this.refresh(slot);
    this.absorb(slot, piece, from, fromSlot);
  }

  absorb(slot: number, piece: number, from: PrimaryCache, fromSlot: number): void {
    this.dirty[slot] = 1;
    if (this.values) this.valuesOf(slot).set(from.valuesOf(fromSlot), piece * from.lineBytes);
  }

  /** Copies the values of a piece into L1, if it carries any. */
  supply(slot: number, piece: number, to: PrimaryCache, toSlot: number): void {
    if (this.values && to.values) this.copyPiece(slot, piece, to.valuesOf(toSlot));
  }

  evict(slot: number): void {
    this.vacate(slot);
    this.tags.remove(slot);
  }

  /** One way needs no order, and without it the simulator touches half as much memory. */
  private refresh(slot: number): void {
    if (this.tags.ways > 1) this.tags.touch(slot);
  }

  private vacate(slot: number): void {
    this.options.keeper?.evicting(slot);
    if (this.dirty[slot]) {
      this.writeBacks++;
      this.dirty[slot] = 0;
      this.memory?.set(this.tags.keys[slot], this.valuesOf(slot).slice());
    }
  }

  private copyPiece(slot: number, piece: number, to: Int32Array): void {
    to.set(this.valuesOf(slot).subarray(piece * to.length, (piece + 1) * to.length));
  }

  private loadValues(slot: number, block: number): void {
    this.valuesOf(slot).set(this.memory!.get(block) ?? new Int32Array(this.blockBytes));
  }

  private valuesOf(slot: number): Int32Array {
    return this.values!.subarray(slot * this.blockBytes, (slot + 1) * this.blockBytes);
  }

  private allocate(block: number, set: number, fetches: boolean): number {
    const { tags } = this;
    let slot = tags.ways === 1 ? set : tags.victim(set);
    if (tags.keys[slot] !== EMPTY) {
      if (this.options.isRandom && tags.ways > 1) slot = this.randomVictim(set);
      this.vacate(slot);
    }
    tags.keys[slot] = block;
    this.refresh(slot);
    if (fetches) {
      this.fetches++;
      if (this.memory) this.loadValues(slot, block);
    }
    this.options.keeper?.filled(slot);
    return slot;
  }

  private randomVictim(set: number): number {
    const { ways } = this.tags;
    const { keeper } = this.options;
    const first = set * ways;
    let choices = 0;
    if (keeper) for (let slot = first; slot < first + ways; slot++) if (!keeper.spares(slot)) choices++;
    if (choices === 0 || choices === ways) return first + this.draw(set, ways);
    let slot = first;
    for (let toPass = this.draw(set, choices); keeper!.spares(slot) || toPass-- > 0;) slot++;
    return slot;
  }

  private draw(set: number, bound: number): number {
    let bits = Math.imul(set, 0x632be5ab) + Math.imul(this.options.seed, 0x2545f491);
    bits = (bits + Math.imul(++this.draws[set], 0x9e3779b9)) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return Math.floor(((bits >>> 0) / 2 ** 32) * bound);
  }
}
