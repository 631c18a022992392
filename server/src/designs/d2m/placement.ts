import type { Values } from "./parameters";

/** Chooses the slice for a new line. A slice's pressure is its replacements in the last window of accesses. */
export class Placement {
  private readonly replacements: Int32Array;
  /** Where each node sends a share of its lines: itself, unless another slice was under less pressure. */
  private readonly spillSlices: Uint8Array;
  private readonly sinceSpill: Int32Array;
  private accessesLeft: number;

  constructor(
    private readonly values: Values,
    slices: number,
  ) {
    this.replacements = new Int32Array(slices);
    this.spillSlices = Uint8Array.from({ length: slices }, (_, slice) => slice);
    this.sinceSpill = new Int32Array(slices);
    this.accessesLeft = values.pressureWindow;
  }

  countAccess(): void {
    if (--this.accessesLeft === 0) this.endWindow();
  }

  countReplacement(slice: number): void {
    this.replacements[slice]++;
  }

  sliceFor(node: number): number {
    if (!this.values.nearSide) return 0;
    if (this.spillSlices[node] === node || ++this.sinceSpill[node] < this.values.spillEvery) return node;
    this.sinceSpill[node] = 0;
    return this.spillSlices[node];
  }

  private endWindow(): void {
    const { replacements, spillSlices } = this;
    const least = Math.min(...replacements);
    const calmest = replacements.indexOf(least);
    replacements.forEach((pressure, slice) => (spillSlices[slice] = pressure > least ? calmest : slice));
    replacements.fill(0);
    this.accessesLeft = this.values.pressureWindow;
  }
}
