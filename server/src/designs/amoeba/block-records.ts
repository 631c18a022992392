/** The words of the region that the block holds, as a mask. */
export const RANGE = 2;
/** The next block in its hash chain. */
export const CHAINED = 3;
export const OLDER = 4;
export const NEWER = 5;
/** Whose miss brought the block in. */
export const SITE = 6;
export const DIRTY = 7;

/**
 * What is known of each block, by the slot of its tag. A record is 32 adjacent bytes, since with an array for each field
 * the simulator spends its time in the host's own cache misses. No two tags are adjacent, so two slots share a record.
 */
export class BlockRecords {
  private readonly fields: Int32Array;
  /** A region takes the first two fields. */
  private readonly regions: Float64Array;

  constructor(slots: number) {
    this.fields = new Int32Array(4 * slots);
    this.regions = new Float64Array(this.fields.buffer);
  }

  get(block: number, field: number): number {
    return this.fields[((block >> 1) << 3) | field];
  }

  set(block: number, field: number, value: number): void {
    this.fields[((block >> 1) << 3) | field] = value;
  }

  regionOf(block: number): number {
    return this.regions[(block >> 1) << 2];
  }

  setRegion(block: number, region: number): void {
    this.regions[(block >> 1) << 2] = region;
  }
}
