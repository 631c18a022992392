import type { Geometry } from "../parameters";
import { LineMemory, StateCache } from "../parts/state-cache";
import type { Counters } from "./counters";
import { EXCLUSIVE, INVALID, MODIFIED, SHARED } from "./settings";

/** A core, as the L3 sees it. */
export interface Snooped {
  readonly bit: number;
  holds(line: number): boolean;
  snoopRead(line: number): void;
  snoopInvalidate(line: number): void;
}

/** The inclusive L3. It filters exactly: a core is snooped only if it holds the line. */
export class SharedCache {
  readonly cores: Snooped[] = [];
  readonly cache: StateCache;
  readonly memory: LineMemory;
  /** Of the line that was last requested. */
  value = 0;
  /** The cores that have asked for each line, so that the others need not be searched. */
  private readonly askers: Int32Array;

  constructor(
    geometry: Geometry,
    private readonly counters: Counters,
    readonly carriesValues: boolean,
  ) {
    this.cache = new StateCache(geometry, carriesValues);
    this.memory = new LineMemory(carriesValues);
    this.askers = new Int32Array(this.cache.tags.slots);
  }

  /** Gives the state in which the core's L2 may hold the line. */
  request(asker: Snooped, line: number, write: boolean): number {
    const { cache } = this;
    let slot = cache.find(line);
    if (slot < 0) slot = this.allocate(line);
    else {
      this.counters.l3Hits++;
      cache.tags.touch(slot);
    }
    const sharers = this.snoop(slot, asker.bit, write);
    this.askers[slot] = sharers | asker.bit;
    this.value = cache.valueAt(slot);
    return sharers === 0 ? EXCLUSIVE : SHARED;
  }

  grantOwnership(asker: Snooped, line: number): void {
    const slot = this.cache.find(line);
    this.snoop(slot, asker.bit, true);
    this.askers[slot] = asker.bit;
  }

  writeBack(line: number, value: number): void {
    const slot = this.cache.find(line);
    this.counters.writeBacks++;
    this.cache.states[slot] = MODIFIED;
    this.cache.store(slot, value);
  }

  private allocate(line: number): number {
    const { cache, memory } = this;
    this.counters.l3Misses++;
    const slot = cache.slotFor(line);
    if (cache.states[slot] !== INVALID) this.snoop(slot, 0, true);
    if (cache.states[slot] === MODIFIED) memory.write(cache.tags.keys[slot], cache.valueAt(slot));
    cache.put(slot, line, EXCLUSIVE, memory.read(line));
    this.askers[slot] = 0;
    return slot;
  }

  /** Snoops a line's holders but for one, and gives those that still hold it. */
  private snoop(slot: number, spared: number, invalidates: boolean): number {
    const suspects = this.askers[slot] & ~spared;
    if (suspects === 0) return 0;
    const line = this.cache.tags.keys[slot];
    let sharers = 0;
    for (const core of this.cores) {
      if (!(suspects & core.bit) || !core.holds(line)) continue;
      if (invalidates) core.snoopInvalidate(line);
      else {
        core.snoopRead(line);
        sharers |= core.bit;
      }
    }
    return sharers;
  }
}
