import type { Measurements, Model } from "../design";
import type { Geometry } from "../parameters";
import { lineOf } from "../parts/lines";
import { TagArray } from "../parts/tag-array";
import { Bus } from "./bus";
import { checkMachine, type MachineValues } from "./machine";
import { countSet } from "./organisation";

/** LRU, write-back and write-allocate, with its traffic counted as the thesis does. */
export class PlainCache implements Model {
  readonly bus: Bus;
  private readonly tags: TagArray;
  private readonly dirty: Uint8Array;
  private readonly lineBytes: number;
  private readonly misses: Float64Array;
  private accesses = 0;

  constructor(machine: MachineValues, geometry: Geometry, sites: number) {
    checkMachine(machine);
    this.bus = new Bus(machine);
    this.tags = TagArray.of(geometry);
    this.dirty = new Uint8Array(this.tags.slots);
    this.lineBytes = geometry.lineBytes;
    this.misses = new Float64Array(sites);
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    this.accesses++;
    const { lineBytes } = this;
    if (this.useLines(lineOf(address, lineBytes), lineOf(address + (bytes - 1), lineBytes), write)) {
      this.misses[site]++;
    }
  }

  /** Whether any was absent. */
  useLines(first: number, last: number, write: boolean): boolean {
    const { tags, dirty, bus, lineBytes } = this;
    let missed = false;
    for (let line = first; line <= last; line++) {
      const set = tags.setOf(line);
      let slot = tags.find(line, set);
      if (slot < 0) {
        missed = true;
        slot = tags.victim(set);
        if (dirty[slot]) bus.writeBack(lineBytes);
        bus.fill(lineBytes);
        tags.keys[slot] = line;
        dirty[slot] = 0;
      }
      tags.touch(slot);
      if (write) dirty[slot] = 1;
    }
    return missed;
  }

  finish(): Measurements {
    const misses = this.misses.reduce((sum, each) => sum + each, 0);
    return {
      ...this.bus.measurements(this.accesses, misses, countSet(this.dirty) * this.lineBytes),
      bySite: { misses: this.misses },
    };
  }
}
