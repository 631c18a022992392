import type { Geometry } from "../parameters";
import { bitCount } from "../parts/bit-masks";
import { StateCache } from "../parts/state-cache";
import { EMPTY } from "../parts/tag-array";
import type { Backing } from "./backing";
import type { Core } from "./core";
import type { Counters, SiteCounters } from "./counters";
import { DIRTY } from "./private-cache";
import { LeastRecentlyUsed, NotRecentlyUsed, type Replacement } from "./replacement";
import type { Policy } from "./settings";

/** Beside `DIRTY`: the line was invalidated early, and no core has asked for it since. */
const ON_NOTICE = 2;

export interface Surroundings {
  readonly cores: readonly Core[];
  readonly backing: Backing;
  readonly counters: Counters;
  readonly bySite: SiteCounters;
  readonly carriesValues: boolean;
}

/** The shared L3: which line it evicts, and what that does to the cores. */
export class LastLevel {
  readonly cache: StateCache;
  /** A bit for each core that may hold the line. Cores do not report their evictions. */
  readonly presence: Int32Array;
  /** The site that brought each line in. */
  private readonly sites: Int32Array;
  private readonly replacement: Replacement;
  private readonly isInclusive: boolean;
  private readonly queries: Policy["queries"];

  constructor(
    geometry: Geometry,
    replacement: "nru" | "lru",
    policy: Policy,
    private readonly around: Surroundings,
  ) {
    this.cache = new StateCache(geometry, around.carriesValues);
    const { tags } = this.cache;
    this.presence = new Int32Array(tags.slots);
    this.sites = new Int32Array(tags.slots);
    this.replacement = replacement === "nru" ? new NotRecentlyUsed(tags) : new LeastRecentlyUsed(tags);
    this.isInclusive = policy.inclusion === "inclusive";
    this.queries = policy.queries;
  }

  hit(slot: number): void {
    const { states } = this.cache;
    if (states[slot] & ON_NOTICE) this.around.counters.rescues++;
    states[slot] &= ~ON_NOTICE;
    this.replacement.promote(slot);
  }

  hint(line: number): void {
    const slot = this.cache.find(line);
    if (slot >= 0) this.replacement.promote(slot);
  }

  remove(slot: number): void {
    this.cache.remove(slot);
    this.replacement.forget(slot);
  }

  /** A write-back neither promotes a line nor allocates one. */
  writeBack(line: number, value: number): void {
    const slot = this.cache.find(line);
    if (slot < 0) this.around.backing.memory.write(line, value);
    else this.merge(slot, value);
  }

  insert(line: number, dirty: number, value: number, site: number): number {
    const slot = this.chooseVictim(this.cache.tags.setOf(line));
    if (this.cache.tags.keys[slot] !== EMPTY) this.evict(slot);
    this.cache.put(slot, line, dirty, value);
    this.presence[slot] = 0;
    this.sites[slot] = site;
    this.replacement.promote(slot);
    return slot;
  }

  /** After the miss of a line, takes the next victim of its set from the cores, and leaves it in the L3. */
  invalidateEarly(missed: number): void {
    const { tags, states } = this.cache;
    const { counters } = this.around;
    const slot = this.replacement.victim(tags.setOf(missed));
    if (tags.keys[slot] === EMPTY || tags.keys[slot] === missed || this.presence[slot] === 0) return;
    counters.earlyInvalidations += bitCount(this.presence[slot]);
    if (this.recall(slot)) counters.earlyRemovals++;
    states[slot] |= ON_NOTICE;
  }

  private chooseVictim(set: number): number {
    const { queries, replacement } = this;
    let slot = replacement.victim(set);
    if (queries === undefined || queries.limit === 0 || this.cache.tags.keys[slot] === EMPTY) return slot;
    const { counters } = this.around;
    for (let asked = 0; asked < queries.limit; asked++) {
      counters.queries++;
      if (!this.isHeld(slot, queries.caches)) return slot;
      counters.saves++;
      replacement.promote(slot);
      if (queries.invalidates) {
        counters.backInvalidations += bitCount(this.presence[slot]);
        this.recall(slot);
      }
      slot = replacement.victim(set);
    }
    counters.forcedEvictions++;
    return slot;
  }

  private evict(slot: number): void {
    const { cache } = this;
    const { counters, bySite, backing } = this.around;
    if (this.isInclusive) {
      counters.backInvalidations += bitCount(this.presence[slot]);
      if (this.recall(slot)) {
        counters.inclusionVictims++;
        bySite.inclusionVictims[this.sites[slot]]++;
      }
    }
    backing.takeVictim(cache.tags.keys[slot], cache.states[slot] & DIRTY, cache.valueAt(slot));
  }

  private isHeld(slot: number, kinds: number): boolean {
    const line = this.cache.tags.keys[slot];
    for (const core of this.around.cores) {
      if (this.presence[slot] & core.bit && core.holds(line, kinds)) return true;
    }
    return false;
  }

  /** Removes a line from the cores, and says whether any had it. */
  private recall(slot: number): boolean {
    const line = this.cache.tags.keys[slot];
    let wasHeld = false;
    for (const core of this.around.cores) {
      if (!(this.presence[slot] & core.bit) || !core.surrender(line)) continue;
      if (core.wasDirty) this.merge(slot, core.value);
      wasHeld = true;
    }
    this.presence[slot] = 0;
    return wasHeld;
  }

  private merge(slot: number, value: number): void {
    this.cache.states[slot] |= DIRTY;
    this.cache.store(slot, value);
  }
}
