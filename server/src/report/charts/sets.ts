// Which sets a nest's misses fall in. The engine keeps no counts by set, so the nest's start is replayed here.
import { type CacheLevel, setsOf } from "../../cache/machine";
import { TagArray } from "../../designs/parts/tag-array";
import type { Plan, PlannedNest } from "../../trace/plan";
import { accessesOf } from "../../trace/stream";
import type { LevelSets, SetMap, SetRow } from "../data";

const MOST_ACCESSES = 1e6;
/** A look-up goes through every way, so a level with very many gets fewer accesses. */
const MOST_WAY_VISITS = 32e6;
/** A batch may hold no access at all. */
const MOST_BATCHES = 2000;
const MOST_CELLS = 64;
const MOST_ARRAYS = 12;
const OTHER_ARRAYS = "(others)";

/** One LRU level that counts its misses by array and set. */
class CountingLevel {
  private readonly tags: TagArray;
  private readonly setsPerCell: number;
  private readonly total: Uint32Array;
  private readonly byArray: Uint32Array[];
  private misses = 0;
  private firstFill?: SetMap;

  constructor(
    private readonly level: CacheLevel,
    private readonly arrays: readonly string[],
    private readonly next?: CountingLevel,
  ) {
    const sets = setsOf(level);
    this.tags = TagArray.of(level);
    this.setsPerCell = Math.ceil(sets / MOST_CELLS);
    this.total = new Uint32Array(sets);
    this.byArray = arrays.map(() => new Uint32Array(sets));
  }

  access(address: number, bytes: number, array: number, accesses: number): void {
    const { tags } = this;
    const { lineBytes } = this.level;
    for (let line = Math.floor(address / lineBytes); line * lineBytes < address + bytes; line++) {
      const set = tags.setOf(line);
      const slot = tags.find(line, set);
      if (slot >= 0) {
        tags.touch(slot);
        continue;
      }
      tags.put(tags.victim(set), line);
      this.total[set]++;
      this.byArray[array][set]++;
      if (++this.misses === tags.slots) this.firstFill = this.mapAfter(accesses);
      const start = Math.max(address, line * lineBytes);
      this.next?.access(start, Math.min(address + bytes, (line + 1) * lineBytes) - start, array, accesses);
    }
  }

  /** This level's and those below it. */
  results(accesses: number): LevelSets[] {
    const { level, tags, setsPerCell } = this;
    const whole = this.mapAfter(accesses);
    const shape = { level: level.name, sets: tags.sets, ways: tags.ways, setsPerCell };
    return [{ ...shape, firstFill: this.firstFill ?? whole, whole }, ...(this.next?.results(accesses) ?? [])];
  }

  private mapAfter(accesses: number): SetMap {
    const arrays = this.arrays.map((array, at) => ({ array, ...this.rowOf(this.byArray[at]) }));
    return { accesses, total: this.rowOf(this.total), arrays };
  }

  private rowOf(counts: Uint32Array): SetRow {
    const cells = new Array<number>(Math.ceil(counts.length / this.setsPerCell)).fill(0);
    let [misses, setsUsed] = [0, 0];
    counts.forEach((count, set) => {
      if (count === 0) return;
      const cell = Math.floor(set / this.setsPerCell);
      cells[cell] = Math.max(cells[cell], count);
      misses += count;
      setsUsed++;
    });
    return { misses, setsUsed, cells };
  }
}

/** Replays the start of a nest from cold. `ranked` names its arrays, those that most deserve a row first. */
export function setMapsOf(
  plan: Plan,
  nest: PlannedNest,
  levels: readonly CacheLevel[],
  ranked: readonly string[],
  checkpoint: () => void,
): LevelSets[] {
  const arrays = ranked.length > MOST_ARRAYS ? [...ranked.slice(0, MOST_ARRAYS - 1), OTHER_ARRAYS] : ranked;
  const arrayOfSite = plan.sites.map(({ node }) =>
    Math.min(ranked.indexOf(node.reference.name), arrays.length - 1),
  );
  const first = levels.reduceRight<CountingLevel | undefined>(
    (next, level) => new CountingLevel(level, arrays, next),
    undefined,
  )!;
  const most = Math.min(MOST_ACCESSES, MOST_WAY_VISITS / Math.max(...levels.map(({ ways }) => ways)));
  let [accesses, batches] = [0, 0];
  for (const { length, addresses, bytes, sites } of accessesOf(plan, nest.body)) {
    checkpoint();
    for (let at = 0; at < length && accesses < most; at++)
      first.access(addresses[at], bytes[at], arrayOfSite[sites[at]], ++accesses);
    if (accesses >= most || ++batches >= MOST_BATCHES) break;
  }
  return first.results(accesses);
}
