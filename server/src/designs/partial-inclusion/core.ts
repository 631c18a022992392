import { StateCache } from "../parts/state-cache";
import { EMPTY } from "../parts/tag-array";
import type { ThreeLevels } from "../parts/three-levels";
import { type Cause, countCodeSnoop, countDataSnoop, type Counters } from "./counters";
import { Directory } from "./directory";
import { EXCLUSIVE, INVALID, MODIFIED, type Scheme, SHARED } from "./settings";
import type { SharedCache, Snooped } from "./shared-cache";

/** A core's three caches, and the L2's response to each transaction (Reed's tables 4.1 to 4.4). */
export class Core implements Snooped {
  readonly l1d: StateCache;
  readonly l1i: StateCache;
  readonly l2: StateCache;
  readonly directory: Directory;

  constructor(
    readonly bit: number,
    { L1, L2 }: ThreeLevels,
    private readonly scheme: Scheme,
    private readonly l3: SharedCache,
    private readonly counters: Counters,
  ) {
    this.l1d = new StateCache(L1, l3.carriesValues);
    this.l1i = new StateCache(L1, l3.carriesValues);
    this.l2 = new StateCache(L2, l3.carriesValues);
    this.directory = new Directory(this.l2, scheme, counters);
  }

  holds(line: number): boolean {
    return this.l2.find(line) >= 0 || this.isInL1(line);
  }

  /** A load misses. Gives the L1D's slot, as the next two do for their caches. */
  read(line: number): number {
    const { directory, l2 } = this;
    const found = directory.lookUp(line);
    const slot = this.obtain(found, line, false);
    const isCode = found < 0 ? this.l1i.find(line) >= 0 : directory.l1iMayHold(found);
    if (found < 0 && isCode) directory.recordAnswer(directory.codeRecords, slot, SHARED);
    const state = isCode || l2.states[slot] === SHARED ? SHARED : EXCLUSIVE;
    directory.record(directory.dataRecords, slot, state);
    return this.fillData(line, state, l2.valueAt(slot));
  }

  /** A store misses. */
  readToWrite(line: number): number {
    const { directory, l2 } = this;
    const found = directory.lookUp(line);
    if (directory.l1iMayHold(found)) this.snoopCode(line, found, "other L1");
    const slot = this.obtain(found, line, true);
    if (l2.states[slot] === SHARED) {
      this.counters.upgradesFromL3++;
      this.own(line, slot);
    }
    directory.record(directory.dataRecords, slot, EXCLUSIVE);
    return this.fillData(line, EXCLUSIVE, l2.valueAt(slot));
  }

  /** An instruction fetch misses. */
  readCode(line: number): number {
    const { directory, l1i } = this;
    const found = directory.lookUp(line);
    const mustSnoop = directory.l1dMayOwn(found);
    const slot = this.obtain(found, line, false);
    if (mustSnoop) this.snoopData(line, slot, SHARED, "other L1");
    directory.record(directory.codeRecords, slot, SHARED);
    const place = l1i.slotFor(line);
    if (directory.keepsRecords && l1i.states[place] !== INVALID) {
      directory.record(directory.codeRecords, directory.lookUp(l1i.tags.keys[place]), INVALID);
    }
    l1i.put(place, line, SHARED, this.l2.valueAt(slot));
    return place;
  }

  /** A store finds its line in S. No data moves, and no age changes. */
  askPermission(line: number): void {
    const { directory, counters } = this;
    counters.permissionRequests++;
    const slot = directory.lookUp(line);
    if (directory.l1iMayHold(slot)) this.snoopCode(line, slot, "other L1");
    if (slot < 0 || this.l2.states[slot] === SHARED) {
      counters.permissionsFromL3++;
      this.own(line, slot);
    }
    directory.record(directory.dataRecords, slot, EXCLUSIVE);
  }

  snoopRead(line: number): void {
    const slot = this.directory.lookUp(line);
    if (this.directory.l1dMayOwn(slot)) this.snoopData(line, slot, SHARED, "L3");
    if (slot >= 0) this.lower(slot, SHARED);
  }

  snoopInvalidate(line: number): void {
    const slot = this.directory.lookUp(line);
    this.purgeL1s(line, slot, "L3");
    if (slot >= 0) this.lower(slot, INVALID);
  }

  private isInL1(line: number): boolean {
    return this.l1d.find(line) >= 0 || this.l1i.find(line) >= 0;
  }

  /** The L2's slot for a line, filled from the L3 if it was not `found`. */
  private obtain(found: number, line: number, write: boolean): number {
    const { l2, l3, counters } = this;
    if (found >= 0) {
      counters.l2Hits++;
      l2.tags.touch(found);
      return found;
    }
    counters.l2Misses++;
    const state = l3.request(this, line, write);
    const slot = l2.slotFor(line);
    const victim = l2.tags.keys[slot];
    if (victim !== EMPTY) {
      counters.stateReads++;
      if (this.scheme.isInclusive) this.purgeL1s(victim, slot, "L2 eviction");
      else if (this.isInL1(victim)) counters.keptInL1++;
      this.lower(slot, INVALID);
    }
    l2.put(slot, line, state, l3.value);
    this.directory.grant(slot, state);
    return slot;
  }

  private own(line: number, slot: number): void {
    this.l3.grantOwnership(this, line);
    if (slot >= 0) this.directory.grant(slot, EXCLUSIVE);
  }

  private lower(slot: number, state: number): void {
    const { l2 } = this;
    if (l2.states[slot] === MODIFIED) this.l3.writeBack(l2.tags.keys[slot], l2.valueAt(slot));
    this.directory.change(slot, state);
  }

  private purgeL1s(line: number, slot: number, cause: Cause): void {
    if (this.directory.l1dMayHold(slot)) this.snoopData(line, slot, INVALID, cause);
    if (this.directory.l1iMayHold(slot)) this.snoopCode(line, slot, cause);
  }

  private snoopData(line: number, slot: number, state: number, cause: Cause): void {
    const { l1d, directory } = this;
    const place = l1d.find(line);
    countDataSnoop(this.counters, cause, place >= 0);
    if (place < 0) return;
    if (l1d.states[place] === MODIFIED) this.collect(line, slot, l1d.valueAt(place));
    if (state === INVALID) l1d.remove(place);
    else l1d.states[place] = state;
    directory.recordAnswer(directory.dataRecords, slot, state);
  }

  private snoopCode(line: number, slot: number, cause: Cause): void {
    const { l1i, directory } = this;
    const place = l1i.find(line);
    countCodeSnoop(this.counters, cause, place >= 0);
    if (place < 0) return;
    l1i.remove(place);
    directory.recordAnswer(directory.codeRecords, slot, INVALID);
  }

  /** Dirty data leaves the L1D. */
  private collect(line: number, slot: number, value: number): void {
    if (slot >= 0) {
      this.l2.store(slot, value);
      this.directory.change(slot, MODIFIED);
    } else {
      this.counters.bypassingWriteBacks++;
      this.l3.writeBack(line, value);
    }
  }

  private fillData(line: number, state: number, value: number): number {
    const { l1d, directory } = this;
    const place = l1d.slotFor(line);
    const isDirty = l1d.states[place] === MODIFIED;
    if (isDirty || (directory.keepsRecords && l1d.states[place] !== INVALID)) {
      const victim = l1d.tags.keys[place];
      const slot = directory.lookUp(victim);
      if (isDirty) this.collect(victim, slot, l1d.valueAt(place));
      directory.record(directory.dataRecords, slot, INVALID);
    }
    l1d.put(place, line, state, value);
    return place;
  }
}
