import { add, combine, fixed } from "../bind/formula";
import type { CacheLevel } from "../cache/machine";
import { AccessCounter } from "../trace/count";
import { loopOver, partsIn, type Part, type Plan } from "../trace/plan";
import { Estimator } from "./estimate";
import { canCountMisses, simulateExactly, withExactMisses } from "./exact";
import type { NestPrediction, Requests } from "./prediction";
import { COARSE, FINE, type Grain } from "./rewind";
import type { Precision } from "./survey";

export interface PredictOptions extends Requests {
  /**
   * `complete` simulates every access in full detail, and `exact` does so for the misses at least. The others do
   * bounded work: `shown` figures reach the user, `rough` ones rank candidate fixes, and `cursory` ones, for TLBs,
   * are rough ones that are never counted instead.
   */
  readonly precision: "complete" | "exact" | "shown" | "rough" | "cursory";
  /** The positions of the nests that are wanted, in order; all if absent. */
  readonly nests?: readonly number[];
}

interface Allowance {
  /** For each nest that is estimated. */
  readonly stages: Precision;
  readonly grain: Grain;
  /** Up to these accesses in a routine, its nests are simulated in full detail. */
  readonly exactAccesses: number;
  /** Up to these, an estimate whose relative margin is at least `unsure` has its misses counted instead. */
  readonly countedAccesses: number;
  readonly unsure: number;
}

const ALLOWANCES: Record<"shown" | "rough" | "cursory", Allowance> = {
  shown: {
    stages: [
      { goal: 0.012, budget: 25e6 },
      { goal: 0.04, budget: 200e6 },
    ],
    grain: FINE,
    exactAccesses: 3e6,
    countedAccesses: 60e6,
    unsure: 0.03,
  },
  rough: {
    stages: [{ goal: 0.06, budget: 10e6 }],
    grain: COARSE,
    exactAccesses: 3e5,
    countedAccesses: 6e6,
    unsure: 0,
  },
  cursory: {
    stages: [{ goal: 0.06, budget: 5e6 }],
    grain: COARSE,
    exactAccesses: 1e5,
    countedAccesses: 0,
    unsure: 0,
  },
};

/** Up to here, `exact` is `complete`. */
const DETAILED_ACCESSES = 20e6;
/** The engine works out a repeated pass after this many more than it has levels. */
const SETTLING_PASSES = 2;
/** How much slower accesses get for each term of a guard or subscript that may break up their runs. */
const SLOWDOWN_PER_TERM = 6;

function withoutRepeats(parts: readonly Part[], passes: number): Part[] {
  return parts.map((part) => {
    if (part.kind === "access") return part;
    if (part.kind === "guard") {
      return {
        ...part,
        then: withoutRepeats(part.then, passes),
        otherwise: withoutRepeats(part.otherwise, passes),
      };
    }
    const settled = add(part.first, fixed((passes - 1) * part.step));
    const isCut = part.repeats && part.shape !== "straight";
    const last = isCut ? combine(part.step > 0 ? "min" : "max", part.last, settled) : part.last;
    return loopOver({ ...part, last }, withoutRepeats(part.body, passes));
  });
}

/** What it costs to simulate up to the end of each nest, in plain accesses. */
function runningCosts(plan: Plan, levels: number): number[] {
  let total = 0;
  return plan.nests.map(({ body }) => {
    const counter = new AccessCounter(new Float64Array(plan.depth));
    const [accesses] = counter.count(withoutRepeats(body, levels + SETTLING_PASSES));
    const terms = partsIn(body).map((part) =>
      part.kind === "loop" && part.shape === "bent" ? part.terms : 0,
    );
    return (total += accesses * Math.max(1, SLOWDOWN_PER_TERM * Math.max(...terms)));
  });
}

/** Whether `rough` would estimate any of a plan's nests. */
export function isLarge(plan: Plan, levels: readonly CacheLevel[]): boolean {
  return runningCosts(plan, levels.length).some((cost) => cost > ALLOWANCES.rough.exactAccesses);
}

function isUnsure({ sites, margins }: NestPrediction, share: number): boolean {
  return margins.some(
    (margin, level) => margin >= share * sites.reduce((sum, site) => sum + site.levels[level].misses, 0),
  );
}

function predictWithin(
  allowance: Allowance,
  plan: Plan,
  costs: readonly number[],
  levels: readonly CacheLevel[],
  nests: readonly number[],
  requests: Requests,
): NestPrediction[] {
  // Only the count of misses is long enough to tell of its progress.
  const quiet = { ...requests, onProgress: undefined };
  const small = costs.filter((cost) => cost <= allowance.exactAccesses).length;
  const exact = simulateExactly(plan, levels, quiet, nests.some((nest) => nest < small) ? small : 0);
  const large = nests.filter((nest) => nest >= small).length;
  if (large === 0) return nests.map((nest) => exact[nest]);

  const canCount = costs[Math.max(...nests)] <= allowance.countedAccesses && canCountMisses(plan, levels);
  // Many nests are each needed less closely, since their errors are independent.
  const stages = allowance.stages
    .slice(0, canCount ? 1 : undefined)
    .map(({ goal, budget }) => ({ goal, budget: budget / Math.sqrt(large) }));
  const estimator = new Estimator(plan, levels, stages, allowance.grain, quiet);
  const estimates = nests.map((nest) => (nest < small ? exact[nest] : estimator.estimate(nest)));
  const isWanting = estimates.some((each) => each.method !== "exact" && isUnsure(each, allowance.unsure));
  return canCount && isWanting ? withExactMisses(estimates, nests, plan, levels, requests) : estimates;
}

/** Figures for a plan's nests, which run in order on caches that start cold. */
export function predict(
  plan: Plan,
  levels: readonly CacheLevel[],
  options: PredictOptions,
): NestPrediction[] {
  const { precision, nests = [...plan.nests.keys()] } = options;
  if (nests.length === 0) return [];
  const costs = runningCosts(plan, levels.length);
  if (precision !== "complete" && precision !== "exact") {
    return predictWithin(ALLOWANCES[precision], plan, costs, levels, nests, {
      ...options,
      onProgress: undefined,
    });
  }
  const isLong = costs.some((cost) => cost > DETAILED_ACCESSES);
  if (precision === "exact" && isLong && canCountMisses(plan, levels)) {
    return predictWithin(
      { ...ALLOWANCES.rough, countedAccesses: Infinity },
      plan,
      costs,
      levels,
      nests,
      options,
    );
  }
  const all = simulateExactly(plan, levels, options);
  return nests.map((nest) => all[nest]);
}
