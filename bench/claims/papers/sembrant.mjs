import { change, COMMON, listed, measureEach, percent } from "../measure.mjs";

export const title = "Sembrant 2017: Direct-to-Master";

export async function* rows() {
  const runs = await measureEach(COMMON, ["d2m-ns-r"]);
  const results = runs.map(({ kernel, "d2m-ns-r": { counters, baseline } }) => ({
    kernel,
    own: counters,
    base: baseline.counters,
  }));
  const changeIn = (name) => listed(results, ({ own, base }) => change(own[name], base[name]));
  yield {
    claim: "About 90% of L1 misses need no directory",
    measured: listed(results, ({ own }) => percent(own.directShare)),
    why: "A stream asks MD3 once for 16 lines. The transpose's columns and the gather visit more regions than MD2 keeps.",
  };
  yield {
    claim: "With near-side slices and replication, 70% fewer messages cross the interconnect",
    measured: changeIn("messages"),
    why: "Hits in the local slice send nothing, so loops that fit 1 MB save nearly all. The rest still cross to memory, and each region that MD2 loses costs messages of its own.",
  };
  yield {
    claim: "The latency of an L1 miss falls by 30%",
    measured: changeIn("missLatency"),
    why: "The latencies are ours. One thread puts 80% of its lines in its own 1 MB slice, which hurts data that would use all 4 MB. Scrambling lets the LLC keep the transpose's columns.",
  };
  yield {
    claim: "76% of the data hits in the LLC are in the local slice",
    measured: listed(results, ({ own: { fromLocalSlice, fromFarLlc } }) =>
      fromLocalSlice + fromFarLlc > 0 ? percent(fromLocalSlice / (fromLocalSlice + fromFarLlc)) : "no hits",
    ),
    why: "Where the local slice overflows, the lines that survive are mostly those sent to the three idle ones. The paper kept four cores busy.",
  };
}
