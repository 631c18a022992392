import { change, listed, measureEach } from "../measure.mjs";

export const title = "Kessler 1991: large caches and page placement";

const [FITTING, OVERFLOWING] = ["kessler.c:fitting", "kessler.c:overflowing"];

/** Kernels that do not fit in 4 MB. */
const LARGE = ["gather", OVERFLOWING];

const largeL2On = async (kernels, set) =>
  (await measureEach(kernels, ["large-l2"], set)).map(({ kernel, ...results }) => ({
    kernel,
    ...results["large-l2"],
  }));

export async function* rows() {
  const random = await largeL2On(LARGE);
  const lru = await largeL2On(LARGE, { replacement: "lru" });
  yield {
    claim:
      "At 4 MB, LRU misses 10-15% less than random replacement on mixes, but 10-21% more on one numerical code",
    measured: listed(lru, (each) => change(each.misses, random[lru.indexOf(each)].misses)),
    why: "We run no mixes. A random gather gives LRU nothing to learn from, and a sweep just larger than the cache is its worst case.",
  };

  const probes = ({ counters }) =>
    ["naive", "mru", "partial"].map((scheme) => counters[`${scheme}ProbesPerRead`].toFixed(1)).join(" / ");
  yield {
    claim: "Probes for a read in 4 ways: naive 2.5-3.5, MRU 2.0-4.1, partial tags 1.4-2.3",
    measured: `Naive / MRU / partial: ${listed(random, probes)}`,
    why: "These kernels miss L2 more often than most of the traces, and a miss costs naive 4, MRU 5 and partial about 1. A cyclic sweep hits only old blocks.",
  };

  const inclusive = await largeL2On(["gather"], { L2: "4M:2:128", inclusion: "implicit" });
  const needed = ({ counters }) =>
    `1 in ${Math.round(counters.invalidationsSent / counters.invalidationsThatRemoved)}`;
  yield {
    claim:
      "In 2 ways, explicit inclusion needs about 1 in 40 to 160 of the invalidations that implicit inclusion sends",
    measured: listed(inclusive, needed),
    why: "Agrees: L1 holds 1/128 of what L2 does, so few pieces of a random victim are there.",
  };

  const placed = await measureEach(["stencil", "gather", "transpose", FITTING], ["hierarchical"]);
  yield {
    claim:
      "Hierarchical placement removes 10-20% of a direct-mapped L2's misses, and up to 55% where arrays nearly fit",
    measured: listed(placed, ({ hierarchical }) => change(hierarchical.misses, hierarchical.baseline.misses)),
    why: "The stencil and the sweep nearly fit. The others do not. A column of the transposition overfills every bin when pages are spread evenly, while chance leaves some pages a bin of their own.",
  };
}
