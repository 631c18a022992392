import { ACCESSES, column, LEVEL_FIELDS, MISSES, rowLength, SAMPLED } from "../cache/counts";
import { columnSum, type Bench, type Probe } from "./probe";

/** A stratum's totals, scaled up from its probes. */
export interface Tally {
  readonly rows: Float64Array;
  readonly residentBytes: Float64Array;
  /** Of the misses, by level. */
  readonly variances: readonly number[];
  /** The same for each site: `site * depth + level`. */
  readonly siteVariances: Float64Array;
  readonly doubts: readonly number[];
}

function weightedSum(
  probes: readonly Probe[],
  values: (probe: Probe) => ArrayLike<number>,
  scale: number,
): Float64Array {
  const sum = new Float64Array(values(probes[0]).length);
  for (const probe of probes) {
    const own = values(probe);
    for (let at = 0; at < sum.length; at++) sum[at] += scale * probe.window.weight * own[at];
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
  return probes.map((probe) => {
    const rows = probe.rows.slice();
    for (let row = 0; row < rows.length; row += rowLength(levels.length)) {
      for (let at = column(sample.firstLevel, 0); at < column(depth - 1, LEVEL_FIELDS); at++) {
        const pooled = sampledInAll > 0 ? columnSum(totals, at, levels.length) / sampledInAll : 0;
        const rate = totals[row + SAMPLED] > 0 ? totals[row + at] / totals[row + SAMPLED] : pooled;
        const departure = rows[row + at] - rate * rows[row + SAMPLED];
        rows[row + at] = rate * perMiss * rows[row + reaching] + sample.factor * departure;
      }
    }
    return { ...probe, rows };
  });
}

/** The variance of a sum of evenly spread terms, judged by how much neighbours differ. */
function varianceOfSum(terms: readonly number[], ordered: readonly Probe[], byPhase: boolean): number {
  let [squares, pairs] = [0, 0];
  for (let at = 1; at < terms.length; at++) {
    if (byPhase && ordered[at].window.phase !== ordered[at - 1].window.phase) continue;
    squares += (terms[at] - terms[at - 1]) ** 2;
    pairs++;
  }
  return pairs > 0 ? (terms.length * squares) / (2 * pairs) : 0;
}

/** A ratio estimate: the probes' misses per access, times the stratum's known accesses. */
export function tally(raw: readonly Probe[], accesses: number, period: number, bench: Bench): Tally {
  const levels = bench.engine.levels.length;
  const { depth, sites } = bench;
  const byPhase = raw.length >= 2 * period;
  const probes = withAllSets(raw, bench).toSorted(
    (a, b) => (byPhase ? a.window.phase - b.window.phase : 0) || a.window.place - b.window.place,
  );
  const sizes = probes.map((probe) => columnSum(probe.rows, ACCESSES, levels));
  const probed = probes.reduce((sum, probe, at) => sum + probe.window.weight * sizes[at], 0);
  const scale = probed > 0 ? accesses / probed : 0;
  const rows = weightedSum(probes, (probe) => probe.rows, scale);

  const varianceOf = (misses: (rows: Float64Array) => number): number => {
    const rate = misses(rows) / accesses;
    const residuals = probes.map(
      (probe, at) => scale * probe.window.weight * (misses(probe.rows) - rate * sizes[at]),
    );
    return varianceOfSum(residuals, probes, byPhase);
  };
  return {
    rows,
    residentBytes: weightedSum(probes, (probe) => probe.residentBytes, scale),
    variances: Array.from({ length: depth }, (_, level) =>
      varianceOf((each) => columnSum(each, column(level, MISSES), levels)),
    ),
    siteVariances: Float64Array.from({ length: sites.count * depth }, (_, at) =>
      varianceOf((each) => each[Math.floor(at / depth) * rowLength(levels) + column(at % depth, MISSES)]),
    ),
    doubts: [...weightedSum(probes, (probe) => probe.doubts, scale)],
  };
}
