import { change, COMMON, listed, measure, measureEach } from "../measure.mjs";

export const title = "de Langen 2003: adaptive line sizes";

const KERNELS = [...COMMON, "delangen.c:correlate"];
const FACTORS = {
  associativity: "associativityFactor",
  replacement: "replacementFactor",
  "line size": "lineSizeFactor",
};

const traffic = ({ bytes, baseline }) => change(bytes, baseline.bytes);

export async function* rows() {
  const results = await measureEach(KERNELS, ["mtc", "ddc", "bcc", "tcc"]);
  const mean = (name) =>
    (results.reduce((sum, { mtc }) => sum + mtc.counters[name], 0) / results.length).toFixed(2);
  const factors = Object.entries(FACTORS).map(([label, name]) => `${label} ${mean(name)}`);
  yield {
    claim:
      "An 8 KB direct-mapped cache moves 6.51 times the bytes of an ideal one. Mean factors: associativity 5.47, replacement 1.51, line size 1.05",
    measured: `${mean("trafficInefficiency")} times. Mean factors: ${factors.join(", ")}`,
    why: "Associativity leads here too, but only three of the seven kernels have streams that collide",
  };

  const random = await measureEach(KERNELS, ["ddc"], { predictor: "random" });
  const luckier = random
    .filter(({ ddc }, at) => ddc.bytes < results[at].ddc.bytes)
    .map(({ kernel }) => kernel);
  yield {
    claim: "The dual cache can save traffic, but a coin toss beats its predictor in over 40% of cases",
    measured: `Bytes: ${listed(results, ({ ddc }) => traffic(ddc))}. The coin wins in ${luckier.length} of ${results.length}: ${luckier.join(", ")}`,
    why: "Single words pay for large and irregular strides. Unit strides all crowd into the half for lines, where chance would use both halves",
  };

  const cleared = async (start) => (await measure("delangen.c:clear", ["ddc"], { start })).ddc;
  yield {
    claim: "An unrolled `memset` is bypassed, for up to 8 times the traffic; a temporal start cures that",
    measured: `Bytes of an unrolled clear: ${traffic(await cleared("bypass"))}; with a temporal start ${traffic(await cleared("temporal"))}`,
    why: "Our loop is bypassed for its first pass only, as the predictor learns when a run ends. What remains is an address for every word",
  };

  yield {
    claim: "Detecting conflicts saves traffic and rarely costs any; fetching a word (TCC) is best overall",
    measured: `Bytes, BCC / TCC: ${listed(results, ({ bcc, tcc }) => `${traffic(bcc)} / ${traffic(tcc)}`)}`,
    why: "BCC wins here: it leaves one of two colliding streams its line, while in TCC they go on evicting each other",
  };
}
