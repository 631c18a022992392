import type { Geometry } from "../parameters";
import { bitsFrom, highestBit, lowestBit, runLength } from "../parts/bit-masks";
import { BlockContents } from "./block-contents";
import { type BlockRecords, DIRTY, RANGE, SITE } from "./block-records";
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
  private readonly records: BlockRecords;
  private readonly contents: BlockContents;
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
    this.records = array.records;
    this.contents = new BlockContents(array.slots, words, carriesValues);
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
    const set = array.setOf(region);
    const wanted = bitsFrom(from >> 3, (to - 1) >> 3);
    let block = array.find(set, region, wanted);
    const isInOneBlock = block !== NONE && (wanted & ~this.records.get(block, RANGE)) === 0;
    if (request !== WRITE_BACK) this.usage.accesses++;
    if (!isInOneBlock) {
      if (request === WRITE_BACK || (block !== NONE && this.holds(set, region, wanted))) {
        return this.gather(set, region, from, to, request, site, data);
      }
      block = this.fill(set, region, wanted, site);
    }
    this.use(set, block, from, to, request, data);
  }

  /** Serves a request whose words lie in several blocks, or a write-back of which some are absent. */
  private gather(
    set: number,
    region: number,
    from: number,
    to: number,
    request: Request,
    site: number,
    data?: Uint8Array,
  ): void {
    for (let at = from, end; at < to; at = end) {
      const block = this.array.find(set, region, 1 << (at >> 3));
      const last = block === NONE ? at >> 3 : highestBit(this.records.get(block, RANGE));
      end = Math.min(to, (last + 1) * WORD_BYTES);
      const part = data?.subarray(at - from);
      if (block === NONE) this.writeBack(region, last, 1, site, part);
      else this.use(set, block, at, end, request, part);
    }
  }

  private holds(set: number, region: number, words: number): boolean {
    while (words !== 0) {
      const block = this.array.find(set, region, words);
      if (block === NONE) return false;
      words &= ~this.records.get(block, RANGE);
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
    const base = block + 1 - lowestBit(this.records.get(block, RANGE));
    if (request !== LOAD) this.records.set(block, DIRTY, 1);
    if (request !== WRITE_BACK) {
      this.replacement.touch(set, block);
      markBytes(this.contents.marks, base, from, to);
    }
    if (data !== undefined) this.contents.exchange(base, from, to, request, data);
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
    for (let old = array.find(set, region, range); old !== NONE; old = array.find(set, region, range)) {
      const words = this.records.get(old, RANGE);
      this.contents.setAside(old, lowestBit(words), runLength(words));
      kept |= words;
      dirty |= this.records.get(old, DIRTY);
      this.remove(set, old);
    }
    range |= kept;

    const first = lowestBit(range);
    const length = runLength(range);
    let block: number;
    while ((block = array.findRoom(set, length + 1)) === NONE) this.evict(set, this.replacement.victim(set));
    array.insert(set, block, region, range);
    this.replacement.add(set, block);
    this.records.set(block, DIRTY, dirty);
    this.records.set(block, SITE, site);
    this.sizes[length]++;
    this.usage.miss(site, length);
    const address = region * this.regionBytes + first * WORD_BYTES;
    this.lower?.access(address, length * WORD_BYTES, LOAD, site, this.contents.valuesOf(block, length));

    // The reply may be stale where the cache had the words.
    if (kept !== 0) this.partialMisses++;
    for (; kept !== 0; kept &= kept - 1, this.wordsRefetched++) {
      this.contents.restore(block, first, lowestBit(kept));
    }
    return block;
  }

  private evict(set: number, block: number): void {
    const region = this.records.regionOf(block);
    const range = this.records.get(block, RANGE);
    const first = lowestBit(range);
    const length = runLength(range);
    const site = this.records.get(block, SITE);
    this.usage.evictions++;
    const touched = this.usage.depart(this.contents.marks, block + 1, length, site) << first;
    this.predictor.train?.(site, region, touched);
    if (this.records.get(block, DIRTY))
      this.writeBack(region, first, length, site, this.contents.valuesOf(block, length));
    this.remove(set, block);
  }

  private remove(set: number, block: number): void {
    this.array.remove(set, block);
    this.replacement.remove(block);
  }

  private writeBack(region: number, first: number, words: number, site: number, data?: Uint8Array): void {
    this.usage.wordsWrittenBack += words;
    const address = region * this.regionBytes + first * WORD_BYTES;
    this.lower?.access(address, words * WORD_BYTES, WRITE_BACK, site, data);
  }

  finish(): void {
    const { array, records, contents, usage } = this;
    for (let block = 0; block < array.slots; block++) {
      if (!array.hasTag(block)) continue;
      usage.depart(contents.marks, block + 1, runLength(records.get(block, RANGE)), records.get(block, SITE));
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
