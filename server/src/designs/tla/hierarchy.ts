import type { Load, Measurements, Model } from "../design";
import { lineOf } from "../parts/lines";
import type { LineMemory, Observer } from "../parts/state-cache";
import { EMPTY } from "../parts/tag-array";
import { threeLevelsOf } from "../parts/three-levels";
import { Backing } from "./backing";
import { Core } from "./core";
import { Counters, siteCounters, type SiteCounters } from "./counters";
import { measurementsOf } from "./measurements";
import { DIRTY, type PrivateCache, SHARED, WRITABLE } from "./private-cache";
import { ALL_CACHES, DATA, type MachineValues, type Policy } from "./settings";
import { Uncore } from "./uncore";

/** The way of an access through its core's caches. */
export class Hierarchy implements Model {
  readonly counters = new Counters();
  readonly bySite: SiteCounters;
  readonly cores: readonly Core[];
  readonly uncore: Uncore;
  readonly memory: LineMemory;
  readonly lineBytes: number;
  readonly geometryNotes: readonly string[];
  private readonly hintingCaches: number;
  private readonly invalidatesEarly: boolean;
  private hitsSinceHint = 0;

  constructor(
    readonly values: MachineValues,
    readonly policy: Policy,
    readonly load: Load,
    private readonly observer?: Observer,
  ) {
    const levels = threeLevelsOf(values, load);
    const carriesValues = observer !== undefined;
    const { counters } = this;
    const backing = new Backing(policy.victimEntries ?? 0, counters, carriesValues);
    this.cores = Array.from({ length: load.cores }, (_, at) => new Core(at, levels, values, carriesValues));
    this.bySite = siteCounters(load);
    const around = { cores: this.cores, backing, counters, bySite: this.bySite, carriesValues };
    this.uncore = new Uncore(levels.L3, values.replacement, policy, around);
    this.memory = backing.memory;
    this.lineBytes = levels.L1.lineBytes;
    this.geometryNotes = levels.notes;
    this.hintingCaches = policy.hints?.caches ?? 0;
    this.invalidatesEarly = policy.invalidatesEarly ?? false;
  }

  access(address: number, bytes: number, write: boolean, site: number, number: number): void {
    const core = this.cores[number];
    const last = lineOf(address + (bytes - 1), this.lineBytes);
    for (let line = lineOf(address, this.lineBytes); line <= last; line++) {
      const slot = core.l1d.tags.find(line);
      if (slot < 0) this.miss(core, core.l1d, line, write, site);
      else {
        this.counters.l1dHits++;
        this.hit(core.l1d, slot, line);
        this.use(core, core.l1d, slot, write);
      }
    }
  }

  fetch(address: number, bytes: number, number: number): void {
    const core = this.cores[number];
    const last = lineOf(address + (bytes - 1), this.lineBytes);
    for (let line = lineOf(address, this.lineBytes); line <= last; line++) {
      const slot = core.l1i.tags.find(line);
      if (slot < 0) this.miss(core, core.l1i, line, false, this.load.sites);
      else {
        this.counters.l1iHits++;
        this.hit(core.l1i, slot, line);
        this.use(core, core.l1i, slot, false);
      }
    }
  }

  finish(): Measurements {
    return measurementsOf(this);
  }

  private hit(cache: PrivateCache, slot: number, line: number): void {
    if (cache.kind & this.hintingCaches) this.offerHint(cache, slot, line);
    cache.tags.touch(slot);
  }

  private offerHint(cache: PrivateCache, slot: number, line: number): void {
    const { every, skipsMostRecent } = this.policy.hints!;
    if ((skipsMostRecent && cache.isMostRecent(slot)) || ++this.hitsSinceHint < every) return;
    this.hitsSinceHint = 0;
    this.counters.hints++;
    this.uncore.l3.hint(line);
  }

  private use(core: Core, l1: PrivateCache, slot: number, write: boolean): void {
    if (write && !(l1.states[slot] & WRITABLE)) this.makeWritable(core, slot);
    if (this.observer) l1.store(slot, this.observer(l1.tags.keys[slot], l1.valueAt(slot), write));
  }

  private makeWritable(core: Core, slot: number): void {
    const { l1d, l1i, l2 } = core;
    const line = l1d.tags.keys[slot];
    const code = l1i.find(line);
    if (code >= 0) l1i.remove(code);
    if (l1d.states[slot] & SHARED) {
      this.counters.upgrades++;
      this.uncore.claim(core, line);
      const second = l2 ? l2.find(line) : -1;
      if (l2 && second >= 0) l2.states[second] &= ~SHARED;
    }
    l1d.states[slot] = DIRTY | WRITABLE;
  }

  private miss(core: Core, l1: PrivateCache, line: number, write: boolean, site: number): void {
    const { counters, uncore } = this;
    const { l2 } = core;
    if (l1.kind === DATA) counters.l1dMisses++;
    else counters.l1iMisses++;
    const nearby = readFrom(l1.kind === DATA ? core.l1i : core.l1d, line);
    const second = l2 ? l2.find(line) : -1;
    if (l2 && second >= 0) {
      counters.l2Hits++;
      this.hit(l2, second, line);
      const slot = this.fill(core, l1, line, l2.states[second] & SHARED, nearby ?? l2.valueAt(second));
      return this.use(core, l1, slot, write);
    }

    if (l2) counters.l2Misses++;
    uncore.request(core, line, site, nearby);
    if (uncore.wasInMemory) counters.demandFetches++;
    // A store's request asks for ownership too, so it needs no upgrade afterwards.
    if (write && uncore.state & SHARED) uncore.claim(core, line);
    const state = write ? uncore.state & ~SHARED : uncore.state;
    if (l2) this.fill(core, l2, line, state, uncore.value);
    this.use(core, l1, this.fill(core, l1, line, l2 ? state & SHARED : state, uncore.value), write);
    if (this.invalidatesEarly && uncore.missedL3) uncore.l3.invalidateEarly(line);
    this.prefetch(core, line, site);
  }

  private prefetch(core: Core, missed: number, site: number): void {
    const { streams, l2 } = core;
    if (!streams || !l2) return;
    const { uncore } = this;
    for (let ahead = 1, lines = streams.train(missed); ahead <= lines; ahead++) {
      const line = missed + ahead * streams.step;
      if (core.holds(line, ALL_CACHES)) continue;
      this.counters.prefetches++;
      uncore.request(core, line, site, undefined);
      this.fill(core, l2, line, uncore.state, uncore.value);
      if (this.invalidatesEarly && uncore.missedL3) uncore.l3.invalidateEarly(line);
    }
  }

  private fill(core: Core, cache: PrivateCache, line: number, state: number, value: number): number {
    const slot = cache.slotFor(line);
    const victim = cache.tags.keys[slot];
    const victimState = cache.states[slot];
    const victimValue = cache.valueAt(slot);
    cache.put(slot, line, state, value);
    if (victim === EMPTY || !(victimState & DIRTY || this.uncore.isExclusive)) return slot;
    const { l2 } = core;
    const second = l2 && cache !== l2 && victimState & DIRTY ? l2.find(victim) : -1;
    if (l2 && second >= 0) {
      l2.states[second] |= DIRTY;
      l2.store(second, victimValue);
    } else this.uncore.takeVictim(core, victim, victimState, victimValue);
    return slot;
  }
}

/** The value of a line in the L1 beside the one that missed, which is then no longer its only holder. */
function readFrom(cache: PrivateCache, line: number): number | undefined {
  const slot = cache.find(line);
  if (slot < 0) return undefined;
  cache.states[slot] &= ~WRITABLE;
  return cache.valueAt(slot);
}
