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

/** Figures for each of a plan's nests, which run in order on caches that start cold. */
export function predict(
  plan: Plan,
  levels: readonly CacheLevel[],
  options: PredictOptions,
): NestPrediction[] {
  if (options.precision === "complete") return simulateExactly(plan, levels, options);
  if (options.precision === "exact") {
    const isSmall = smallNests(plan, levels.length, DETAILED_ACCESSES) === plan.nests.length;
    if (isSmall || !canCountMisses(plan, levels)) return simulateExactly(plan, levels, options);
    return withExactMisses(predict(plan, levels, { ...options, precision: "rough" }), plan, levels, options);
  }
  const precision = PRECISIONS[options.precision];
  const { checkpoint } = options;
  const predictions = simulateExactly(
    plan,
    levels,
    { checkpoint },
    smallNests(plan, levels.length, precision.exactAccesses),
  );
  if (predictions.length === plan.nests.length) return predictions;
  const estimator = new Estimator(plan, levels, checkpoint);
  // A routine of many nests needs each less closely, since their errors are independent.
  const thrift = Math.sqrt(plan.nests.length - predictions.length);
  const stages = precision.stages.map(({ goal, budget }) => ({ goal, budget: budget / thrift }));
  while (predictions.length < plan.nests.length)
    predictions.push(estimator.estimate(predictions.length, stages));
  return predictions;
}
