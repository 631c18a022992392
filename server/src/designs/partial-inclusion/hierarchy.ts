import type { Load, Measurements, Model } from "../design";
import { lineOf } from "../parts/lines";
import type { Observer } from "../parts/state-cache";
import { threeLevelsOf } from "../parts/three-levels";
import { Core } from "./core";
import { Counters } from "./counters";
import { measurementsOf } from "./measurements";
import { type MachineValues, MODIFIED, type Scheme, SHARED } from "./settings";
import { SharedCache } from "./shared-cache";

/** Serves L1 hits, and hands all else to the core's L2. */
export class Hierarchy implements Model {
  readonly counters = new Counters();
  readonly bySite: Readonly<Record<"misses" | "l1Misses", Float64Array>>;
  readonly cores: readonly Core[];
  readonly l3: SharedCache;
  readonly lineBytes: number;
  readonly geometryNotes: readonly string[];

  constructor(
    readonly values: MachineValues,
    readonly scheme: Scheme,
    load: Load,
    private readonly observer?: Observer,
  ) {
    const levels = threeLevelsOf(values, load);
    const l3 = (this.l3 = new SharedCache(levels.L3, this.counters, observer !== undefined));
    this.cores = Array.from(
      { length: load.cores },
      (_, at) => new Core(1 << at, levels, scheme, l3, this.counters),
    );
    l3.cores.push(...this.cores);
    this.bySite = { misses: new Float64Array(load.sites), l1Misses: new Float64Array(load.sites) };
    this.lineBytes = levels.L1.lineBytes;
    this.geometryNotes = levels.notes;
  }

  access(address: number, bytes: number, write: boolean, site: number, number: number): void {
    const { counters } = this;
    const core = this.cores[number];
    const { l1d } = core;
    if (!write) counters.loads++;
    const last = lineOf(address + (bytes - 1), this.lineBytes);
    for (let line = lineOf(address, this.lineBytes); line <= last; line++) {
      let slot = l1d.tags.find(line);
      if (slot < 0) slot = this.miss(core, line, write, site);
      else {
        counters.l1dHits++;
        l1d.tags.touch(slot);
        if (write && l1d.states[slot] === SHARED) core.askPermission(line);
      }
      if (write) l1d.states[slot] = MODIFIED;
      if (this.observer) l1d.store(slot, this.observer(line, l1d.valueAt(slot), write));
    }
  }

  fetch(address: number, bytes: number, number: number): void {
    const core = this.cores[number];
    const { l1i } = core;
    const last = lineOf(address + (bytes - 1), this.lineBytes);
    for (let line = lineOf(address, this.lineBytes); line <= last; line++) {
      let slot = l1i.tags.find(line);
      if (slot < 0) {
        this.counters.l1iMisses++;
        slot = core.readCode(line);
      } else {
        this.counters.l1iHits++;
        l1i.tags.touch(slot);
      }
      this.observer?.(line, l1i.valueAt(slot), false);
    }
  }

  finish(): Measurements {
    return measurementsOf(this);
  }

  private miss(core: Core, line: number, write: boolean, site: number): number {
    const { counters, bySite } = this;
    const before = counters.l2Misses;
    const slot = write ? core.readToWrite(line) : core.read(line);
    counters.l1dMisses++;
    bySite.l1Misses[site]++;
    bySite.misses[site] += counters.l2Misses - before;
    return slot;
  }
}
