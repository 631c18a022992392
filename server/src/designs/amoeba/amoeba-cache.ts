import type { Geometry } from "../parameters";
import { bitCount, bitsFrom, highestBit, lowestBit } from "../parts/bit-masks";
import { DataArray, NONE } from "./data-array";
import { Level, LOAD, markBytes, type Request, WORD_BYTES, WRITE_BACK } from "./level";
import type { Predictor } from "./predictors";
import { ExactLru, PseudoLru, type Replacement } from "./replacement";
import { histogram, Usage } from "./usage";

export interface AmoebaOptions {
  readonly geometry: Geometry;
  readonly slotsPerSet: number;
  readonly sites: number;
  readonly predictor: Predictor;
  readonly isPseudoLru?: boolean;
  readonly carriesValues?: boolean;
  readonly lower?: Level;
}

/** A cache of blocks of 1 word up to a region, whose tags share the data array. */
export class AmoebaCache extends Level {
  readonly usage: Usage;
  readonly array: DataArray;
  private readonly replacement: Replacement;
  private readonly predictor: Predictor;
  private readonly lower?: Level;
  /** By block. */
  private readonly dirty: Uint8Array;
  private readonly sites: Int32Array;
  /** The touched bytes of each slot. One region's worth beyond the last is the miss buffer. */
  private readonly marks: Uint8Array;
  /** Laid out as `marks`. */
  private readonly values?: Uint8Array;
  private readonly sizes: Float64Array;
  private partialMisses = 0;
  private wordsRefetched = 0;
  private unpredicted = 0;

  constructor({ geometry, slotsPerSet, sites, predictor, isPseudoLru, carriesValues, lower }: AmoebaOptions) {
    super(geometry.lineBytes);
    const words = geometry.lineBytes / WORD_BYTES;
    const array = new DataArray(geometry.bytes / geometry.lineBytes / geometry.ways, slotsPerSet);
    this.usage = new Usage(words, sites);
    this.array = array;
    this.replacement = isPseudoLru ? new PseudoLru(array, geometry.ways) : new ExactLru(array);
    this.predictor = predictor;
    this.lower = lower;
    this.dirty = new Uint8Array(array.slots);
    this.sites = new Int32Array(array.slots);
    this.marks = new Uint8Array(array.slots + words);
    this.values = carriesValues ? new Uint8Array(this.marks.length * WORD_BYTES) : undefined;
    this.sizes = new Float64Array(words + 1);
  }

  accessRegion(
    region: number,
    from: number,
    to: number,
    request: Request,
    site: number,
    data?: Uint8Array,
  ): void {
    const { array } = this;
    const set = (array.sets & (array.sets - 1)) === 0 ? region & (array.sets - 1) : (region % array.sets) | 0;
    const wanted = bitsFrom(from >> 3, (to - 1) >> 3);
    let block = array.find(region, wanted & -wanted);
    if (request !== WRITE_BACK) {
      this.usage.accesses++;
      if (block === NONE || !this.holds(region, wanted & ~array.ranges[block])) {
        block = this.fill(set, region, wanted, site);
      }
    }
    // A request of several words may have to be gathered from several blocks.
    for (let at = from; ; block = array.find(region, 1 << (at >> 3))) {
      const end = Math.min(
        to,
        block === NONE ? (at | 7) + 1 : (highestBit(array.ranges[block]) + 1) * WORD_BYTES,
      );
      const part = data?.subarray(at - from, end - from);
      if (block === NONE) this.writeBack(region, at >> 3, 1, site, part);
      else this.use(set, block, at, end, request, part);
      if (end === to) return;
      at = end;
    }
  }

  private holds(region: number, words: number): boolean {
    while (words !== 0) {
      const block = this.array.find(region, words);
      if (block === NONE) return false;
      words &= ~this.array.ranges[block];
    }
    return true;
  }

