import { lineOf } from "../parts/lines";
import { EMPTY, TagArray } from "../parts/tag-array";
import type { Settings } from "./settings";
import { Clock } from "./timing";

/** Told of every movement of data, so that values can be carried along. A slot of -1 is memory. */
export interface DataStore {
  fill(slot: number, line: number): void;
  writeBack(slot: number, line: number): void;
  load(slot: number, address: number, bytes: number): void;
  store(slot: number, address: number, bytes: number, alsoToMemory: boolean): void;
  /** Into the line that is being assembled. */
  collect(source: number, destination: number, bytes: number, tags: TagArray): void;
  install(slot: number, line: number): void;
}

/** A blocking LRU data cache, with a port through which the precollect unit installs lines. */
export class DataCache {
  readonly tags: TagArray;
  readonly clock: Clock;
  readonly lineBytes: number;
  readonly missesBySite: Float64Array;
  reads = 0;
  writes = 0;
  readMisses = 0;
  writeMisses = 0;
  fills = 0;
  writeBacks = 0;
  /** Of stores that go to memory themselves. */
  storeBytes = 0;
  linesInstalled = 0;
  linesEvictedByInstalls = 0;
  bufferWriteBacks = 0;
  bufferReadMisses = 0;
  /** Spent waiting for a ready bit. */
  precollectStallCycles = 0;
  private readonly dirty: Uint8Array;
  /** When each line's ready bit is set, in the unit's time; 0 once that is past. */
  private readonly readyAt: Float64Array;
  private readonly allocates: boolean;
  private readonly writesThrough: boolean;
  private readonly accessCycles: number;
  private firstBufferLine = Infinity;
  private lastBufferLine = -Infinity;

  constructor(
    settings: Settings,
    sites: number,
    readonly data?: DataStore,
  ) {
    this.tags = TagArray.of(settings.L1);
    this.clock = new Clock(settings);
    this.lineBytes = settings.L1.lineBytes;
    this.missesBySite = new Float64Array(sites);
    this.dirty = new Uint8Array(this.tags.slots);
    this.readyAt = new Float64Array(this.tags.slots);
    this.allocates = settings.writePolicy === "allocate";
    this.writesThrough = settings.writePolicy === "write-through";
    this.accessCycles = settings.accessCycles;
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    const { lineBytes } = this;
    this.clock.now += this.accessCycles;
    if (write) this.writes++;
    else this.reads++;
    for (let line = lineOf(address, lineBytes); bytes > 0; line++) {
      const part = Math.min(bytes, (line + 1) * lineBytes - address);
      if (write) this.write(line, address, part, site);
      else this.read(line, address, part, site);
      address += part;
      bytes -= part;
    }
  }

  /** Puts in an assembled line without fetching it. Says whether that sends a line to memory. */
  install(line: number, readyAt: number): boolean {
    const { tags, writesThrough } = this;
    if (line < this.firstBufferLine) this.firstBufferLine = line;
    if (line > this.lastBufferLine) this.lastBufferLine = line;
    let slot = tags.find(line);
    let sends = writesThrough;
    if (slot < 0) {
      slot = tags.victim(tags.setOf(line));
      if (tags.keys[slot] !== EMPTY) this.linesEvictedByInstalls++;
      if (this.dirty[slot]) {
        this.writeBack(slot);
        sends = true;
      }
    }
    tags.put(slot, line);
    this.linesInstalled++;
    this.readyAt[slot] = readyAt;
    this.data?.install(slot, line);
    if (writesThrough) this.writeBack(slot);
    else this.dirty[slot] = 1;
    return sends;
  }

  private read(line: number, address: number, bytes: number, site: number): void {
    let slot = this.find(line);
    if (slot < 0) {
      this.readMisses++;
      if (this.isBuffer(line)) this.bufferReadMisses++;
      slot = this.fill(line, site);
    }
    this.data?.load(slot, address, bytes);
  }

  private write(line: number, address: number, bytes: number, site: number): void {
    let slot = this.find(line);
    if (slot < 0) {
      this.writeMisses++;
      if (this.allocates) slot = this.fill(line, site);
    }
    const toMemory = slot < 0 || this.writesThrough;
    if (toMemory) {
      this.storeBytes += bytes;
      this.clock.write(bytes);
    } else this.dirty[slot] = 1;
    this.data?.store(slot, address, bytes, toMemory);
  }

  private find(line: number): number {
    const slot = this.tags.find(line);
    if (slot < 0) return slot;
    this.tags.touch(slot);
    if (this.readyAt[slot] > 0) {
      this.precollectStallCycles += this.clock.waitForUnit(this.readyAt[slot]);
      this.readyAt[slot] = 0;
    }
    return slot;
  }

  private fill(line: number, site: number): number {
    const { tags, clock } = this;
    const slot = tags.victim(tags.setOf(line));
    if (this.dirty[slot]) {
      this.writeBack(slot);
      clock.write(this.lineBytes);
    }
    tags.put(slot, line);
    this.readyAt[slot] = 0;
    this.fills++;
    this.missesBySite[site]++;
    clock.fill(this.lineBytes);
    this.data?.fill(slot, line);
    return slot;
  }

  private writeBack(slot: number): void {
    const line = this.tags.keys[slot];
    this.dirty[slot] = 0;
    this.writeBacks++;
    if (this.isBuffer(line)) this.bufferWriteBacks++;
    this.data?.writeBack(slot, line);
  }

  private isBuffer(line: number): boolean {
    return line >= this.firstBufferLine && line <= this.lastBufferLine;
  }
}
