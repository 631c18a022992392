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

  valuesOf(slot: number): Uint8Array | undefined {
    return this.values?.subarray(slot * this.lineBytes, (slot + 1) * this.lineBytes);
  }
}
