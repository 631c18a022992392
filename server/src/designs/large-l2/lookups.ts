import { Lots } from "../parts/generator";
import { ratio } from "../parts/lines";
import type { TagArray } from "../parts/tag-array";
import type { Values } from "./parameters";

type Scheme = Values["lookup"];

/** Older hits are reported with the last of these positions. */
const MOST_POSITIONS = 32;
const NO_TAG = -1;

/** Searches the tags in the four ways of Kessler 1991, 5.6.4, and counts the probes that reads need in each. */
export class Lookups {
  private hits = 0;
  private misses = 0;
  private naiveHitProbes = 0;
  private mruHitProbes = 0;
  private falseMatchesOnHits = 0;
  private falseMatchesOnMisses = 0;
  private readonly hitsByRecency: Float64Array;
  private readonly partialTags: Int32Array;
  private readonly partialRange: number;
  private readonly lots: Lots;

  constructor(
    private readonly tags: TagArray,
    private readonly values: Values,
  ) {
    this.hitsByRecency = new Float64Array(Math.min(tags.ways, MOST_POSITIONS));
    this.partialTags = new Int32Array(tags.slots).fill(NO_TAG);
    this.partialRange = 1 << values.partialBits;
    this.lots = new Lots(values.seed);
  }

  filled(slot: number): void {
    this.partialTags[slot] = this.partialTagOf(this.tags.keys[slot]);
  }

  /** Call it before the read changes the set. `found` is the block's slot, or -1. */
  read(block: number, set: number, found: number): void {
    const { ways, ages } = this.tags;
    const first = set * ways;
    if (found < 0) {
      this.misses++;
      this.falseMatchesOnMisses += this.matches(this.partialTagOf(block), first, first + ways);
      return;
    }
    this.hits++;
    this.falseMatchesOnHits += this.matches(this.partialTags[found], first, found);
    // Sums in place of branches, which random hits would make unpredictable.
    const ahead = found - first - this.lots.below(ways);
    this.naiveHitProbes += 1 + ahead + ways * +(ahead < 0);
    let newer = 0;
    for (let slot = first; slot < first + ways; slot++) newer += +(ages[slot] > ages[found]);
    this.mruHitProbes += 2 + newer;
    this.hitsByRecency[Math.min(newer, MOST_POSITIONS - 1)]++;
  }

  /** The probes of the chosen scheme, beyond the one that every read needs. */
  get extraProbes(): number {
    const [onHits, onMisses] = this.probes()[this.values.lookup];
    return onHits + onMisses - this.hits - this.misses;
  }

  counters(): Record<string, number> {
    const { hits, misses } = this;
    const { lookup, tagBits, partialBits, L2 } = this.values;
    const widths = { traditional: L2.ways * tagBits, naive: 0, mru: 0, partial: L2.ways * partialBits };
    const means = (prefix: string, [onHits, onMisses]: [number, number]): Record<string, number> => ({
      [`${prefix}PerHit`]: ratio(onHits, hits),
      [`${prefix}PerMiss`]: ratio(onMisses, misses),
      [`${prefix}PerRead`]: ratio(onHits + onMisses, hits + misses),
    });
    const probes = this.probes();
    return {
      tagMemoryBits: Math.max(tagBits, widths[lookup]),
      ...means("probes", probes[lookup]),
      ...means("naiveProbes", probes.naive),
      ...means("mruProbes", probes.mru),
      ...means("partialProbes", probes.partial),
      falsePartialMatches: this.falseMatchesOnHits + this.falseMatchesOnMisses,
      ...Object.fromEntries([...this.hitsByRecency].map((each, at) => [`hitsAtRecency${at + 1}`, each])),
    };
  }

  /** On hits, and on misses. */
  private probes(): Record<Scheme, [number, number]> {
    const { hits, misses } = this;
    const { ways } = this.tags;
    return {
      traditional: [hits, misses],
      naive: [this.naiveHitProbes, ways * misses],
      mru: [this.mruHitProbes, (1 + ways) * misses],
      partial: [2 * hits + this.falseMatchesOnHits, misses + this.falseMatchesOnMisses],
    };
  }

  private matches(partialTag: number, from: number, to: number): number {
    let matches = 0;
    for (let slot = from; slot < to; slot++) matches += +(this.partialTags[slot] === partialTag);
    return matches;
  }

  private partialTagOf(block: number): number {
    const { partialRange } = this;
    let tag = Math.floor(block / this.tags.sets);
    let folded = tag | 0;
    if (this.values.tagHash) while (tag >= partialRange) folded ^= tag = Math.floor(tag / partialRange);
    return folded & (partialRange - 1);
  }
}
