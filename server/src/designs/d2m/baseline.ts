import type { Load, Measurements, Model } from "../design";
import { shapeWithLine } from "../parts/common-line";
import { bitCount, lowestBit } from "../parts/bit-masks";
import { CoreCaches } from "../parts/core-caches";
import { type DataStore, placeInArray, placeInMemory } from "../parts/data-places";
import { lineOf, ratio } from "../parts/lines";
import { EMPTY, TagArray } from "../parts/tag-array";
import type { Values } from "./parameters";

const SHARED = 0;
const EXCLUSIVE = 1;
const MODIFIED = 2;

/** Base-2L and Base-3L: tagged private caches under MESI, and an LLC that includes them and holds their directory. */
export class DirectoryHierarchy implements Model {
  private readonly cores: CoreCaches[];
  private readonly llc: TagArray;
  /** Clean lines leave a core silently, so a bit may outlive its copy. */
  private readonly sharers: Int32Array;
  /** Whether the one sharer was given the line exclusively. */
  private readonly isOwned: Uint8Array;
  private readonly isDirty: Uint8Array;
  private readonly missesBySite: Float64Array;
  private readonly hasL2: boolean;
  private readonly counts = {
    accesses: 0,
    directoryLookups: 0,
    fromFarLlc: 0,
    fromOtherNode: 0,
    fromMemory: 0,
    sharedUpgrades: 0,
    invalidations: 0,
    inclusionVictims: 0,
    memoryWriteBacks: 0,
    messages: 0,
  };
  private writeBacks = 0;
  private upgradeCycles = 0;

  constructor(
    private readonly values: Values,
    { cores, sites }: Load,
    private readonly store?: DataStore,
  ) {
    const { lineBytes } = values.L1;
    this.hasL2 = values.base === "base-3l";
    const l1 = shapeWithLine("L1", values.L1, lineBytes);
    const outer = this.hasL2 ? shapeWithLine("L2", values.L2, lineBytes) : l1;
    const inner = this.hasL2 ? l1 : undefined;
    this.cores = Array.from({ length: cores }, (_, core) => new CoreCaches(core, outer, inner, store));
    const { sets, ways } = shapeWithLine("L3", values.L3, lineBytes);
    this.llc = new TagArray(sets, ways);
    this.sharers = new Int32Array(this.llc.slots);
    this.isOwned = new Uint8Array(this.llc.slots);
    this.isDirty = new Uint8Array(this.llc.slots);
    this.missesBySite = new Float64Array(sites);
  }

  access(address: number, bytes: number, write: boolean, site: number, core: number): void {
    const { lineBytes } = this.values.L1;
    const last = lineOf(address + (bytes - 1), lineBytes);
    for (let line = lineOf(address, lineBytes); line <= last; line++)
      this.accessLine(line, write, site, core);
  }

  /** Gives the place where the core then reads or writes the line. */
  accessLine(line: number, write: boolean, site: number, core: number): number {
    const caches = this.cores[core];
    const { innerMisses } = caches;
    this.counts.accesses++;
    let slot = caches.lookUp(line);
    if (slot < 0 || caches.innerMisses > innerMisses) this.missesBySite[site]++;
    if (slot < 0) slot = this.fill(line, write, core);
    else if (write && caches.states[slot] === SHARED) this.upgrade(line, core);
    if (write) caches.states[slot] = MODIFIED;
    caches.use(slot, write);
    return caches.nearestPlace(slot);
  }

  finish(): Measurements {
    const { counts, values, hasL2 } = this;
    const { fromFarLlc, fromOtherNode, fromMemory } = counts;
    const fills = fromFarLlc + fromOtherNode + fromMemory;
    const misses = this.missesBySite.reduce((sum, each) => sum + each, 0);
    const writeBacks = hasL2
      ? this.cores.reduce((sum, core) => sum + core.innerWriteBacks, 0)
      : this.writeBacks;
    const missCycles =
      (hasL2 ? misses * values.l2Latency : 0) +
      fills * (2 * values.hopLatency + values.directoryLatency) +
      fromFarLlc * values.llcLatency +
      fromOtherNode * (values.hopLatency + values.nodeLatency) +
      fromMemory * values.memoryLatency;
    return {
      misses,
      bytes: (misses + writeBacks) * values.L1.lineBytes,
      stallCycles: missCycles + this.upgradeCycles,
      levels: { L1: { misses }, ...(hasL2 ? { L2: { misses: fills } } : {}), L3: { misses: fromMemory } },
      counters: { ...counts, l1Misses: misses, missLatency: ratio(missCycles, misses) },
      bySite: { misses: this.missesBySite },
    };
  }

