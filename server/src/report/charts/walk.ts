// The order in which one reference visits its array.
import { loopOver, type Part, type Plan, type PlannedNest } from "../../trace/plan";
import { accessesOf } from "../../trace/stream";
import type { Step } from "../data";

/** Enough to cross a 64 B line of floats, and few enough to number. */
const MOST_STEPS = 20;
const MOST_BATCHES = 200;

function onlySite(parts: readonly Part[], site: number): Part[] {
  return parts.flatMap((part): Part[] => {
    if (part.kind === "access") return part.site === site ? [part] : [];
    if (part.kind === "loop") {
      const body = onlySite(part.body, site);
      return body.length > 0 ? [loopOver(part, body)] : [];
    }
    const [then, otherwise] = [part.then, part.otherwise].map((arm) => onlySite(arm, site));
    return then.length + otherwise.length > 0 ? [{ ...part, then, otherwise }] : [];
  });
}

/** The first elements that a site visits. Staying on one element is one step. */
export function stepsOf(plan: Plan, nest: PlannedNest, site: number, lineBytes: number): Step[] {
  const firstLine = Math.floor((plan.regions.get(plan.sites[site].node.region)?.base ?? 0) / lineBytes);
  const visited: number[] = [];
  let batches = 0;
  for (const { length, addresses } of accessesOf(plan, onlySite(nest.body, site))) {
    for (let at = 0; at < length && visited.length < MOST_STEPS; at++)
      if (addresses[at] !== visited.at(-1)) visited.push(addresses[at]);
    if (visited.length === MOST_STEPS || ++batches === MOST_BATCHES) break;
  }
  return visited.map((address) => ({
    cacheLine: Math.floor(address / lineBytes) - firstLine,
    byte: address % lineBytes,
  }));
}
