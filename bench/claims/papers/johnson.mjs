import { change, COMMON, listed, measureEach } from "../measure.mjs";

export const title = "Johnson 1997: spatial locality detection";

const against = (result, figure) => change(result[figure], result.baseline[figure]);

export async function* rows() {
  const results = await measureEach(COMMON, ["sldt"]);
  yield {
    claim: "Integer programs run up to 17% faster",
    measured: `Stall cycles: ${listed(results, ({ sldt }) => against(sldt, "stallCycles"))}`,
    why: "Ours are stalls with no overlap, not run times. Long L2 fetches help sweeps, and short L1 fetches spare the bus. Product comes back to a line after its SLDT entry has gone.",
  };
  yield {
    claim: "The adaptive L1 does about as well as the better fixed size",
    measured: `Misses, then bytes, against the better for each: ${listed(results, ({ sldt }) => {
      const { misses, bytes, baseline, counters } = sldt;
      const fewestMisses = Math.min(baseline.misses, counters.alwaysSmallMisses);
      const fewestBytes = Math.min(baseline.bytes, counters.alwaysSmallBytes);
      return `${change(misses, fewestMisses)} / ${change(bytes, fewestBytes)}`;
    })}`,
    why: "True but for product, and for matvec, whose two streams keep taking each other's SLDT entry. The paper tried no numeric loops.",
  };
  const kinds = ["stencil", "records", "gather"];
  const bypassing = await measureEach(kinds, ["sldt-mat"]);
  const doubled = await measureEach(kinds, ["sldt"], {
    L1: "32K:1:32",
    L2: "512K:1:256",
    l1Fetch: "fixed",
    l2Fetch: "fixed",
  });
  yield {
    claim: "With bypassing, it usually beats caches of twice the size",
    measured: `Stall cycles against those: ${listed(bypassing, (each) =>
      change(each["sldt-mat"].stallCycles, doubled[bypassing.indexOf(each)].sldt.stallCycles),
    )}`,
    why: "Records misses as often, but moves 8 B for 32. The bypass rule is partly our own, so this is no test of the paper's.",
  };
}
