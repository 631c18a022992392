import { bitsFrom } from "../parts/bit-masks";
import { EMPTY } from "../parts/tag-array";
import type { Detector } from "./detector";
import { LineStore } from "./line-store";
import { Tally } from "./tally";

const FILTER_MASK = 1023;

export interface CacheOptions {
  readonly sets: number;
  readonly ways: number;
  readonly lineBytes: number;
  /** The large fetch: the lines of a block must fall in different sets. */
  readonly blockBytes: number;
  readonly sites: number;
  /** Without one, every fetch is large. */
  readonly detector?: Detector;
  /** The bypass buffer. */
  readonly buffer?: { readonly sets: number; readonly ways: number };
  readonly allocatesOnWrite?: boolean;
  readonly carriesValues?: boolean;
  readonly lower?: Pick<FetchingCache, "access">;
}

/** A write-back cache of short lines, in which a miss fetches one line or its whole block. */
export class FetchingCache {
  readonly tally: Tally;
  readonly lines: LineStore;
  readonly buffer?: LineStore;
  readonly detector?: Detector;
  private readonly lineBytes: number;
  private readonly linesPerByte: number;
  private readonly blockLines: number;
  private readonly blocksPerLine: number;
  /** What the level below sent, if values are carried. */
  private readonly reply?: Uint8Array;
  /** The slots of the latest fetch. */
  private readonly arrivals: Int32Array;
  /** The buffer's lines by the low bits of their block, which spares most searches of it. */
  private readonly buffered = new Int32Array(FILTER_MASK + 1);
  private readonly lower: CacheOptions["lower"];

  constructor(readonly options: CacheOptions) {
    const { sets, ways, lineBytes, blockBytes, buffer, carriesValues } = options;
    this.tally = new Tally(options.sites, lineBytes);
    this.lines = new LineStore(sets, ways, lineBytes, carriesValues);
    this.buffer = buffer && new LineStore(buffer.sets, buffer.ways, lineBytes, carriesValues);
    this.detector = options.detector;
    this.lineBytes = lineBytes;
    this.linesPerByte = 1 / lineBytes;
    this.blockLines = blockBytes / lineBytes;
    this.blocksPerLine = lineBytes / blockBytes;
    this.reply = carriesValues ? new Uint8Array(blockBytes) : undefined;
    this.arrivals = new Int32Array(this.blockLines);
    this.lower = options.lower;
  }

  /** If values are carried, a load fills `data` and a store reads it. */
  access(address: number, bytes: number, write: boolean, site: number, data?: Uint8Array): void {
    let line = Math.floor(address * this.linesPerByte);
    let offset = (address - line * this.lineBytes) | 0;
    for (let done = 0; done < bytes; line++, offset = 0) {
      const length = Math.min(bytes - done, this.lineBytes - offset);
      this.accessLine(line, offset, length, write, site, data?.subarray(done, done + length));
      done += length;
    }
  }

  private accessLine(
    line: number,
    offset: number,
    bytes: number,
    write: boolean,
    site: number,
    data?: Uint8Array,
  ): void {
    const { detector, buffer, tally } = this;
    tally.bySite.accesses[site]++;
    let store = this.lines;
    let slot = store.find(line);
    const block = this.blockOf(line);
    if (slot < 0 && buffer && this.mayBeBuffered(block)) slot = (store = buffer).find(line);
    if (slot >= 0) {
      if (detector?.mat.needsHits) detector.mat.access(block);
      detector?.hit(block, store.isInitiator[slot] === 1);
      store.touch(slot);
    } else {
      tally.bySite.misses[site]++;
      if (write && !this.options.allocatesOnWrite) {
        tally.bySite.bytesWrittenThrough[site] += bytes;
        this.lower?.access(line * this.lineBytes + offset, bytes, true, site, data);
        return;
      }
      store = this.fetch(line, site);
      slot = store.find(line);
      store.isInitiator[slot] = 1;
    }
    store.touched[slot] |= bitsFrom(offset >> tally.elementShift, (offset + bytes - 1) >> tally.elementShift);
    if (write) store.dirty[slot] = 1;
    if (data) store.exchange(slot, offset, write, data);
  }

