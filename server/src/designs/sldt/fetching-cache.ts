import { bitsFrom } from "../parts/bit-masks";
import { EMPTY } from "../parts/tag-array";
import type { Detector } from "./detector";
import { DIRTY, INITIATOR, LineStore, SITE_SHIFT } from "./line-store";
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
  /** The bypass buffer, which needs a detector. */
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
  /** The slots that wait for that reply. */
  private readonly awaited: number[] = [];
  /** The buffer's lines by the low bits of their block, which spares most searches of it. */
  private readonly buffered = new Int32Array(FILTER_MASK + 1);
  private readonly allocatesOnWrite: boolean;
  private readonly lower: CacheOptions["lower"];

  constructor(options: CacheOptions) {
    const { sets, ways, lineBytes, blockBytes, buffer, carriesValues } = options;
    this.tally = new Tally(options.sites, lineBytes);
    this.lines = new LineStore(sets, ways, lineBytes, carriesValues);
    this.buffer = buffer && new LineStore(buffer.sets, buffer.ways, lineBytes, carriesValues);
    this.detector = options.detector;
    this.lineBytes = lineBytes | 0;
    this.linesPerByte = 1 / lineBytes;
    this.blockLines = (blockBytes / lineBytes) | 0;
    this.blocksPerLine = lineBytes / blockBytes;
    this.reply = carriesValues ? new Uint8Array(blockBytes) : undefined;
    this.allocatesOnWrite = options.allocatesOnWrite ?? false;
    this.lower = options.lower;
  }

  /** If values are carried, a load fills `data` and a store reads it. */
  access(address: number, bytes: number, write: boolean, site: number, data?: Uint8Array): void {
    const { detector, tally } = this;
    const line = Math.floor(address * this.linesPerByte);
    const offset = (address - line * this.lineBytes) | 0;
    if (offset + bytes > this.lineBytes) return this.accessEachLine(address, bytes, write, site, data);
    const block = this.blockOf(line);
    let store = this.lines;
    let slot = store.slotFor(line);
    let isHit = store.keys[slot] === line;
    if (!isHit && this.mayBeBuffered(block)) {
      const found = this.buffer!.find(line);
      if (found >= 0) {
        isHit = true;
        store = this.buffer!;
        slot = found;
      }
    }
    if (isHit) {
      tally.hits[site]++;
      detector?.hit(block, (store.states[slot] & INITIATOR) !== 0);
      store.touch(slot);
    } else if (write && !this.allocatesOnWrite) {
      tally.writesThrough[site]++;
      tally.bytesWrittenThrough[site] += bytes;
      return this.lower?.access(address, bytes, true, site, data);
    } else {
      const isLarge = detector?.miss(block) ?? true;
      if (this.bypasses(slot)) {
        tally.bypasses[site]++;
        store = this.buffer!;
        slot = store.slotFor(line);
      }
      if (isLarge) this.fetchLarge(store, block, site);
      else this.fetchSmall(store, slot, line, block, site);
      store.states[slot] |= INITIATOR;
    }
    store.touched[slot] |= bitsFrom(offset >> tally.elementShift, (offset + bytes - 1) >> tally.elementShift);
    if (write) store.states[slot] |= DIRTY;
    if (data !== undefined) store.exchange(slot, offset, write, data);
  }

  private accessEachLine(
    address: number,
    bytes: number,
    write: boolean,
    site: number,
    data?: Uint8Array,
  ): void {
    for (let done = 0, length; done < bytes; done += length) {
      length = Math.min(bytes - done, this.lineBytes - ((address + done) & (this.lineBytes - 1)));
      this.access(address + done, length, write, site, data?.subarray(done, done + length));
    }
  }

  /** The victim of the line that missed, in `slot`, decides for the whole fetch. */
  private bypasses(slot: number): boolean {
    if (this.buffer === undefined) return false;
    const victim = this.lines.keys[slot];
    return victim !== EMPTY && this.detector!.mat.keepsVictim(this.blockOf(victim));
  }

  private fetchSmall(store: LineStore, slot: number, line: number, block: number, site: number): void {
    this.replace(store, slot, line, site);
    if (store !== this.lines) this.buffered[block & FILTER_MASK]++;
    this.lower?.access(line * this.lineBytes, this.lineBytes, false, site, store.valuesOf(slot));
    this.tally.smallFetches[site]++;
    this.detector!.fetchedSmall(block);
  }

  /** Fetches the lines that are in neither store, with one request that spans them. */
  private fetchLarge(store: LineStore, block: number, site: number): void {
    const { blockLines, lineBytes, reply, tally } = this;
    const other = store !== this.lines ? this.lines : this.mayBeBuffered(block) ? this.buffer : undefined;
    let arrived = 0;
    let first = 0;
    let last = 0;
    for (let at = 0; at < blockLines; at++) {
      const line = block * blockLines + at;
      const slot = store.slotFor(line);
      if (store.keys[slot] === line || (other !== undefined && other.find(line) >= 0)) continue;
      this.replace(store, slot, line, site);
      if (reply !== undefined) this.awaited.push(slot);
      if (arrived++ === 0) first = at;
      last = at;
    }
    if (store !== this.lines) this.buffered[block & FILTER_MASK] += arrived;
    const firstLine = block * blockLines + first;
    this.lower?.access(firstLine * lineBytes, (last - first + 1) * lineBytes, false, site, reply);
    if (reply !== undefined) store.receive(this.awaited.splice(0), firstLine, reply);
    tally.largeFetches[site]++;
    tally.linesOfLargeFetches[site] += arrived;
    this.detector?.fetchedLarge(block, blockLines);
  }

  private replace(store: LineStore, slot: number, line: number, site: number): void {
    const { keys, states, touched } = store;
    const old = keys[slot];
    const state = states[slot];
    const used = touched[slot];
    keys[slot] = line;
    states[slot] = site << SITE_SHIFT;
    touched[slot] = 0;
    store.touch(slot);
    if (old === EMPTY) return;
    const block = this.blockOf(old);
    if (used !== 0) this.tally.depart(used, state >> SITE_SHIFT);
    this.detector?.evicted(block);
    if (store !== this.lines) this.buffered[block & FILTER_MASK]--;
    if (state & DIRTY) this.writeBack(old, state >> SITE_SHIFT, store.valuesOf(slot));
  }

  private writeBack(line: number, site: number, data?: Uint8Array): void {
    this.tally.linesWrittenBack[site]++;
    this.lower?.access(line * this.lineBytes, this.lineBytes, true, site, data);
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
      store?.touched.forEach((touched, slot) => {
        if (touched !== 0) this.tally.depart(touched, store.states[slot] >> SITE_SHIFT);
      });
    }
    return { ...this.tally.counters(), ...this.detector?.counters() };
  }
}
