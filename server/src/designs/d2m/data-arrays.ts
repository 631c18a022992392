import { InputError } from "../../runtime/errors";
import { type Shape, shapeWithLine } from "../parts/common-line";
import { leastRecent } from "../parts/tag-array";
import type { Values } from "./parameters";

/** A location is a slot (0 and up), memory, or another node, which alone knows where it keeps the line. */
export const MEMORY = -1;
export const locationOfNode = (node: number): number => -2 - node;
export const nodeAt = (location: number): number => -2 - location;

export const FREE = 0;
export const REPLICA = 1;
export const MASTER = 2;
/** A master in an L1 that no other node has read since it was written. */
export const WRITABLE = 3;
/** An LLC slot with stale data, kept as the place where an L1's master will go. */
export const RESERVED = 4;

/** `key % sets`, quickly where that is a mask. */
export const setOf = (key: number, sets: number): number =>
  (sets & (sets - 1)) === 0 ? key & (sets - 1) : (key % sets) | 0;

function sliceShape({ L1, L3, sliceWays }: Values, slices: number): Shape {
  const sets = Math.floor(L3.bytes / L1.lineBytes / slices / sliceWays);
  if (sets < 1) throw new InputError(`L3 is too small for ${slices} slices of ${sliceWays} ways`);
  return { sets: sets | 0, ways: sliceWays };
}

/** The slots of all L1s, and then of the LLC. They have no tags, so they cannot be searched for a line. */
export class DataArrays {
  readonly firstLlcSlot: number;
  readonly slots: number;
  /** A far-side LLC is one slice. */
  readonly slices: number;
  readonly roles: Uint8Array;
  /** Of the LLC's masters. A master in an L1 is always dirty. */
  readonly isDirty: Uint8Array;
  /** The tracking pointers: each slot's cell in MD3 if it is an LLC's master or reserved, and else in its node. */
  readonly trackers: Int32Array;
  private readonly ages: Float64Array;
  private readonly l1: Shape;
  private readonly slice: Shape;
  private readonly sliceSlots: number;
  private clock = 0;

  constructor(values: Values, cores: number) {
    const { L1, L3, nearSide, slices } = values;
    this.slices = nearSide ? Math.max(slices, cores) : 1;
    this.l1 = shapeWithLine("L1", L1, L1.lineBytes);
    this.slice = nearSide ? sliceShape(values, this.slices) : shapeWithLine("L3", L3, L1.lineBytes);
    this.firstLlcSlot = cores * this.l1.sets * this.l1.ways;
    this.sliceSlots = this.slice.sets * this.slice.ways;
    this.slots = this.firstLlcSlot + this.slices * this.sliceSlots;
    this.roles = new Uint8Array(this.slots);
    this.isDirty = new Uint8Array(this.slots);
    this.trackers = new Int32Array(this.slots);
    this.ages = new Float64Array(this.slots);
  }

  isInL1(location: number): boolean {
    return location >= 0 && location < this.firstLlcSlot;
  }

  isReplica(location: number): boolean {
    return location >= 0 && this.roles[location] === REPLICA;
  }

  isInSlice(location: number, slice: number): boolean {
    const place = location - this.firstLlcSlot - slice * this.sliceSlots;
    return place >= 0 && place < this.sliceSlots;
  }

  touch(slot: number): void {
    this.ages[slot] = ++this.clock;
  }

  occupy(slot: number, role: number, tracker: number): void {
    this.roles[slot] = role;
    this.trackers[slot] = tracker;
    this.touch(slot);
  }

  free(slot: number): void {
    this.roles[slot] = FREE;
    this.isDirty[slot] = 0;
    this.ages[slot] = 0;
  }

  l1Victim(node: number, index: number): number {
    const { sets, ways } = this.l1;
    return leastRecent(this.ages, (node * sets + setOf(index, sets)) * ways, ways);
  }

  llcVictim(slice: number, index: number): number {
    const { sets, ways } = this.slice;
    return leastRecent(this.ages, this.firstLlcSlot + (slice * sets + setOf(index, sets)) * ways, ways);
  }

  /** Of an LLC slot, within its set. */
  isMostRecent(slot: number): boolean {
    const { ways } = this.slice;
    const first = slot - ((slot - this.firstLlcSlot) % ways);
    for (let other = first; other < first + ways; other++)
      if (this.ages[other] > this.ages[slot]) return false;
    return true;
  }
}
