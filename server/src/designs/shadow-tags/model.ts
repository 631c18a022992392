import { InputError } from "../../runtime/errors";
import type { Load, Measurements, Model } from "../design";
import { bitCount } from "../parts/bit-masks";
import { type DataStore, placeInMemory } from "../parts/data-places";
import { lineOf } from "../parts/lines";
import { Complex, FILL_BUFFER } from "./complex";
import { Counts } from "./counts";
import type { Values } from "./parameters";
import { NO_COPY, probeToInvalidate, probeToShare } from "./probes";
import { measurementsOf } from "./report";
import { DIRTY, E, Fe, M, Od, ONLY_HERE, S, SOLE } from "./states";

function bypassingSites({ bypass }: Values, sites: number): Uint8Array {
  const bypasses = new Uint8Array(sites).fill(bypass === "all" ? 1 : 0);
  for (const site of bypass === "all" ? [] : bypass) {
    if (site >= sites) throw new InputError(`bypass names site ${site}, but the last is ${sites - 1}`);
    bypasses[site] = 1;
  }
  return bypasses;
}

/** Core complexes around one memory controller, and the requests of their L2s. */
export class ShadowTagSystem implements Model {
  readonly complexes: Complex[] = [];
  readonly counts = new Counts();
  readonly bySite: Readonly<Record<"misses" | "l2Misses" | "transfers" | "invalidations", Float64Array>>;
  private readonly bypasses: Uint8Array;

  constructor(
    readonly values: Values,
    { cores, sites }: Load,
    private readonly store?: DataStore,
  ) {
    for (let first = 0; first < cores; first += values.complexCores) {
      const busy = Math.min(values.complexCores, cores - first);
      this.complexes.push(new Complex(first, busy, values, this.counts, store));
    }
    const perSite = (): Float64Array => new Float64Array(sites);
    this.bySite = { misses: perSite(), l2Misses: perSite(), transfers: perSite(), invalidations: perSite() };
    this.bypasses = bypassingSites(values, sites);
  }

  access(address: number, bytes: number, write: boolean, site: number, core: number): void {
    const { lineBytes } = this.values.L2;
    const last = lineOf(address + (bytes - 1), lineBytes);
    for (let line = lineOf(address, lineBytes); line <= last; line++)
      this.accessLine(line, write, site, core);
  }

  /** Gives the place where the core then reads or writes the line. */
  accessLine(line: number, write: boolean, site: number, systemCore: number): number {
    const { complexCores } = this.values;
    const complex = this.complexes[(systemCore / complexCores) | 0];
    const core = systemCore % complexCores;
    const caches = complex.cores[core];
    this.counts.accesses++;
    let slot = caches.lookUp(line);
    if (slot < 0) slot = this.miss(complex, core, line, write, site);
    if (write && caches.states[slot] !== M) {
      if (!(caches.states[slot] & SOLE)) this.changeToExclusive(complex, core, slot, site);
      complex.setState(core, slot, M);
    }
    caches.use(slot, write);
    return caches.nearestPlace(slot);
  }

  /** ChgToX, for a shared line in an L2. It ends in E or D. */
  changeToExclusive(complex: Complex, core: number, slot: number, site: number): void {
    const bank = complex.shadow.banks[core];
    const line = bank.tags.keys[slot];
    const before = this.counts.l2Invalidations;
    const holders = complex.shadow.search(line, core);
    complex.countProbes(bitCount(holders), this.values.complexCores - 1);
    const states = bank.states[slot] | complex.invalidate(complex.l3.find(line), holders);
    complex.setState(core, slot, this.grantOwnership(complex, line, states));
    this.bySite.invalidations[site] += this.counts.l2Invalidations - before;
  }

  finish(): Measurements {
    return measurementsOf(this);
  }

  private miss(complex: Complex, core: number, line: number, write: boolean, site: number): number {
    const { counts, bySite } = this;
    const l3Slot = complex.l3.find(line);
    const holders = complex.shadow.search(line, core);
    const before = counts.l2Invalidations;
    let state: number;
    counts.l2Misses++;
    bySite.l2Misses[site]++;
    if (l3Slot >= 0) state = this.fromL3(complex, line, l3Slot, holders, write);
    else if (holders !== 0) {
      bySite.transfers[site]++;
      state = this.fromOtherL2(complex, line, holders, write);
    } else {
      bySite.misses[site]++;
      state = this.fromOutside(complex, line, write, site);
    }
    bySite.invalidations[site] += counts.l2Invalidations - before;
    return complex.fill(core, line, state, this.bypasses[site] === 1);
  }

  /** The line moves up, with its marks. This and the next two give the state that it arrives in. */
  private fromL3(complex: Complex, line: number, l3Slot: number, holders: number, write: boolean): number {
    this.counts.fromL3++;
    complex.supplyFromL3(l3Slot);
    const marks = complex.invalidate(l3Slot, 0);
    if (holders === 0 && marks & ONLY_HERE) return marks | SOLE;
    if (!write) return marks;
    complex.countProbes(bitCount(holders), this.values.complexCores - 1);
    return this.grantOwnership(complex, line, marks | complex.invalidate(-1, holders));
  }

  private fromOtherL2(complex: Complex, line: number, holders: number, write: boolean): number {
    const { shadow } = complex;
    this.counts.fromOtherL2++;
    complex.countProbes(write ? bitCount(holders) : 1, this.values.complexCores - 1);
    const supplier = complex.supplyFromL2(holders);
    if (write) {
      const states = complex.invalidate(-1, holders);
      return states & SOLE ? E | (states & DIRTY) : this.grantOwnership(complex, line, states);
    }
    const state = shadow.stateOf(supplier);
    if (!(state & SOLE)) return S;
    // Unlike textbook MOESI, the reader becomes the owner of dirty data.
    complex.setState(supplier, shadow.slots[supplier], state & DIRTY ? S : Fe);
    return state & DIRTY ? Od : S;
  }

  private fromOutside(complex: Complex, line: number, write: boolean, site: number): number {
    complex.countProbes(0, this.values.complexCores - 1);
    const found = this.probeOthers(complex, line, write);
    if (found === NO_COPY) {
      this.counts.fromMemory++;
      this.store?.copy(placeInMemory(line), FILL_BUFFER);
      return E;
    }
    this.counts.fromOtherComplex++;
    this.bySite.transfers[site]++;
    return write ? E | found : S;
  }

  /** `states` are those of all the complex's copies together. Gives E or D. */
  private grantOwnership(complex: Complex, line: number, states: number): number {
    if (states & ONLY_HERE && this.values.localOwnership) this.counts.chgToXLocal++;
    else {
      this.counts.chgToXSystemWide++;
      const found = this.probeOthers(complex, line, true);
      if (found !== NO_COPY) states |= found;
    }
    return E | (states & DIRTY);
  }

  /** The memory controller's broadcast. Gives `NO_COPY`, or else `DIRTY` if it invalidated a dirty copy, or 0. */
  private probeOthers(asker: Complex, line: number, invalidates: boolean): number {
    let found = NO_COPY;
    for (const complex of this.complexes) {
      if (complex === asker) continue;
      if (invalidates) found = Math.max(found, probeToInvalidate(complex, line));
      else if (probeToShare(complex, line)) found = 0;
    }
    return found;
  }
}
