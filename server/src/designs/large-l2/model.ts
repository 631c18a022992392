import type { Load, Measurements, Model } from "../design";
import { ratio } from "../parts/lines";
import { NO_SITE, type PrimaryCache, type Witness } from "../parts/primary-cache";
import { Differencer } from "./differencing";
import { FirstTouches } from "./first-touches";
import { Hierarchy, type MissListener } from "./hierarchy";
import { breakEvenCycles, missReduction, penaltiesOf, stallCyclesOf } from "./metrics";
import { notesOf } from "./notes";
import type { Values } from "./parameters";

type Counters = Record<string, number>;

const GAP_INSTRUCTIONS = 10;
/** The last holds all gaps of 100 instructions or more. */
const GAP_BUCKETS = 11;

/** Measures a hierarchy. Given its baseline's values, it runs that too, for the break-even time. */
export class LargeL2 implements Model, MissListener {
  readonly hierarchy: Hierarchy;
  private readonly baseline?: Hierarchy;
  /** The baseline, if it needs primary caches of its own. */
  private readonly separate?: Hierarchy;
  private accesses = 0;
  private fetches = 0;
  private bytesAsked = 0;
  private lastMissAt = -1;
  private readonly gaps = new Float64Array(GAP_BUCKETS);
  private readonly missesBySite: Float64Array;
  private readonly newDataLines = new FirstTouches();
  private readonly newInstructionLines = new FirstTouches();
  private readonly newBlocks = new FirstTouches();
  private readonly differences = new Differencer();
  private readonly differencesBySite: Differencer;

  constructor(
    private readonly values: Values,
    load: Load,
    private readonly baselineValues?: Values,
    witness?: Witness,
  ) {
    this.hierarchy = new Hierarchy(values, load, this, witness);
    this.baseline = baselineValues && new Hierarchy(baselineValues, load);
    if (values.inclusion === "none") this.hierarchy.follower = this.baseline;
    else this.separate = this.baseline;
    this.missesBySite = new Float64Array(load.sites);
    this.differencesBySite = new Differencer(load.sites);
  }

  access(address: number, bytes: number, write: boolean, site: number, core: number): void {
    this.accesses++;
    this.bytesAsked += bytes;
    this.differences.encode(address, 0);
    this.differencesBySite.encode(address, site);
    this.hierarchy.access(address, bytes, write, site, core);
    this.separate?.access(address, bytes, write, site, core);
  }

  fetch(address: number, bytes: number, core: number): void {
    this.fetches++;
    this.bytesAsked += bytes;
    this.hierarchy.fetch(address, bytes, core);
    this.separate?.fetch(address, bytes, core);
  }

  missedL1(line: number, isData: boolean): void {
    (isData ? this.newDataLines : this.newInstructionLines).missed(line);
  }

  missedL2(block: number, site: number): void {
    this.newBlocks.missed(block);
    if (site !== NO_SITE) this.missesBySite[site]++;
    const now = this.instructions;
    const bucket = Math.floor(Math.max(0, now - this.lastMissAt) / GAP_INSTRUCTIONS);
    if (this.lastMissAt >= 0) this.gaps[Math.min(bucket, GAP_BUCKETS - 1)]++;
    this.lastMissAt = now;
  }

  finish(): Measurements {
    const { data, instructions, l2, lookups, inclusion, misses } = this.hierarchy;
    const probeStalls = lookups.extraProbes * this.values.probeCycles;
    const stallCycles = stallCyclesOf(misses, penaltiesOf(this.values)) + probeStalls;
    const counters = {
      instructions: Math.round(this.instructions),
      stallCyclesPerAccess: ratio(stallCycles, this.accesses),
      stallCyclesPerInstruction: ratio(stallCycles, this.instructions),
      ...this.gains(),
      ...this.primaryCounters("l1", data, this.newDataLines),
      ...(this.fetches > 0 && this.primaryCounters("l1i", instructions, this.newInstructionLines)),
      ...this.secondaryCounters(),
      ...lookups.counters(),
      invalidationsSent: inclusion.sent,
      invalidationsThatRemoved: inclusion.removed,
      invalidationsDirty: inclusion.foundDirty,
      ...Object.fromEntries([...this.gaps].map((each, at) => [`missGaps${at + 1}`, each])),
      repeatedDifferenceShare: ratio(this.differences.repeats, this.accesses),
      repeatedDifferenceShareBySite: ratio(this.differencesBySite.repeats, this.accesses),
    };
    return {
      misses: l2.misses,
      bytes: l2.bytesMoved,
      stallCycles,
      levels: {
        L1: { misses: data.misses },
        ...(this.fetches > 0 && { L1I: { misses: instructions.misses } }),
        L2: { misses: l2.misses },
      },
      counters,
      bySite: { misses: this.missesBySite },
      notes: this.baseline && notesOf(this.values, counters, this.fetches > 0),
    };
  }

  private get instructions(): number {
    return this.fetches || (this.accesses * this.values.instructionsPer100) / 100;
  }

  private gains(): Counters {
    if (!this.baseline) return {};
    const [before, after] = [this.baseline.misses, this.hierarchy.misses];
    return {
      missReduction: missReduction(before.l2, after.l2),
      breakEvenCycles: breakEvenCycles(before, after, penaltiesOf(this.baselineValues!)),
    };
  }

  private primaryCounters(level: string, cache: PrimaryCache, compulsory: FirstTouches): Counters {
    const recovered = cache === this.hierarchy.data ? this.hierarchy.inclusion.foundDirty : 0;
    return {
      ...this.missCounters(level, cache.visits, cache.misses, compulsory, penaltiesOf(this.values).l1),
      [`${level}DirtyShare`]: ratio(cache.writeBacks, cache.misses),
      [`${level}Bytes`]: (cache.misses + cache.writeBacks + recovered) * cache.lineBytes,
    };
  }

  private secondaryCounters(): Counters {
    const { l2 } = this.hierarchy;
    return {
      ...this.missCounters("l2", l2.reads, l2.misses, this.newBlocks, penaltiesOf(this.values).l2),
      l2DirtyShare: ratio(l2.writeBacks, l2.misses + l2.writeMisses),
      l2Bytes: l2.bytesMoved,
      writeBacksReceived: l2.writes,
      writeBackMisses: l2.writeMisses,
      transferRatio: ratio(l2.fetches + l2.writeBacks, this.accesses + this.fetches),
      trafficRatio: ratio(l2.bytesMoved, this.bytesAsked),
    };
  }

  private missCounters(
    level: string,
    accesses: number,
    misses: number,
    compulsory: FirstTouches,
    penalty: number,
  ): Counters {
    return {
      [`${level}Accesses`]: accesses,
      [`${level}Misses`]: misses,
      [`${level}CompulsoryMisses`]: compulsory.count,
      [`${level}LocalMissRatio`]: ratio(misses, accesses),
      [`${level}MissesPer1000Instructions`]: ratio(1000 * misses, this.instructions),
      [`${level}StallCyclesPerInstruction`]: ratio(penalty * misses, this.instructions),
    };
  }
}
