import type { Load, Measurements, Model } from "../design";
import { AddressSpaces } from "../parts/address-spaces";
import { type NextLevel, NO_SITE, PrimaryCache, type Witness } from "../parts/primary-cache";
import { piecesOf } from "../parts/secondary-cache";
import type { Values } from "./parameters";

/** The split, virtually indexed L1 that stands before either kind of L2. */
export abstract class BehindPrimaries implements Model, NextLevel {
  protected readonly data: PrimaryCache;
  protected readonly instructions: PrimaryCache;
  protected readonly spaces: AddressSpaces;
  /** L1 lines in an L2 block. */
  protected readonly pieces: number;
  /** Of L2, summed over the runs. */
  protected readonly missesBySite: Float64Array;

  constructor(
    protected readonly values: Values,
    load: Load,
    witness?: Witness,
  ) {
    this.pieces = piecesOf(values.L1, values.L2);
    this.data = new PrimaryCache(values.L1, this, witness);
    this.instructions = new PrimaryCache(values.L1, this);
    this.spaces = new AddressSpaces(load);
    this.missesBySite = new Float64Array(load.sites);
  }

  access(address: number, bytes: number, write: boolean, site: number, core: number): void {
    this.data.access(this.spaces.tagged(address, core), bytes, write, site);
  }

  fetch(address: number, bytes: number, core: number): void {
    this.instructions.access(this.spaces.tagged(address, core), bytes, false, NO_SITE);
  }

  abstract hit(line: number): void;
  abstract fill(line: number, cache: PrimaryCache, slot: number, site: number): void;
  abstract release(line: number, cache: PrimaryCache, slot: number): void;
  abstract finish(): Measurements;

  /** The means of so many runs, in whole numbers, from the sums of their L2 figures. */
  protected totals(runs: number, l2Misses: number, bytes: number): Omit<Measurements, "counters"> {
    const { data, instructions, values } = this;
    const misses = Math.round(l2Misses / runs);
    // Rounding the running sum keeps the sites adding up to the whole.
    let sum = 0;
    const bySite = this.missesBySite.map(
      (each) => -Math.round(sum / runs) + Math.round((sum += each) / runs),
    );
    return {
      misses,
      bytes: Math.round(bytes / runs),
      stallCycles: (data.misses + instructions.misses) * values.hitCycles + misses * values.missCycles,
      levels: {
        L1: { misses: data.misses },
        ...(instructions.visits > 0 && { L1I: { misses: instructions.misses } }),
        L2: { misses },
      },
      bySite: { misses: bySite },
    };
  }
}
