import type { Measurements, Model } from "../design";
import type { Geometry } from "../parameters";
import { TagArray } from "../parts/tag-array";
import type { Pending } from "./block-trace";
import { Bus } from "./bus";
import { checkMachine, type MachineValues } from "./machine";
import { countSet } from "./organisation";

/** LRU, write-back and write-allocate, with its traffic counted as the thesis does. */
export class PlainCache implements Model {
  readonly bus: Bus;
  private readonly tags: TagArray;
  private readonly dirty: Uint8Array;
  private readonly lineBytes: number;
  /** Exact, as lines are powers of two, and quicker than dividing. */
  private readonly perLine: number;
  private readonly misses: Float64Array;
  private accesses = 0;

  constructor(machine: MachineValues, geometry: Geometry, sites: number) {
    checkMachine(machine);
    this.bus = new Bus(machine);
    this.tags = TagArray.of(geometry);
    this.dirty = new Uint8Array(this.tags.slots);
    this.lineBytes = geometry.lineBytes | 0;
    this.perLine = 1 / geometry.lineBytes;
    this.misses = new Float64Array(sites);
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    this.accesses++;
    if (this.use(address, bytes, write)) this.misses[site]++;
  }

  /** Counts only their traffic. */
  useAll({ addresses, bytes, writes, length }: Pending): void {
    for (let at = 0; at < length; at++) this.use(addresses[at], bytes[at], writes[at] !== 0);
  }

  /** Whether any line was absent. */
  private use(address: number, bytes: number, write: boolean): boolean {
    const { tags, dirty, bus, lineBytes } = this;
    let missed = false;
    let line = Math.floor(address * this.perLine);
    for (let left = ((address - line * lineBytes) | 0) + bytes; left > 0; left -= lineBytes, line++) {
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
