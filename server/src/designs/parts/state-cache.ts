import type { Geometry } from "../parameters";
import { TagArray } from "./tag-array";

/**
 * For checks of coherence, each line carries one number in place of its bytes. This is shown the number that an access
 * finds in the L1, and gives the number that the line holds afterwards.
 */
export type Observer = (line: number, value: number, write: boolean) => number;

/** Tags, a byte of state for each line, and the lines' values if they are carried. */
export class StateCache {
  readonly tags: TagArray;
  /** 0 where a slot holds nothing. */
  readonly states: Uint8Array;
  private readonly values?: Float64Array;
  /** Spares the searches of a cache that is never filled, as an instruction cache is by a loop's trace. */
  private isUsed = false;

  constructor(geometry: Geometry, carriesValues: boolean) {
    this.tags = TagArray.of(geometry);
    this.states = new Uint8Array(this.tags.slots);
    this.values = carriesValues ? new Float64Array(this.tags.slots) : undefined;
  }

  /** The slot that holds a line, or -1. */
  find(line: number): number {
    return this.isUsed ? this.tags.find(line) : -1;
  }

  /** The slot that a line would take, by LRU. */
  slotFor(line: number): number {
    return this.tags.victim(this.tags.setOf(line));
  }

  put(slot: number, line: number, state: number, value: number): void {
    this.isUsed = true;
    this.tags.put(slot, line);
    this.states[slot] = state;
    this.store(slot, value);
  }

  remove(slot: number): void {
    this.tags.remove(slot);
    this.states[slot] = 0;
  }

  valueAt(slot: number): number {
    return this.values === undefined ? 0 : this.values[slot];
  }

  store(slot: number, value: number): void {
    if (this.values !== undefined) this.values[slot] = value;
  }
}

/** Counts the lines that go to and from memory, and keeps their values if they are carried. */
export class LineMemory {
  fetches = 0;
  writeBacks = 0;
  private readonly values?: Map<number, number>;

  constructor(carriesValues: boolean) {
    this.values = carriesValues ? new Map() : undefined;
  }

  read(line: number): number {
    this.fetches++;
    return this.values?.get(line) ?? 0;
  }

  write(line: number, value: number): void {
    this.writeBacks++;
    this.values?.set(line, value);
  }
}
