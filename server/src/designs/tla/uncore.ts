import type { Geometry } from "../parameters";
import type { Core } from "./core";
import { LastLevel, type Surroundings } from "./last-level";
import { DIRTY, SHARED } from "./private-cache";
import type { Policy } from "./settings";

const ALL_CORES = -1;

/** Serves what leaves a core: requests, upgrades and victims. It keeps the cores coherent. */
export class Uncore {
  readonly l3: LastLevel;
  /** The answer to the last request. */
  value = 0;
  state = 0;
  missedL3 = false;
  wasInMemory = false;
  private readonly isInclusive: boolean;
  readonly isExclusive: boolean;

  constructor(
    geometry: Geometry,
    replacement: "nru" | "lru",
    policy: Policy,
    private readonly around: Surroundings,
  ) {
    this.l3 = new LastLevel(geometry, replacement, policy, around);
    this.isInclusive = policy.inclusion === "inclusive";
    this.isExclusive = policy.inclusion === "exclusive";
  }

  /** `nearby` is the line's value if the core's other L1 has it. */
  request(core: Core, line: number, site: number, nearby: number | undefined): void {
    const { l3 } = this;
    const { counters } = this.around;
    const wouldHold = core.reclaim(line);
    let slot = l3.cache.find(line);
    const holders = this.share(core, line, slot);
    const isSupplied = holders !== 0 || nearby !== undefined;
    if (nearby !== undefined) this.value = nearby;
    this.state = holders === 0 ? 0 : SHARED;
    this.missedL3 = slot < 0;
    this.wasInMemory = false;
    if (slot >= 0) {
      counters.l3Hits++;
      if (!isSupplied) this.value = l3.cache.valueAt(slot);
      if (this.isExclusive) {
        this.state |= l3.cache.states[slot] & DIRTY;
        return l3.remove(slot);
      }
      l3.hit(slot);
    } else {
      counters.l3Misses++;
      if (isSupplied) counters.transfers++;
      const dirty = isSupplied ? 0 : this.readBacking(line, site, wouldHold);
      if (this.isExclusive) return;
      slot = l3.insert(line, dirty, this.value, site);
    }
    l3.presence[slot] |= holders | core.bit;
  }

  /** Removes a line from all the other cores. */
  claim(writer: Core, line: number): void {
    const { l3 } = this;
    const slot = l3.cache.find(line);
    const suspects = this.suspectsOf(slot) & ~writer.bit;
    for (const core of this.around.cores) {
      if (suspects & core.bit && core.invalidate(line)) this.around.counters.coherenceInvalidations++;
    }
    if (slot >= 0) l3.presence[slot] = writer.bit;
  }

  /** Any L3 hears of dirty victims. An exclusive one hears of all, and takes the last copy of a line. */
  takeVictim(from: Core, line: number, state: number, value: number): void {
    const dirty = state & DIRTY;
    if (!this.isExclusive) return this.l3.writeBack(line, value);
    if (from.inherit(line, dirty)) return;
    if (state & SHARED) for (const core of this.around.cores) if (core.inherit(line, dirty)) return;
    this.around.counters.victimFills++;
    this.l3.insert(line, dirty, value, 0);
  }

  /** Only an inclusive L3 knows that no core has a line that it lacks. */
  private suspectsOf(slot: number): number {
    if (slot >= 0) return this.l3.presence[slot];
    return this.isInclusive ? 0 : ALL_CORES;
  }

  /** The other cores that hold a line. One of them gives its value. */
  private share(reader: Core, line: number, slot: number): number {
    const suspects = this.suspectsOf(slot) & ~reader.bit;
    if (suspects === 0) return 0;
    let holders = 0;
    for (const core of this.around.cores) {
      if (!(suspects & core.bit) || !core.share(line)) continue;
      holders |= core.bit;
      this.value = core.value;
    }
    return holders;
  }

  /** Gives the line's dirty bit. */
  private readBacking(line: number, site: number, wouldHold: boolean): number {
    const { backing, counters, bySite } = this.around;
    this.value = backing.read(line);
    this.wasInMemory = backing.wasInMemory;
    if (this.wasInMemory) bySite.misses[site]++;
    if (this.wasInMemory && wouldHold) {
      counters.refetches++;
      bySite.refetches[site]++;
    }
    return backing.dirty;
  }
}
