import { LineMemory, StateCache } from "../parts/state-cache";
import type { Counters } from "./counters";
import { DIRTY } from "./private-cache";

/** What lies behind the L3: memory, and perhaps a fully associative cache of the L3's victims. */
export class Backing {
  readonly memory: LineMemory;
  /** Of the line that was last read. */
  dirty = 0;
  wasInMemory = false;
  private readonly victims?: StateCache;

  constructor(
    entries: number,
    private readonly counters: Counters,
    carriesValues: boolean,
  ) {
    this.memory = new LineMemory(carriesValues);
    const geometry = { bytes: entries, ways: entries, lineBytes: 1 };
    this.victims = entries > 0 ? new StateCache(geometry, carriesValues) : undefined;
  }

  read(line: number): number {
    const { victims } = this;
    const slot = victims === undefined ? -1 : victims.find(line);
    this.wasInMemory = slot < 0;
    this.dirty = 0;
    if (victims === undefined || slot < 0) return this.memory.read(line);
    this.counters.victimCacheHits++;
    this.dirty = victims.states[slot];
    victims.remove(slot);
    return victims.valueAt(slot);
  }

  takeVictim(line: number, dirty: number, value: number): void {
    const { victims, memory } = this;
    if (victims === undefined) {
      if (dirty) memory.write(line, value);
      return;
    }
    const slot = victims.slotFor(line);
    if (victims.states[slot] & DIRTY) memory.write(victims.tags.keys[slot], victims.valueAt(slot));
    victims.put(slot, line, dirty, value);
  }
}