  private place(home: number): number {
    return placeInArray(2 * this.cores.length, home);
  }

  /** Takes a core's changes back into the LLC. */
  private writeBack(caches: CoreCaches, slot: number, home: number): void {
    if (caches.states[slot] !== MODIFIED) return;
    caches.flush(slot);
    this.store?.copy(caches.place(slot), this.place(home));
    this.isDirty[home] = 1;
    this.writeBacks++;
  }

  /** Asks some cores to share a line, or to give it up. Gives how many had it. */
  private probe(cores: number, home: number, invalidates: boolean): number {
    let holders = 0;
    for (; cores !== 0; cores &= cores - 1) {
      const caches = this.cores[lowestBit(cores)];
      const slot = caches.outer.find(this.llc.keys[home]);
      this.counts.messages += 2;
      if (slot < 0) continue;
      holders++;
      this.writeBack(caches, slot, home);
      if (invalidates) caches.remove(slot);
      else caches.states[slot] = SHARED;
    }
    return holders;
  }

  /** Records a core's request in the directory. Gives whether an owner supplied the line. */
  private grant(home: number, write: boolean, core: number): boolean {
    const others = this.sharers[home] & ~(1 << core);
    const wasOwned = this.isOwned[home] === 1;
    const holders = write || wasOwned ? this.probe(others, home, write) : 0;
    if (write) this.counts.invalidations += bitCount(others);
    this.sharers[home] = (write ? 0 : others) | (1 << core);
    this.isOwned[home] = write || others === 0 ? 1 : 0;
    this.llc.touch(home);
    this.counts.directoryLookups++;
    return wasOwned && holders > 0;
  }

  private upgrade(line: number, core: number): void {
    const home = this.llc.find(line);
    const hops = this.sharers[home] === 1 << core ? 2 : 3;
    this.grant(home, true, core);
    this.counts.sharedUpgrades++;
    // The request and Done, and the grant if no Ack stands for it.
    this.counts.messages += hops === 2 ? 3 : 2;
    this.upgradeCycles += hops * this.values.hopLatency + this.values.directoryLatency;
  }

  private fetchFromMemory(line: number): number {
    const { llc, counts } = this;
    const home = llc.victim(llc.setOf(line));
    counts.inclusionVictims += this.probe(this.sharers[home], home, true);
    if (this.isDirty[home]) {
      this.store?.copy(this.place(home), placeInMemory(llc.keys[home]));
      counts.memoryWriteBacks++;
    }
    llc.put(home, line);
    this.store?.copy(placeInMemory(line), this.place(home));
    this.sharers[home] = this.isOwned[home] = this.isDirty[home] = 0;
    return home;
  }

  private fill(line: number, write: boolean, core: number): number {
    const { llc, counts } = this;
    const caches = this.cores[core];
    const slot = caches.outer.victim(caches.outer.setOf(line));
    const victim = caches.outer.keys[slot];
    if (victim !== EMPTY && caches.states[slot] === MODIFIED) {
      const victimsHome = llc.find(victim);
      this.writeBack(caches, slot, victimsHome);
      this.sharers[victimsHome] = this.isOwned[victimsHome] = 0;
      counts.messages++;
    }
    caches.remove(slot);
    const found = llc.find(line);
    const home = found >= 0 ? found : this.fetchFromMemory(line);
    const isFromOwner = this.grant(home, write, core);
    if (isFromOwner) counts.fromOtherNode++;
    else if (found >= 0) counts.fromFarLlc++;
    else counts.fromMemory++;
    // The request and Done, and the data unless it was an owner's answer.
    counts.messages += isFromOwner ? 2 : 3;
    this.store?.copy(this.place(home), caches.place(slot));
    caches.outer.put(slot, line);
    caches.states[slot] = this.isOwned[home] ? EXCLUSIVE : SHARED;
    return slot;
  }
}
