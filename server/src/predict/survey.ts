import { ACCESSES, column, MISSES } from "../cache/counts";
import { LIMITS, linesOf } from "../cache/machine";
import { AccessCounter } from "../trace/count";
import type { Part } from "../trace/plan";
import { columnSum, probe, type Bench, type Probe } from "./probe";
import { asParts, strataOf, type Stratum } from "./strata";
import { tally, type Tally } from "./tally";
import { WindowSequence } from "./windows";

/** Windows are drawn until each level's relative margin is `goal`, or the effort so far reaches `budget`. */
export interface Stage {
  readonly goal: number;
  readonly budget: number;
}

/** Stages with growing budgets: a close figure if it comes cheaply, and a fair one even if it does not. */
export type Precision = readonly Stage[];

/** A stratum with fewer accesses than this share of the rarest level's misses cannot matter. */
const NEGLIGIBLE = 0.05;
const MOST_STRATA = 40;
const USUAL_PROBE_EFFORT = 1.5e6;

/** Where the data about fills a level, only some of its sets overflow, and misses come in bands. */
function justFits({ engine, footprintLines, depth }: Bench): boolean {
  const shares = engine.levels.slice(0, depth).map((level, at) => footprintLines[at] / linesOf(level));
  return shares.some((share) => share > 0.9 && share < 1.1);
}

/** The probes of one stratum. */
class Sample {
  tally: Tally | undefined;
  effort = 0;
  readonly probes: Probe[] = [];
  /** How many it takes before their spread can be trusted. */
  readonly enough: number;
  isExhausted = false;
  private readonly sequence: WindowSequence;

  constructor(
    private readonly stratum: Stratum,
    readonly accesses: number,
    private readonly bench: Bench,
    depth: number,
    private readonly seed: number,
  ) {
    this.sequence = new WindowSequence(stratum, depth, seed);
    this.enough = Math.max(this.sequence.isUneven || justFits(bench) ? 16 : 4, this.sequence.period);
  }

  /** As many as should be added at a time. */
  get batch(): number {
    const { period } = this.sequence;
    return period * Math.ceil(this.probes.length / (4 * period));
  }

  /** Evictions are counted only in batches that say how many windows share the stratum's weight. */
  draw(count: number, evictionShare = 0): void {
    for (let drawn = 0; drawn < count && !this.isExhausted; drawn++) {
      const window = this.sequence.next();
      if (window) {
        const seed = 4096 * this.seed + this.probes.length;
        const result = probe(this.bench, this.stratum, window, evictionShare * window.weight, seed);
        this.probes.push(result);
        this.effort += result.effort;
      }
      this.isExhausted = !window || (this.isWhole && !this.isSetSampled);
    }
    if (this.probes.length) this.tally = tally(this.probes, this.accesses, this.sequence, this.bench);
  }

  /** Its one window is all of it. */
  private get isWhole(): boolean {
    return (
      this.probes.length > 0 &&
      columnSum(this.probes[0].rows, ACCESSES, this.bench.engine.levels.length) >= this.accesses
    );
  }

  private get isSetSampled(): boolean {
    return this.bench.depth > (this.bench.engine.sample?.firstLevel ?? Infinity);
  }
}

export interface Survey {
  readonly tallies: readonly Tally[];
  /** Accesses in strata where no window could be found. */
  readonly unprobed: number;
}

/** Probes each stratum of a nest, then spends the budget where the estimate is least sure. */
export function survey(body: readonly Part[], loopDepth: number, bench: Bench, precision: Precision): Survey {
  const { levels } = bench.engine;
  const mostEffort = Math.max(...precision.map(({ budget }) => budget));
  const longest = Math.max(...levels.map((level) => level.lineBytes));
  // A TLB's lines are pages, and windows that covered every position in one would be far too long.
  const lineBytes = longest > LIMITS.maxLineBytes ? 1 : longest;
  const mostStrata = Math.min(mostEffort / USUAL_PROBE_EFFORT, MOST_STRATA);
  const samples = strataOf(body, lineBytes, mostStrata).flatMap((stratum, seed) => {
    const [accesses] = new AccessCounter(new Float64Array(loopDepth)).count(asParts(stratum));
    return accesses > 0 ? [new Sample(stratum, accesses, bench, loopDepth, seed)] : [];
  });
  const total = (value: (sample: Sample) => number): number =>
    samples.reduce((sum, sample) => sum + value(sample), 0);
  const missesByLevel = (): number[] =>
    Array.from({ length: bench.depth }, (_, level) =>
      Math.max(
        total(({ tally }) => (tally ? columnSum(tally.rows, column(level, MISSES), levels.length) : 0)),
        1,
      ),
    );

  const accesses = total((sample) => sample.accesses);

  const bySize = samples.toSorted((a, b) => b.accesses - a.accesses);
  for (const sample of bySize) {
    const isMajor = sample.accesses > NEGLIGIBLE * accesses && total((each) => each.effort) < mostEffort;
    const count = isMajor ? sample.enough : 1;
    sample.draw(count, 1 / count);
  }

  for (;;) {
    const effort = total((sample) => sample.effort);
    const goal = precision.find(({ budget }) => effort < budget)?.goal;
    if (goal === undefined) break;
    const misses = missesByLevel();
    const open = bySize.filter((sample) => !sample.isExhausted);
    const thin = open.find(
      (each) => each.probes.length < each.enough && each.accesses > NEGLIGIBLE * Math.min(...misses),
    );
    if (thin) {
      thin.draw(thin.enough - thin.probes.length);
      continue;
    }
    const relative = ({ tally }: Sample, level: number): number =>
      (tally?.squares[level] ?? 0) / misses[level] ** 2;
    const unsure = misses.flatMap((_, level) =>
      total((sample) => relative(sample, level)) > goal ** 2 ? [level] : [],
    );
    const worth = (sample: Sample): number =>
      unsure.reduce((sum, level) => sum + relative(sample, level), 0) / sample.effort;
    const best = open.toSorted((a, b) => worth(b) - worth(a)).at(0);
    if (!best || worth(best) === 0) break;
    best.draw(best.batch);
  }
  return {
    tallies: samples.flatMap(({ tally }) => tally ?? []),
    unprobed: total((sample) => (sample.tally ? 0 : sample.accesses)),
  };
}
