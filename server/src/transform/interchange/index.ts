import type { Loop } from "../../program/program";
import type { Legality } from "../dependence/legality";
import { Region } from "../dependence/region";
import type { Refusal, Subject, Transform, Verdict } from "../transform";
import { type Band, bandsIn } from "./band";
import { isWritten } from "./controls";
import { editsFor } from "./edits";
import { considerImperfect } from "./imperfect";
import { judgeOrders } from "./legality";
import { promisingOrders } from "./orders";
import { wording } from "./wording";

const MOST_REWRITES = 5;
const MOST_TRIES = 24;

/** Reorders nested loops so that the innermost walks memory contiguously. */
export const interchange: Transform = {
  name: "interchange",
  consider: (subject) => [
    ...bandsIn([subject.nest]).flatMap((band) => considerBand(subject, band)),
    ...considerImperfect(subject),
  ],
};

function considerBand({ program, routine }: Subject, band: Band): Verdict[] {
  if (!isWritten(band.loops[0])) return [];
  const whole = new Region(program, routine, [band.loops[0]]);
  const studies = new Map<Loop, { region: Region; judge: (order: readonly Loop[]) => Legality }>();
  const verdicts: Verdict[] = [];
  for (const [rank, wanted] of promisingOrders(whole, band.loops).slice(0, MOST_TRIES).entries()) {
    // Loops that stay outermost need no proof: their indices are just further sizes.
    const kept = wanted.findIndex((loop, at) => loop !== band.loops[at]);
    const [loops, order] = [band.loops.slice(kept), wanted.slice(kept)];
    if (!isWritten(loops[0])) continue;
    let study = studies.get(loops[0]);
    if (!study) {
      const region = kept === 0 ? whole : new Region(program, routine, [loops[0]]);
      studies.set(loops[0], (study = { region, judge: judgeOrders(region, loops) }));
    }
    const enclosing = [...band.enclosing, ...band.loops.slice(0, kept)];
    const verdict = verdictOn(study.region, { loops, enclosing }, order, study.judge(order));
    if (verdict.kind === "rewrite" || rank === 0) verdicts.push(verdict);
    if (verdicts.length === MOST_REWRITES) break;
  }
  return verdicts;
}

function verdictOn(region: Region, band: Band, order: readonly Loop[], legality: Legality): Verdict {
  const { title, gerund } = wording(band.loops, order);
  const scope = band.loops[0].span;
  const refuse = (obstacle: string): Refusal => {
    return {
      kind: "refusal",
      transform: "interchange",
      reason: `${gerund} is not offered, because ${obstacle}.`,
      scope,
    };
  };
  if (!legality.conditions) return refuse(legality.obstacle);
  const edits = editsFor(region, band, order);
  if (typeof edits === "string") return refuse(edits);
  return {
    kind: "rewrite",
    transform: "interchange",
    title,
    gerund,
    conditions: legality.conditions,
    edits,
    scope,
  };
}
