import { total } from "../../runtime/arithmetic";
import type { Measurements, Model } from "../design";
import { lineOf } from "../parts/lines";
import type { Bus } from "./bus";
import { machineNotes } from "./notes";
import { BYPASS, type Fetch, type Organisation, SPATIAL, TEMPORAL } from "./organisation";

/** A cache that chooses, for each instruction, what a miss fetches. Its subclasses do the choosing. */
export abstract class AdaptiveCache<Arrays extends Organisation = Organisation> implements Model {
  protected readonly lineBytes: number;
  private readonly wordShift: number;
  /** By kind of fetch, then by site. */
  private readonly misses: Float64Array[];
  private accesses = 0;
  private wideAccesses = 0;

  constructor(
    private readonly bus: Bus,
    protected readonly arrays: Arrays,
    private readonly sites: number,
  ) {
    this.lineBytes = bus.machine.L1.lineBytes;
    this.wordShift = Math.log2(bus.machine.word) | 0;
    this.misses = [SPATIAL, TEMPORAL, BYPASS].map(() => new Float64Array(sites));
  }

  abstract access(address: number, bytes: number, write: boolean, site: number): void;

  /** Serves the part of an access that lies in one line. Gives the kind of its miss, or nothing for a hit. */
  protected abstract serveLine(
    line: number,
    first: number,
    last: number,
    write: boolean,
    site: number,
  ): Fetch | undefined;

  /** An access is one miss at most, of the kind of its first. */
  protected serve(address: number, bytes: number, write: boolean, site: number): void {
    const { lineBytes, wordShift } = this;
    this.accesses++;
    if ((bytes - 1) >> wordShift > 0) this.wideAccesses++;
    let line = lineOf(address, lineBytes);
    let start = (address - line * lineBytes) | 0;
    let kind: Fetch | undefined;
    for (let end = start + bytes; end > 0; end -= lineBytes, start = 0, line++) {
      const last = (Math.min(end, lineBytes) - 1) >> wordShift;
      const miss = this.serveLine(line, start >> wordShift, last, write, site);
      kind ??= miss;
    }
    if (kind !== undefined) this.misses[kind][site]++;
  }

  finish(): Required<Measurements> {
    const { bus, accesses } = this;
    const [spatialMisses, temporalMisses, bypassedMisses] = this.misses;
    const misses = spatialMisses.map((each, site) => each + temporalMisses[site] + bypassedMisses[site]);
    const measured = bus.measurements(accesses, total(misses), this.arrays.dirtyBytes());
    return {
      ...measured,
      counters: {
        spatialMisses: total(spatialMisses),
        temporalMisses: total(temporalMisses),
        bypassedMisses: total(bypassedMisses),
        ...measured.counters,
      },
      bySite: { misses, spatialMisses, temporalMisses, bypassedMisses },
      notes: machineNotes(bus.machine, this.sites, this.wideAccesses > accesses / 2),
    };
  }
}