  private use(
    set: number,
    block: number,
    from: number,
    to: number,
    request: Request,
    data?: Uint8Array,
  ): void {
    const base = block + 1 - lowestBit(this.array.ranges[block]);
    if (request !== LOAD) this.dirty[block] = 1;
    if (request !== WRITE_BACK) {
      this.replacement.touch(set, block);
      markBytes(this.marks, base, from, to);
    }
    if (!data || !this.values) return;
    const held = this.values.subarray(base * WORD_BYTES + from, base * WORD_BYTES + to);
    if (request === LOAD) data.set(held);
    else held.set(data);
  }

  private fill(set: number, region: number, wanted: number, site: number): number {
    const { array } = this;
    let pattern = this.predictor.predict(site, region, wanted);
    if (pattern === 0) {
      this.unpredicted++;
      pattern = bitsFrom(0, (this.regionBytes >> 3) - 1);
    }
    let range = bitsFrom(lowestBit(pattern | wanted), highestBit(pattern | wanted));

    // Blocks in the way wait in the miss buffer, and the range grows to cover them.
    let kept = 0;
    let dirty = 0;
    for (let old = array.find(region, range); old !== NONE; old = array.find(region, range)) {
      const words = array.ranges[old];
      this.move(old + 1, array.slots + lowestBit(words), bitCount(words));
      kept |= words;
      dirty |= this.dirty[old];
      this.remove(set, old);
    }
    range |= kept;

    const first = lowestBit(range);
    const length = bitCount(range);
    let block: number;
    while ((block = array.findRoom(set, length + 1)) === NONE) this.evict(set, this.replacement.victim(set));
    array.insert(set, block, region, range);
    this.replacement.add(set, block);
    this.dirty[block] = dirty;
    this.sites[block] = site;
    this.sizes[length]++;
    this.usage.miss(site, length);
    const address = region * this.regionBytes + first * WORD_BYTES;
    this.lower?.access(address, length * WORD_BYTES, LOAD, site, this.valuesOf(block, length));

    // The reply may be stale where the cache had the words.
    if (kept !== 0) this.partialMisses++;
    for (; kept !== 0; kept &= kept - 1, this.wordsRefetched++) {
      this.move(array.slots + lowestBit(kept), block + 1 + lowestBit(kept) - first, 1);
    }
    return block;
  }

  private move(from: number, to: number, slots: number): void {
    const { marks } = this;
    for (let slot = 0; slot < slots; slot++) {
      marks[to + slot] = marks[from + slot];
      marks[from + slot] = 0;
    }
    this.values?.copyWithin(to * WORD_BYTES, from * WORD_BYTES, (from + slots) * WORD_BYTES);
  }

  private evict(set: number, block: number): void {
    const region = this.array.regions[block];
    const first = lowestBit(this.array.ranges[block]);
    const length = bitCount(this.array.ranges[block]);
    const site = this.sites[block];
    this.usage.evictions++;
    const touched = this.usage.depart(this.marks, block + 1, length, site) << first;
    this.predictor.train?.(site, region, touched);
    if (this.dirty[block]) this.writeBack(region, first, length, site, this.valuesOf(block, length));
    this.remove(set, block);
  }

  private remove(set: number, block: number): void {
    this.array.remove(set, block);
    this.replacement.remove(block);
  }

  private writeBack(region: number, first: number, words: number, site: number, data?: Uint8Array): void {
    this.usage.wordsWrittenBack += words;
    this.lower?.access(
      region * this.regionBytes + first * WORD_BYTES,
      words * WORD_BYTES,
      WRITE_BACK,
      site,
      data,
    );
  }

  private valuesOf(block: number, words: number): Uint8Array | undefined {
    return this.values?.subarray((block + 1) * WORD_BYTES, (block + 1 + words) * WORD_BYTES);
  }

  finish(): void {
    const { array } = this;
    for (let block = 0; block < array.slots; block++) {
      if (array.hasTag(block))
        this.usage.depart(this.marks, block + 1, bitCount(array.ranges[block]), this.sites[block]);
    }
  }

  counters(): Record<string, number> {
    const { usage, partialMisses, wordsRefetched, unpredicted } = this;
    return {
      fullMisses: usage.misses - partialMisses,
      partialMisses,
      wordsRefetched,
      unpredicted,
      ...usage.counters(),
      ...histogram("size", this.sizes),
      ...this.array.occupancy(),
    };
  }
}
