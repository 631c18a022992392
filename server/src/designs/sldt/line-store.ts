import { maskOf } from "../parts/bit-masks";
import { TagArray } from "../parts/tag-array";

/** The paper's `fi`: a miss on this very line caused its fetch. */
export const INITIATOR = 1;
export const DIRTY = 2;
/** Above the flags is the site whose miss brought the line in. */
export const SITE_SHIFT = 2;

/** The lines of a cache or of a bypass buffer. The paper's caches are direct-mapped, and need neither a search nor ages. */
export class LineStore {
  readonly keys: Float64Array;
  /** Flags and a site. */
  readonly states: Int32Array;
  /** A bit for each element. */
  readonly touched: Int32Array;
  private readonly tags: TagArray;
  /** -1 unless a line's low bits are its slot. */
  private readonly slotMask: number;
  private readonly values?: Uint8Array;

  constructor(
    sets: number,
    ways: number,
    private readonly lineBytes: number,
    carriesValues = false,
  ) {
    this.tags = new TagArray(sets, ways);
    this.keys = this.tags.keys;
    this.states = new Int32Array(this.tags.slots);
    this.touched = new Int32Array(this.tags.slots);
    this.slotMask = ways === 1 ? maskOf(sets) : -1;
    this.values = carriesValues ? new Uint8Array(this.tags.slots * lineBytes) : undefined;
  }

  /** The slot that holds a line, or -1. */
  find(line: number): number {
    if (this.slotMask < 0) return this.tags.find(line);
    const slot = line & this.slotMask;
    return this.keys[slot] === line ? slot : -1;
  }

  /** The slot that holds a line, or else the one that it would take. */
  slotFor(line: number): number {
    return this.slotMask < 0 ? this.tags.slotFor(line) : line & this.slotMask;
  }

  touch(slot: number): void {
    if (this.slotMask < 0) this.tags.touch(slot);
  }

  /** A store copies `data` into the line, and a load out of it. */
  exchange(slot: number, offset: number, write: boolean, data: Uint8Array): void {
    const held = this.valuesOf(slot)!.subarray(offset, offset + data.length);
    if (write) held.set(data);
    else data.set(held);
  }

  /** Fills some slots from the values of consecutive lines. */
  receive(slots: readonly number[], firstLine: number, reply: Uint8Array): void {
    for (const slot of slots) {
      const start = (this.keys[slot] - firstLine) * this.lineBytes;
      this.valuesOf(slot)!.set(reply.subarray(start, start + this.lineBytes));
    }
  }

  valuesOf(slot: number): Uint8Array | undefined {
    return this.values?.subarray(slot * this.lineBytes, (slot + 1) * this.lineBytes);
  }
}
