import { TagArray } from "../parts/tag-array";

/** The lines of a cache or of a bypass buffer. */
export class LineStore extends TagArray {
  /** The paper's `fi`: a miss on this very line caused its fetch. */
  readonly isInitiator = new Uint8Array(this.slots);
  readonly dirty = new Uint8Array(this.slots);
  /** A bit for each element. */
  readonly touched = new Int32Array(this.slots);
  /** Whose miss brought the line in. */
  readonly sites = new Int32Array(this.slots);
  private readonly values?: Uint8Array;

  constructor(
    sets: number,
    ways: number,
    private readonly lineBytes: number,
    carriesValues = false,
  ) {
    super(sets, ways);
    this.values = carriesValues ? new Uint8Array(this.slots * lineBytes) : undefined;
  }

  // The paper's caches are direct-mapped, and need neither a search nor ages.
  override find(line: number): number {
    const set = this.setOf(line);
    if (this.ways > 1) return super.find(line, set);
    return this.keys[set] === line ? set : -1;
  }

  override touch(slot: number): void {
    if (this.ways > 1) super.touch(slot);
  }

  victimOf(line: number): number {
    const set = this.setOf(line);
    return this.ways > 1 ? this.victim(set) : set;
  }

  /** A store copies `data` into the line, and a load out of it. */
  exchange(slot: number, offset: number, write: boolean, data: Uint8Array): void {
    const held = this.valuesOf(slot)!.subarray(offset, offset + data.length);
    if (write) held.set(data);
    else data.set(held);
  }

  valuesOf(slot: number): Uint8Array | undefined {
    return this.values?.subarray(slot * this.lineBytes, (slot + 1) * this.lineBytes);
  }
}
