import { dependsOn } from "../../bind/formula";
import { stallCycles } from "../cost";
import { byArray, type Use } from "../profile";
import { severityOf, type Rule } from "../rule";
import { typicalTrips } from "../trips";
import { code, count, loopPhrase } from "../wording";

const MOST_USED_SHARE = 0.665;

/** Strided data is read again and again, and packing it pays (Yamada et al. 1995). */
export const relocationCandidate: Rule = {
  name: "relocation-candidate",
  cures: ["precollect"],
  needsCure: true,
  check(nest, context) {
    const { lineBytes } = context.machine.levels[0];
    const isStridedRead = ({ access, usedBytes = lineBytes, stride }: Use): boolean =>
      access === "read" && usedBytes <= MOST_USED_SHARE * lineBytes && stride?.bytes !== 0;
    const strided = nest.uses.filter(isStridedRead).sort((a, b) => b.levels[0].misses - a.levels[0].misses);
    return byArray(strided).flatMap(([use]) => {
      const { loops, node } = use.site;
      const trips = typicalTrips(loops);
      const reuse = loops.findLastIndex((loop, at) => trips[at] > 1 && !dependsOn(node.offset, loop.depth));
      const severity = severityOf(use.levels[0].misses, stallCycles(use, context.machine), context);
      if (reuse < 0 || !severity) return [];
      const usage = `uses ${count(use.usedBytes ?? 0)} of every ${lineBytes} bytes fetched`;
      const again = `${loopPhrase(loops[reuse], false)} reads it ${count(trips[reuse])} times`;
      return [
        {
          rule: this,
          severity,
          nest,
          uses: [use],
          problem: `${code(use.reference.text)} ${usage}, and ${again}.`,
        },
      ];
    });
  },
};
