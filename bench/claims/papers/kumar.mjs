import { change, COMMON, listed, measureEach, percent } from "../measure.mjs";

export const title = "Kumar 2012: Amoeba-Cache";

export async function* rows() {
  const results = await measureEach(COMMON, ["amoeba"]);
  yield {
    claim: "Most programs use 90-99% of the words held",
    measured: listed(
      results,
      ({ amoeba }) =>
        `${percent(amoeba.baseline.counters.utilization)} to ${percent(amoeba.counters.utilization)}`,
    ),
    why: "From fixed lines to Amoeba. Records fetches most of its words before the predictor has learnt. A random gather has no pattern to learn.",
  };
  yield {
    claim: "At best, the L1 misses 73% less",
    measured: listed(results, ({ amoeba }) => change(amoeba.misses, amoeba.baseline.misses)),
    why: "Misses fall only where the used words then fit, as one field of the records does, leaving under 0.5%. The thesis gives its figures in the abstract alone.",
  };
  yield {
    claim: "At best, the L1 fetches 84% fewer bytes",
    measured: listed(results, ({ amoeba }) =>
      change(amoeba.counters.wordsFetched, amoeba.baseline.counters.wordsFetched),
    ),
    why: "Sparse reads shrink to a word or a few. Dense loops need the whole line anyway.",
  };
  yield {
    claim: "Partial misses are rare: 5 in 1,000 accesses",
    measured: listed(results, ({ amoeba: { counters } }) =>
      Math.round((1000 * counters.partialMisses) / counters.accesses),
    ),
    why: "Per 1,000 accesses. A reference in a loop seldom changes its pattern.",
  };
}
