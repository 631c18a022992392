import { add, combine, fixed } from "../bind/formula";
import type { CacheLevel } from "../cache/machine";
import { AccessCounter } from "../trace/count";
import { loopOver, partsIn, type Part, type Plan } from "../trace/plan";
import { Estimator } from "./estimate";
import { canCountMisses, simulateExactly, withExactMisses } from "./exact";
import type { Hooks, NestPrediction } from "./prediction";
import type { Precision } from "./survey";

export interface PredictOptions extends Hooks {
  /**
   * `complete` simulates every access in full detail, and `exact` does so for the misses at least. The others do
   * bounded work: `shown` figures reach the user, and `rough` ones rank candidate fixes.
   */
  readonly precision: "complete" | "exact" | "shown" | "rough";
  /** The positions of the nests that are wanted, in order; all if absent. */
  readonly nests?: readonly number[];
}

/** Effort for one nest, and the accesses up to which a routine's nests are simulated whole. */
const PRECISIONS: Record<"shown" | "rough", { stages: Precision; exactAccesses: number }> = {
  shown: {
    stages: [
      { goal: 0.012, budget: 25e6 },
      { goal: 0.04, budget: 200e6 },
    ],
    exactAccesses: 3e6,
  },
  rough: { stages: [{ goal: 0.06, budget: 12e6 }], exactAccesses: 3e5 },
};

/** Up to here, `exact` is `complete`. */
const DETAILED_ACCESSES = 20e6;
/** The engine works out a repeated pass after this many more than it has levels. */
const SETTLING_PASSES = 2;
/** How much slower accesses are when guards and subscripts break up their runs. */
const BENT_SLOWDOWN = 4;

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

/** How many of the first nests are small enough to be simulated whole. */
function smallNests(plan: Plan, levels: number, limit: number): number {
  let total = 0;
  const large = plan.nests.findIndex(({ body }) => {
    const [accesses] = new AccessCounter(new Float64Array(plan.depth)).count(
      withoutRepeats(body, levels + SETTLING_PASSES),
    );
    const isBent = partsIn(body).some((part) => part.kind === "loop" && part.shape === "bent");
    total += accesses * (isBent ? BENT_SLOWDOWN : 1);
    return total > limit;
  });
  return large < 0 ? plan.nests.length : large;
}

function predictExactly(
  plan: Plan,
  levels: readonly CacheLevel[],
  options: PredictOptions,
): NestPrediction[] {
  const isDetailed =
    options.precision === "complete" ||
    smallNests(plan, levels.length, DETAILED_ACCESSES) === plan.nests.length ||
    !canCountMisses(plan, levels);
  if (isDetailed) return simulateExactly(plan, levels, options);
  const estimates = predict(plan, levels, { precision: "rough", checkpoint: options.checkpoint });
  return withExactMisses(estimates, plan, levels, options);
}

/** Figures for a plan's nests, which run in order on caches that start cold. */
export function predict(
  plan: Plan,
  levels: readonly CacheLevel[],
  options: PredictOptions,
): NestPrediction[] {
  const { precision, checkpoint, nests = [...plan.nests.keys()] } = options;
  if (precision === "exact" || precision === "complete") {
    const all = predictExactly(plan, levels, options);
    return nests.map((nest) => all[nest]);
  }
  const { stages, exactAccesses } = PRECISIONS[precision];
  const small = smallNests(plan, levels.length, exactAccesses);
  const exact = simulateExactly(plan, levels, { checkpoint }, nests.some((nest) => nest < small) ? small : 0);
  const large = nests.filter((nest) => nest >= small).length;
  if (large === 0) return nests.map((nest) => exact[nest]);

  // Many nests are each needed less closely, since their errors are independent.
  const thrifty = stages.map(({ goal, budget }) => ({ goal, budget: budget / Math.sqrt(large) }));
  const estimator = new Estimator(plan, levels, thrifty, checkpoint);
  return nests.map((nest) => (nest < small ? exact[nest] : estimator.estimate(nest)));
}
