import { change, listed, measureEach } from "../measure.mjs";

export const title = "Srinivasan 2017: shadow tags";

const KERNELS = ["counters", "exchange", "lookup"].map((name) => `srinivasan.c:${name}`);

export async function* rows() {
  const runs = await measureEach([...KERNELS, "stencil"], ["shadow-tags"]);
  const results = runs.map(({ kernel, "shadow-tags": { counters, baseline } }) => ({
    kernel,
    own: counters,
    base: baseline.counters,
  }));
  const beside = (name) =>
    listed(
      results,
      ({ own, base }) => `${own[name].toLocaleString("en")} of ${base[name].toLocaleString("en")}`,
    );
  yield {
    claim: "Fewer probes reach the L2s (a patent application, with no figures)",
    measured: listed(results, ({ own, base }) => change(own.l2Probes, base.l2Probes)),
    why: "Only the holders of a line are probed, so data that is not shared needs no probe at all.",
  };
  yield {
    claim: "A write to a line that is shared only within the complex needs no system-wide probe",
    measured: `Requests that still go outside: ${beside("chgToXSystemWide")}`,
    why: "All four threads run in one complex. The last two kernels write no shared line.",
  };
  yield {
    claim: "Memory need not hear of an L3 victim that an L2 still holds",
    measured: `Notices still sent: ${beside("l3VictimsReported")}`,
    why: "No gain here. It takes a line that one core keeps while another's copy ages through the whole L3.",
  };
}
