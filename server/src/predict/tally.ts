import { ACCESSES, column, LEVEL_FIELDS, MISSES, rowLength, SAMPLED } from "../cache/counts";
import { marginOfMean, variance, varianceAboutTrend } from "./interval";
import { columnSum, type Bench, type Probe } from "./probe";

/** A stratum's totals, scaled up from its probes. */
export interface Tally {
  readonly rows: Float64Array;
  readonly residentBytes: Float64Array;
  /** The squared margins of the misses, by level. Squares add up over strata. */
  readonly squares: readonly number[];
  /** The same for each site: `site * depth + level`. They are dear, and only a stratum's last tally needs them. */
  readonly siteSquares: () => Float64Array;
  readonly doubts: readonly number[];
}

const ENOUGH_SAMPLED = 200;

/** How a stratum's windows are expected to differ. */
export interface Pattern {
  /** By their phase, which comes round after this many. */
  readonly period: number;
  /** By a trend along their place. */
  readonly isUneven: boolean;
}

function weightedSum(
  probes: readonly Probe[],
  values: (probe: Probe) => ArrayLike<number>,
  scale: number,
): Float64Array {
  const sum = new Float64Array(values(probes[0]).length);
  for (const probe of probes) {
    const own = values(probe);
    const weight = scale * probe.window.weight;
    for (let at = 0; at < sum.length; at++) sum[at] += weight * own[at];
  }
  return sum;
}

/**
 * Scales a sampled level's counts to all of its sets. Each site's rate per sampled access is applied to all of its
 * accesses, which are known; what a probe departs from that rate is kept, so that it shows in the variance.
 */
function withAllSets(
  probes: readonly Probe[],
  { engine: { sample, levels }, depth }: Bench,
): readonly Probe[] {
  if (!sample || sample.firstLevel >= depth) return probes;
  const totals = weightedSum(probes, (probe) => probe.rows, 1);
  const sampledInAll = columnSum(totals, SAMPLED, levels.length);
  const reaching = column(sample.firstLevel - 1, MISSES);
  const perMiss = Math.max(levels[sample.firstLevel - 1].lineBytes / levels[sample.firstLevel].lineBytes, 1);
  const length = rowLength(levels.length);
  const [from, to] = [column(sample.firstLevel, 0), column(depth - 1, LEVEL_FIELDS)];
  const pooled = Float64Array.from({ length }, (_, at) =>
    sampledInAll > 0 ? columnSum(totals, at, levels.length) / sampledInAll : 0,
  );
  return probes.map((probe) => {
    const rows = probe.rows.slice();
    for (let row = 0; row < rows.length; row += length) {
      for (let at = from; at < to; at++) {
        const rate = totals[row + SAMPLED] > 0 ? totals[row + at] / totals[row + SAMPLED] : pooled[at];
        const departure = rows[row + at] - rate * rows[row + SAMPLED];
        rows[row + at] = rate * perMiss * rows[row + reaching] + sample.factor * departure;
      }
    }
    return { ...probe, rows };
  });
}

/** The positions of the probes in each phase that has several. They are compared among themselves. */
function phasesOf(probes: readonly Probe[], { period }: Pattern): number[][] {
  const phases = probes.length >= 2 * period ? period : 1;
  return Array.from({ length: phases }, (_, phase) =>
    [...probes.keys()].filter((at) => probes[at].window.phase % phases === phase),
  ).filter((members) => members.length > 1);
}

/** The squared margin of a sum of one term for each probe. */
function squaredMargin(terms: readonly number[], phases: readonly number[][], { isUneven }: Pattern): number {
  if (phases.length === 0) return 0;
  const series = phases.map((members) => members.map((at) => terms[at]));
  const spread = isUneven
    ? varianceAboutTrend(series)
    : series.reduce((sum, values) => sum + variance(values), 0) / series.length;
  return (terms.length * marginOfMean(spread, terms.length)) ** 2;
}

/** What a few sampled accesses cannot resolve, even if they all agree. */
function coarseness(raw: readonly Probe[], totals: Float64Array, level: number, { engine }: Bench): number {
  const { sample, levels } = engine;
  if (!sample || level < sample.firstLevel) return 0;
  const sampled = raw.reduce((sum, probe) => sum + columnSum(probe.rows, SAMPLED, levels.length), 0);
  const reaching = columnSum(totals, column(sample.firstLevel - 1, MISSES), levels.length);
  return sampled < ENOUGH_SAMPLED ? reaching / (1 + sampled / 4) : 0;
}

/** A ratio estimate: the probes' misses per access, times the stratum's known accesses. */
export function tally(raw: readonly Probe[], accesses: number, pattern: Pattern, bench: Bench): Tally {
  const levels = bench.engine.levels.length;
  const { depth, sites } = bench;

  const probes = withAllSets(raw, bench).toSorted((a, b) => a.window.place - b.window.place);
  const sizes = probes.map((probe) => columnSum(probe.rows, ACCESSES, levels));
  const probed = probes.reduce((sum, probe, at) => sum + probe.window.weight * sizes[at], 0);
  const scale = probed > 0 ? accesses / probed : 0;
  const rows = weightedSum(probes, (probe) => probe.rows, scale);

  const phases = phasesOf(probes, pattern);
  const squareOf = (misses: (rows: Float64Array) => number): number => {
    const rate = misses(rows) / accesses;
    const residuals = probes.map(
      (probe, at) => scale * probe.window.weight * (misses(probe.rows) - rate * sizes[at]),
    );
    return squaredMargin(residuals, phases, pattern);
  };
  return {
    rows,
    residentBytes: weightedSum(probes, (probe) => probe.residentBytes, scale),
    squares: Array.from(
      { length: depth },
      (_, level) =>
        squareOf((each) => columnSum(each, column(level, MISSES), levels)) +
        coarseness(raw, rows, level, bench) ** 2,
    ),
    siteSquares() {
      const squares = new Float64Array(sites.count * depth);
      for (let at = 0; at < squares.length; at++) {
        const cell = Math.floor(at / depth) * rowLength(levels) + column(at % depth, MISSES);
        if (probes.some((probe) => probe.rows[cell] !== 0)) squares[at] = squareOf((each) => each[cell]);
      }
      return squares;
    },
    doubts: [...weightedSum(probes, (probe) => probe.doubts, scale)],
  };
}
