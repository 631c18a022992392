import { type CacheLevel, linesOf } from "../cache/machine";
import { lineOf } from "../designs/parts/lines";
import { EMPTY, TagArray } from "../designs/parts/tag-array";
import type { Plan } from "../trace/plan";
import { accessesOf } from "../trace/stream";

/** The misses of each site at the last of some levels, over the first `accesses` of a nest. */
export interface InclusionTrial {
  readonly accesses: number;
  readonly isWhole: boolean;
  readonly inclusive: Float64Array;
  readonly plain: Float64Array;
}

/** The trial ends once the level has been filled this often, or after so many accesses. */
const FILLINGS = 4;
const MOST_ACCESSES = 12e6;

/** LRU levels, of which the last may take its victims out of the others. */
class Levels {
  readonly misses: Float64Array;
  fetched = 0;
  private readonly tags: readonly TagArray[];

  constructor(
    private readonly levels: readonly CacheLevel[],
    private readonly isInclusive: boolean,
    sites: number,
  ) {
    this.tags = levels.map(TagArray.of);
    this.misses = new Float64Array(sites);
  }

  access(address: number, site: number, depth = 0): void {
    const tags = this.tags[depth];
    const line = lineOf(address, this.levels[depth].lineBytes);
    const found = tags.find(line);
    if (found >= 0) return tags.touch(found);
    const isLast = depth === this.tags.length - 1;
    if (!isLast) this.access(address, site, depth + 1);
    const slot = tags.victim(tags.setOf(line));
    if (isLast) {
      this.misses[site]++;
      this.fetched++;
      if (this.isInclusive && tags.keys[slot] !== EMPTY) this.invalidateAbove(tags.keys[slot], depth);
    }
    tags.put(slot, line);
  }

  private invalidateAbove(victim: number, depth: number): void {
    const { lineBytes } = this.levels[depth];
    for (let above = 0; above < depth; above++) {
      const step = this.levels[above].lineBytes;
      for (let byte = 0; byte < lineBytes; byte += step) {
        const slot = this.tags[above].find(lineOf(victim * lineBytes + byte, step));
        if (slot >= 0) this.tags[above].remove(slot);
      }
    }
  }
}

function simulate(plan: Plan, levels: readonly CacheLevel[]): InclusionTrial {
  const [inclusive, plain] = [true, false].map((each) => new Levels(levels, each, plan.sites.length));
  const enough = FILLINGS * linesOf(levels[levels.length - 1]);
  const lastLines = new Float64Array(plan.sites.length).fill(EMPTY);
  let [accesses, isWhole] = [0, true];
  for (const { length, addresses, sites } of accessesOf(plan, plan.nests[0].body)) {
    if (length > 0 && (plain.fetched >= enough || accesses >= MOST_ACCESSES)) isWhole = false;
    if (!isWhole) break;
    for (let at = 0; at < length; at++) {
      const line = lineOf(addresses[at], levels[0].lineBytes);
      // Only the first access of a reference to a line is followed: the next ones are as good as sure to hit.
      if (line === lastLines[sites[at]]) continue;
      lastLines[sites[at]] = line;
      inclusive.access(addresses[at], sites[at]);
      plain.access(addresses[at], sites[at]);
    }
    accesses += length;
  }
  return { accesses, isWhole, inclusive: inclusive.misses, plain: plain.misses };
}

/** Rules run again after every edit, also on the nests that it left alone. */
const trials = new Map<string, InclusionTrial>();
const MOST_KEPT = 200;

/** Runs the start of a plan's first nest from cold, with the last of `levels` inclusive and without. */
export function tryInclusion(plan: Plan, levels: readonly CacheLevel[]): InclusionTrial {
  const key = JSON.stringify([plan.nests[0].body, plan.sites.length, levels]);
  const trial = trials.get(key) ?? simulate(plan, levels);
  if (trials.size >= MOST_KEPT) trials.clear();
  trials.set(key, trial);
  return trial;
}
