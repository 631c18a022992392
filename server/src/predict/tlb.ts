import { isAffineIn } from "../bind/formula";
import { type CacheLevel, type Machine, tlbLevelsOf } from "../cache/machine";
import { enterMiddle } from "../trace/bounds";
import type { Plan, PlannedNest, Site } from "../trace/plan";
import { holdsEverything } from "./census";
import { canCountMisses } from "./exact";
import { predict, type PredictOptions } from "./index";
import type { NestPrediction } from "./prediction";

/** A walk that comes to another page more rarely than this loses little, even if it always misses. */
const LEAST_PAGES_PER_ACCESS = 1 / 32;
/** With a shorter stride, the trips that reach new pages are too far apart for the windows to be sure of meeting one. */
const RARE_STRIDE_BYTES = 64;

/** For each loop round a site, outermost first; infinite where the distance varies. */
function stridesOf({ node: { offset }, loops }: Site): number[] {
  return loops.map(({ depth, step }) =>
    isAffineIn(offset, depth) ? Math.abs((offset.coefficients[depth] ?? 0) * step) : Infinity,
  );
}

function changesPagesOften(site: Site, pageBytes: number): boolean {
  const indices = new Float64Array(site.loops.length);
  const strides = stridesOf(site);
  const pagesPerAccess = site.loops.reduce(
    (outer, loop, at) =>
      outer / Math.max(enterMiddle(loop, indices), 1) + Math.min(strides[at] / pageBytes, 1),
    0,
  );
  return pagesPerAccess > LEAST_PAGES_PER_ACCESS;
}

function mayThrash(plan: Plan, nest: PlannedNest, nearest: CacheLevel): boolean {
  const sites = plan.sites.slice(nest.sites.first, nest.sites.first + nest.sites.count);
  return (
    sites.some((site) => changesPagesOften(site, nearest.lineBytes)) && !holdsEverything(plan, nest, nearest)
  );
}

/** The share of a site's accesses that enter a page by a short step of an outer loop, which an estimate may overlook. */
function rareShare(site: Site, pageBytes: number): number {
  const outer = stridesOf(site)
    .filter((stride) => stride > 0)
    .slice(0, -1);
  return Math.max(0, ...outer.filter((stride) => stride < RARE_STRIDE_BYTES)) / pageBytes;
}

/** Adds TLB misses to the predictions of those nests in which some stride could make them matter. */
export function withTlbMisses(
  predictions: readonly NestPrediction[],
  plan: Plan,
  machine: Machine,
  options: PredictOptions & { readonly nests: readonly number[] },
): readonly NestPrediction[] {
  const levels = tlbLevelsOf(machine);
  const nests = options.nests.filter(
    (nest) => levels.length > 0 && mayThrash(plan, plan.nests[nest], levels[0]),
  );
  if (nests.length === 0) return predictions;
  const isExact =
    options.precision === "complete" || (options.precision === "exact" && canCountMisses(plan, levels));
  const precision = isExact ? options.precision : "cursory";
  const paged = predict(plan, levels, {
    precision,
    nests,
    checkpoint: options.checkpoint,
    skipsEvictors: true,
  });

  return predictions.map((prediction, at) => {
    const own = paged[nests.indexOf(options.nests[at])];
    if (!own) return prediction;
    const { first } = plan.nests[options.nests[at]].sites;
    const doubts = own.sites.map(({ accesses }, site) =>
      own.method === "estimated" ? accesses * rareShare(plan.sites[first + site], levels[0].lineBytes) : 0,
    );
    const sites = prediction.sites.map((figures, site) => ({
      ...figures,
      tlb: own.sites[site].levels.map(({ misses, margin }) => ({ misses, margin: margin + doubts[site] })),
    }));
    return {
      ...prediction,
      sites,
      tlbMargins: own.margins.map((margin) => doubts.reduce((a, b) => a + b, margin)),
    };
  });
}
