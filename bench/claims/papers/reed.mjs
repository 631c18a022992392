import { change, COMMON, listed, measureEach } from "../measure.mjs";

export const title = "Reed 2015: a partially inclusive L2";

const perThousand = ({ counters }) => counters.l1dSnoopsPerThousandLoads.toFixed(1);
const codeSnoops = ({ counters }) => counters.l1iSnoops.toLocaleString("en");

export async function* rows() {
  const results = await measureEach([...COMMON, "reed.c:update"], ["thin-l2", "wide-l2"]);
  yield {
    claim: "WideL2 snoops the L1D less than an inclusive L2, since it sends no back-invalidations",
    measured: `L1D snoops per 1,000 loads, inclusive / wide: ${listed(results, ({ "wide-l2": wide }) => `${perThousand(wide.baseline)} / ${perThousand(wide)}`)}`,
    why: "Only matvec keeps an array hot in the L1 beside a stream. The snoops that remain are evictions by the inclusive L3",
  };
  yield {
    claim: "ThinL2 snoops the L1D heavily on several benchmarks",
    measured: `L1D snoops per 1,000 loads: ${listed(results, (each) => perThousand(each["thin-l2"]))}`,
    why: "Not seen. Those snoops come from instruction fetches, and our kernels have none",
  };
  yield {
    claim: "ThinL2 must snoop the L1I on every request to write",
    measured: `L1I snoops, thin / wide: ${listed(results, (each) => `${codeSnoops(each["thin-l2"])} / ${codeSnoops(each["wide-l2"])}`)}`,
    why: "Both must on a store that misses the L2. Only ThinL2 must when it hits there, as in update",
  };
  yield {
    claim: "A core can hold 320 KB of distinct lines in place of 256 KB; miss rates are not reported",
    measured: `KB held at the end, and L2 misses: ${listed(results, ({ "wide-l2": wide }) => `${Math.round(wide.counters.distinctLines / 16)} (${change(wide.misses, wide.baseline.misses)})`)}`,
    why: "Fills go to both levels, so only a line that stays hot in the L1 adds to the L2's capacity. The L1I is empty",
  };
}
