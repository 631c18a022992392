import { change, COMMON, listed, measureEach } from "../measure.mjs";

export const title = "Yamada 1995: data relocation and prefetching";

const times = (slow, fast) =>
  `${(slow.counters.estimatedCycles / fast.counters.estimatedCycles).toFixed(1)}x`;

export async function* rows() {
  const results = await measureEach(COMMON, ["drp"]);
  yield {
    claim: "Most relocated nests lose nearly all their read misses",
    measured: listed(results, ({ drp }) => change(drp.misses, drp.baseline.misses)),
    why: "Each element is still requested from memory. In gather only the index array has a stride.",
  };
  yield {
    claim: "Programs run up to 2.5 times as fast, and over 1.5 times on average",
    measured: `Estimated: ${listed(results, ({ drp }) => times(drp.baseline, drp))}`,
    why: "Our estimate charges one cycle an access and nothing for arithmetic, and these loops are nothing but their hot nest.",
  };
  yield {
    claim: "No more data is moved than before",
    measured: `Bytes: ${listed(results, ({ drp }) => change(drp.bytes, drp.baseline.bytes))}`,
    why: "Packing saves the unused half of a line. But the unit asks again for what the plain cache kept (product, stencil), and gather's other reads evict the buffers.",
  };
  const larger = await measureEach(COMMON, ["drp"], { L1: "64K:1:16" });
  const beside = results.map((each, at) => ({ ...each, plain: larger[at].drp.baseline }));
  yield {
    claim: "8 KB with the unit beats a plain 64 KB cache on four programs of seven",
    measured: `Estimated speedup over it: ${listed(beside, ({ drp, plain }) => times(plain, drp))}`,
    why: "Most of these arrays overflow 64 KB too, and the unit also hides first misses. A blocking cache with 16 B lines and no prefetcher is a weak rival.",
  };
}
