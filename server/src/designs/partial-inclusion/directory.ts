import type { StateCache } from "../parts/state-cache";
import type { Counters } from "./counters";
import { EXCLUSIVE, INVALID, type Scheme, SHARED } from "./settings";

/** What an L2 knows of its L1s, and the traffic of its state array. A slot of -1 is a line that the L2 lacks. */
export class Directory {
  /** By L2 slot: I, S, or E for "E or M". Only a scheme that keeps records writes them. */
  readonly dataRecords: Uint8Array;
  readonly codeRecords: Uint8Array;
  readonly keepsRecords: boolean;
  private readonly isInclusive: boolean;
  private readonly statePasses: number;
  private readonly recordPasses: number;

  constructor(
    private readonly l2: StateCache,
    { isInclusive, keepsRecords, stateArray }: Scheme,
    private readonly counters: Counters,
  ) {
    this.dataRecords = new Uint8Array(l2.tags.slots);
    this.codeRecords = new Uint8Array(l2.tags.slots);
    this.keepsRecords = keepsRecords;
    this.isInclusive = isInclusive;
    this.statePasses = stateArray === "dual-ported" ? 0 : 1;
    this.recordPasses = stateArray === "single" ? 1 : 0;
  }

  /** Every transaction starts with this. */
  lookUp(line: number): number {
    this.counters.stateReads++;
    return this.l2.find(line);
  }

  l1dMayHold(slot: number): boolean {
    if (slot < 0) return !this.isInclusive;
    return !this.keepsRecords || this.dataRecords[slot] !== INVALID;
  }

  l1dMayOwn(slot: number): boolean {
    if (slot < 0) return !this.isInclusive;
    return this.keepsRecords ? this.dataRecords[slot] === EXCLUSIVE : this.l2.states[slot] !== SHARED;
  }

  l1iMayHold(slot: number): boolean {
    if (slot < 0) return !this.isInclusive;
    return !this.keepsRecords || this.codeRecords[slot] !== INVALID;
  }

  /** An L1's request or eviction changes its own record. */
  record(records: Uint8Array, slot: number, state: number): void {
    if (!this.keepsRecords || slot < 0) return;
    records[slot] = state;
    this.counters.stateWrites++;
    this.counters.secondPasses += this.recordPasses;
  }

  /** An L1's answer to a snoop is written without a read. */
  recordAnswer(records: Uint8Array, slot: number, state: number): void {
    if (!this.keepsRecords || slot < 0) return;
    records[slot] = state;
    this.counters.stateWrites++;
  }

  /** So is the L3's answer to a request. */
  grant(slot: number, state: number): void {
    this.l2.states[slot] = state;
    this.counters.stateWrites++;
  }

  /** A write of the L2's own state that depends on what was read. */
  change(slot: number, state: number): void {
    if (this.l2.states[slot] === state) return;
    if (state === INVALID) {
      this.l2.remove(slot);
      this.dataRecords[slot] = this.codeRecords[slot] = INVALID;
    } else this.l2.states[slot] = state;
    this.counters.stateWrites++;
    this.counters.secondPasses += this.statePasses;
  }
}