  /** Returns where the line went. */
  private fetch(line: number, site: number): LineStore {
    const { detector } = this;
    const { bySite } = this.tally;
    const block = this.blockOf(line);
    const isLarge = detector?.mat.access(block) ?? true;
    detector?.miss(block);
    const store = this.storeFor(line, site);

    const first = isLarge ? block * this.blockLines : line;
    const count = isLarge ? this.blockLines : 1;
    const other = store !== this.lines ? this.lines : this.mayBeBuffered(block) ? this.buffer : undefined;
    const arrived = this.install(store, other, first, count, site);
    if (store !== this.lines) this.buffered[block & FILTER_MASK] += arrived;
    this.request(store, arrived, site);
    bySite.bytesFetched[site] += arrived * this.lineBytes;
    (isLarge ? bySite.largeFetches : bySite.smallFetches)[site]++;
    if (isLarge) detector?.fetchedLarge(block, this.blockLines);
    else detector?.fetchedSmall(block);
    return store;
  }

  /** Gives a slot to each of so many lines that is in neither store. Returns how many it listed in `arrivals`. */
  private install(
    store: LineStore,
    other: LineStore | undefined,
    first: number,
    count: number,
    site: number,
  ): number {
    const { keys, isInitiator, dirty, touched, sites } = store;
    let arrived = 0;
    for (let at = 0; at < count; at++) {
      const line = first + at;
      if (store.find(line) >= 0 || (other !== undefined && other.find(line) >= 0)) continue;
      const slot = store.victimOf(line);
      if (keys[slot] !== EMPTY) this.evict(store, slot);
      store.put(slot, line);
      isInitiator[slot] = dirty[slot] = touched[slot] = 0;
      sites[slot] = site;
      this.arrivals[arrived++] = slot;
    }
    return arrived;
  }

  /** One request spans the lines that were absent. */
  private request(store: LineStore, arrived: number, site: number): void {
    const { arrivals, lineBytes, reply } = this;
    const first = store.keys[arrivals[0]];
    const lines = (store.keys[arrivals[arrived - 1]] - first + 1) | 0;
    this.lower?.access(first * lineBytes, lines * lineBytes, false, site, reply);
    if (!reply) return;
    for (const slot of arrivals.subarray(0, arrived)) {
      const start = (store.keys[slot] - first) * lineBytes;
      store.exchange(slot, 0, true, reply.subarray(start, start + lineBytes));
    }
  }

  /** The victim of the line that missed decides for the whole fetch. */
  private storeFor(line: number, site: number): LineStore {
    const { lines, buffer, detector } = this;
    if (!buffer || !detector) return lines;
    const victim = lines.keys[lines.victimOf(line)];
    if (victim === EMPTY || !detector.mat.keepsVictim(this.blockOf(line), this.blockOf(victim))) return lines;
    this.tally.bySite.bypasses[site]++;
    return buffer;
  }

  private evict(store: LineStore, slot: number): void {
    const { lineBytes } = this;
    const line = store.keys[slot];
    const site = store.sites[slot];
    this.tally.depart(store.touched[slot], site);
    const block = this.blockOf(line);
    this.detector?.evicted(block);
    if (store !== this.lines) this.buffered[block & FILTER_MASK]--;
    if (!store.dirty[slot]) return;
    this.tally.bySite.bytesWrittenBack[site] += lineBytes;
    this.lower?.access(line * lineBytes, lineBytes, true, site, store.valuesOf(slot));
  }

  private mayBeBuffered(block: number): boolean {
    return this.buffered[block & FILTER_MASK] > 0;
  }

  private blockOf(line: number): number {
    return Math.floor(line * this.blocksPerLine);
  }

  /** Called once. The lines that remain count towards use, but are not written back. */
  finish(): Record<string, number> {
    for (const store of [this.lines, this.buffer]) {
      store?.keys.forEach((line, slot) => {
        if (line !== EMPTY) this.tally.depart(store.touched[slot], store.sites[slot]);
      });
    }
    return { ...this.tally.counters(), ...this.detector?.counters() };
  }
}
