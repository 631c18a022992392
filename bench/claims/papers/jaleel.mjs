import { change, COMMON, listed, measureEach } from "../measure.mjs";

export const title = "Jaleel 2010: inclusion victims and their cures";

const MIXES = ["fits_l1", "fits_l2"].map((kernel) => [`jaleel.c:${kernel}`, "jaleel.c:stream"]);
const DESIGNS = ["tlh", "eci", "qbs", "non-inclusive", "exclusive"];

const missChange = ({ misses, baseline }) => change(misses, baseline.misses);

/** The first reference of a mix is that of the program that fits its core. */
const hotFetches = ({ references }) => references[0].counters.misses.toLocaleString("en");

const requests = ({ counters }) => counters.l3Hits + counters.l3Misses + counters.hints;

export async function* rows() {
  const mixes = await measureEach(MIXES, DESIGNS);
  yield {
    claim:
      "A program that fits its core's caches loses its lines to a streaming neighbour, and the cures stop that",
    measured: mixes
      .map((mix) => {
        const cured = DESIGNS.map((name) => `${name} ${hotFetches(mix[name])}`).join(", ");
        return `${mix.kernel}, fetches of the small array: inclusive ${hotFetches(mix.qbs.baseline)}, ${cured}`;
      })
      .join("; "),
    why: "The stream ages the array in the L3, which sees none of its hits. Hints come from the L1s by default, so they do not save an array that hits in the L2",
  };
  yield {
    claim:
      "L3 misses of 105 pairs fall by 8.2% (TLH), 6.5% (ECI), 9.6% (QBS), 9.3% (non-inclusive) and 18.2% (exclusive)",
    measured: `${mixes[1].kernel}: ${DESIGNS.map((name) => `${name} ${missChange(mixes[1][name])}`).join(", ")}`,
    why: "One pair, in which the stream's own misses dominate. It never returns to a line, so the extra capacity of exclusion has no use",
  };
  yield {
    claim: "Hints from the L1s multiply the L3's requests by nearly 600",
    measured: listed(
      [...(await measureEach(["product"], ["tlh"])), mixes[0]],
      ({ tlh }) => `${(requests(tlh) / requests(tlh.baseline)).toFixed(1)} times`,
    ),
    why: "The factor is the L1 hits for each L3 request, so any likeness is chance. The product reuses its lines many times, and the stream never",
  };
  yield {
    claim: "A program that runs alone gains next to nothing",
    measured: `L3 misses under QBS: ${listed(await measureEach(COMMON, ["qbs"]), ({ qbs }) => missChange(qbs))}`,
    why: "Agrees. Only a small hot array beside one larger than the L3 can suffer, and its misses are then a small share",
  };
}
