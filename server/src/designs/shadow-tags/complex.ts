import { shapeWithLine } from "../parts/common-line";
import { bitCount, lowestBit } from "../parts/bit-masks";
import { CoreCaches } from "../parts/core-caches";
import { type DataStore, placeInArray, placeInMemory } from "../parts/data-places";
import { EMPTY, TagArray } from "../parts/tag-array";
import type { Counts } from "./counts";
import type { Values } from "./parameters";
import { Shadow } from "./shadow";
import { DIRTY, MARKS, seenByL2, SOLE } from "./states";

/** The data arrays of the cores have the numbers below this. */
const FIRST_L3_ARRAY = 64;

/** Where the data of a fill waits while its victim leaves. */
export const FILL_BUFFER = placeInArray(FIRST_L3_ARRAY - 1, 0);

/** The caches of one core complex, and the steps that its protocol is made of. Cores count from 0 within it. */
export class Complex {
  readonly cores: CoreCaches[];
  readonly shadow: Shadow;
  readonly l3: TagArray;
  readonly l3Marks: Uint8Array;

  /** Only `busyCores` get caches. The idle ones still count as targets of a broadcast. */
  constructor(
    private readonly firstCore: number,
    busyCores: number,
    readonly values: Values,
    readonly counts: Counts,
    private readonly store?: DataStore,
  ) {
    const { lineBytes } = values.L2;
    const l1 = values.withL1 ? shapeWithLine("L1", values.L1, lineBytes) : undefined;
    const l2 = shapeWithLine("L2", values.L2, lineBytes);
    const l3 = shapeWithLine("L3", values.L3, lineBytes);
    this.cores = Array.from(
      { length: busyCores },
      (_, core) => new CoreCaches(firstCore + core, l2, l1, store),
    );
    this.shadow = new Shadow(busyCores, l2);
    this.l3 = new TagArray(l3.sets, l3.ways);
    this.l3Marks = new Uint8Array(this.l3.slots);
  }

  setState(core: number, slot: number, state: number): void {
    this.shadow.banks[core].states[slot] = state;
    this.cores[core].states[slot] = seenByL2(state);
  }

  /** `needed` L2s must hear of a request, out of the `broadcast` that would without the filter. */
  countProbes(needed: number, broadcast: number): void {
    this.counts.l2Probes += this.values.probeFilter ? needed : broadcast;
    this.counts.broadcastL2Probes += broadcast;
  }

  supplyFromL3(slot: number): void {
    this.store?.copy(this.l3Place(slot), FILL_BUFFER);
  }

  /** Of the holders that the last search found, one that is more than S is preferred. Gives the one that was probed. */
  supplyFromL2(holders: number): number {
    let supplier = lowestBit(holders);
    for (let rest = holders; rest !== 0; rest &= rest - 1) {
      if (this.shadow.stateOf(lowestBit(rest)) & MARKS) supplier = lowestBit(rest);
    }
    const slot = this.shadow.slots[supplier];
    this.cores[supplier].flush(slot);
    this.store?.copy(this.cores[supplier].place(slot), FILL_BUFFER);
    return supplier;
  }

  /** Removes the L3's copy, if any, and those that the last search found. Gives their states together. */
  invalidate(l3Slot: number, holders: number): number {
    let states = 0;
    if (l3Slot >= 0) {
      states = this.l3Marks[l3Slot];
      this.l3.remove(l3Slot);
    }
    this.counts.l2Invalidations += bitCount(holders);
    for (; holders !== 0; holders &= holders - 1) {
      const core = lowestBit(holders);
      states |= this.shadow.stateOf(core);
      this.removeFromL2(core, this.shadow.slots[core]);
    }
    return states;
  }

  /** Puts the line in the fill buffer into an L2, and its victim into the L3, as one step. Gives the slot. */
  fill(core: number, line: number, state: number, bypasses: boolean): number {
    const caches = this.cores[core];
    const bank = this.shadow.banks[core];
    const slot = caches.outer.victim(caches.outer.setOf(line));
    if (caches.outer.keys[slot] !== EMPTY) this.evictFromL2(core, slot);
    this.store?.copy(FILL_BUFFER, caches.place(slot));
    caches.outer.put(slot, line);
    bank.tags.keys[slot] = line;
    bank.bypasses[slot] = bypasses ? 1 : 0;
    this.setState(core, slot, state);
    return slot;
  }

  private l3Place(slot: number): number {
    return placeInArray(FIRST_L3_ARRAY + this.firstCore, slot);
  }

  private removeFromL2(core: number, slot: number): void {
    this.cores[core].remove(slot);
    this.shadow.banks[core].tags.keys[slot] = EMPTY;
  }

  private evictFromL2(core: number, slot: number): void {
    const { l3, l3Marks, counts } = this;
    const bank = this.shadow.banks[core];
    const line = bank.tags.keys[slot];
    const state = bank.states[slot];
    const place = this.cores[core].place(slot);
    counts.coupledRequests++;
    this.removeFromL2(core, slot);
    // Another L2 may have left the same line there. A sole copy cannot have.
    let target = state & SOLE ? -1 : l3.find(line);
    if (bank.bypasses[slot]) {
      counts.l3Bypasses++;
      if (target >= 0) l3Marks[target] |= state & MARKS;
      else this.retire(line, state & MARKS, place);
      return;
    }
    if (target < 0) {
      target = l3.victim(l3.setOf(line));
      if (l3.keys[target] !== EMPTY) this.retire(l3.keys[target], l3Marks[target], this.l3Place(target));
      l3Marks[target] = 0;
    }
    counts.l3Installs++;
    this.store?.copy(place, this.l3Place(target));
    l3.put(target, line);
    l3Marks[target] |= state & MARKS;
  }

  /** An L3 victim. No L2 loses its copy; if one has any, it takes over the marks. */
  private retire(line: number, marks: number, place: number): void {
    const { shadow, counts } = this;
    const holders = shadow.search(line, -1);
    if (holders !== 0 && this.values.noticeSuppression) counts.l3VictimsSuppressed++;
    else counts.l3VictimsReported++;
    if (holders !== 0) {
      const heir = lowestBit(holders);
      this.setState(heir, shadow.slots[heir], shadow.stateOf(heir) | marks);
    } else if (marks & DIRTY) {
      counts.writeBacks++;
      this.store?.copy(place, placeInMemory(line));
    }
  }
}
