import type { Shape } from "./common-line";
import { type DataStore, placeInArray } from "./data-places";
import { EMPTY, TagArray } from "./tag-array";

/**
 * One core's caches as a coherence protocol sees them: an outer cache, whose slots have the protocol's states, and
 * perhaps a write-back inner one that it includes. An inner hit does not refresh the outer cache.
 */
export class CoreCaches {
  readonly outer: TagArray;
  readonly states: Uint8Array;
  innerMisses = 0;
  innerWriteBacks = 0;
  private readonly inner?: TagArray;
  private readonly outerSlots: Int32Array;
  private readonly innerSlots: Int32Array;
  private readonly isInnerDirty: Uint8Array;

  /** Its data arrays are numbered `2 * core` and the next. */
  constructor(
    private readonly core: number,
    outer: Shape,
    inner: Shape | undefined,
    private readonly store?: DataStore,
  ) {
    this.outer = new TagArray(outer.sets, outer.ways);
    this.states = new Uint8Array(this.outer.slots);
    this.inner = inner && new TagArray(inner.sets, inner.ways);
    this.innerSlots = new Int32Array(this.outer.slots).fill(-1);
    this.outerSlots = new Int32Array(this.inner?.slots ?? 0);
    this.isInnerDirty = new Uint8Array(this.inner?.slots ?? 0);
  }

  /** The outer slot of a line, or -1. The nearest cache that has the line refreshes it. */
  lookUp(line: number): number {
    const { inner, outer } = this;
    if (inner) {
      const near = inner.find(line);
      if (near >= 0) {
        inner.touch(near);
        return this.outerSlots[near];
      }
      this.innerMisses++;
    }
    const slot = outer.find(line);
    if (slot >= 0) outer.touch(slot);
    return slot;
  }

  /** Ends an access: brings the line of an outer slot next to the core. */
  use(slot: number, write: boolean): void {
    if (!this.inner) return;
    if (this.innerSlots[slot] < 0) this.fillInner(this.inner, slot);
    if (write) this.isInnerDirty[this.innerSlots[slot]] = 1;
  }

  /** Brings an outer slot up to date, before the protocol reads it. */
  flush(slot: number): void {
    const near = this.innerSlots[slot];
    if (near < 0 || !this.isInnerDirty[near]) return;
    this.isInnerDirty[near] = 0;
    this.innerWriteBacks++;
    this.store?.copy(this.nearestPlace(slot), this.place(slot));
  }

  /** Leaves the line's last data in the outer slot. */
  remove(slot: number): void {
    this.leaveInner(slot);
    this.outer.remove(slot);
  }

  place(slot: number): number {
    return placeInArray(2 * this.core, slot);
  }

  /** Where the core reads and writes the line of an outer slot. */
  nearestPlace(slot: number): number {
    return this.inner ? placeInArray(2 * this.core + 1, this.innerSlots[slot]) : this.place(slot);
  }

  private leaveInner(slot: number): void {
    if (this.innerSlots[slot] < 0) return;
    this.flush(slot);
    this.inner!.remove(this.innerSlots[slot]);
    this.innerSlots[slot] = -1;
  }

  private fillInner(inner: TagArray, slot: number): void {
    const line = this.outer.keys[slot];
    const near = inner.victim(inner.setOf(line));
    if (inner.keys[near] !== EMPTY) this.leaveInner(this.outerSlots[near]);
    inner.put(near, line);
    this.outerSlots[near] = slot;
    this.innerSlots[slot] = near;
    this.store?.copy(this.place(slot), this.nearestPlace(slot));
  }
}
