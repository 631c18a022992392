import { sum, type NestProfile, type Profile, type Use } from "../advice/profile";
import type { Region } from "../bind/kernel";
import { linesOf } from "../cache/machine";
import { type Interval, rangeOf, rangeOfIndex } from "../trace/bounds";
import type { Site } from "../trace/plan";
import type { WorkingSet } from "./result";

/** No fewer than the lines that a site touches, and the first and last that it can reach. */
function coverOf({ node, loops }: Site, lineBytes: number): { lines: number; reach: Interval } {
  const { offset, reference } = node;
  const indices: Interval[] = [];
  for (const loop of loops) indices.push(rangeOfIndex(loop, indices));
  const [low, high] = rangeOf(offset, indices);
  const reach = [
    Math.floor(low / lineBytes),
    Math.floor((high + reference.type.bytes - 1) / lineBytes),
  ] as const;
  if (offset.terms.length > 0) return { lines: Infinity, reach };

  const axes = loops.map(({ depth, step, first }) => {
    // Where its start moves, a loop may reach any value of its range.
    const unit = first.coefficients.length + first.terms.length > 0 ? 1 : Math.abs(step);
    const steps = Math.floor((indices[depth][1] - indices[depth][0]) / unit);
    return { stride: Math.abs(offset.coefficients[depth] ?? 0) * unit, steps };
  });
  let [pieces, pieceBytes, isInPhase] = [1, reference.type.bytes, true];
  for (const { stride, steps } of axes.filter(({ stride }) => stride).sort((a, b) => a.stride - b.stride)) {
    if (stride < pieceBytes + lineBytes) pieceBytes += stride * steps;
    else [pieces, isInPhase] = [pieces * (steps + 1), isInPhase && stride % lineBytes === 0];
  }
  const lead = isInPhase ? low - reach[0] * lineBytes : Math.max(lineBytes - reference.type.bytes, 0);
  return { lines: pieces * Math.ceil((lead + pieceBytes) / lineBytes), reach };
}

function mostLines(region: Region, sites: readonly Site[], lineBytes: number): number {
  const covers = sites.map((site) => coverOf(site, lineBytes));
  const first = covers.reduce((least, { reach }) => Math.min(least, reach[0]), Infinity);
  const last = covers.reduce((most, { reach }) => Math.max(most, reach[1]), -Infinity);
  const declared = Math.ceil((region.bytes ?? Infinity) / lineBytes);
  const bounds = [sum(covers, ({ lines }) => lines), last - first + 1, declared];
  return Math.max(Math.min(...bounds.filter((bound) => !Number.isNaN(bound))), 0);
}

const regionsOf = ({ sites }: Use): Region[] => sites.map(({ node }) => node.region);

/**
 * The first-level lines that each nest touches. Data that is new to a nest misses once for each of its lines, so the
 * simulation has counted those. Data that an earlier nest touched is bounded from the loops' ranges.
 */
export function workingSets({ nests, machine }: Profile): Map<NestProfile, WorkingSet> {
  const [level] = machine.levels;
  const seen = new Set<Region>();
  function workingSetOf(nest: NestProfile): WorkingSet {
    const uses = nest.uses.filter(({ accesses }) => accesses > 0);
    const regions = new Set(uses.flatMap(regionsOf));
    const isNew = (use: Use): boolean =>
      nest.teams.length === 0 && !regionsOf(use).some((each) => seen.has(each));
    const counted = sum(uses.filter(isNew), ({ levels }) => levels[0].compulsory);
    const old = uses.filter((use) => !isNew(use));
    const bounded = sum([...new Set(old.flatMap(regionsOf))], (region) => {
      const own = old.flatMap((use) => use.sites.filter(({ node }) => node.region === region));
      return mostLines(region, own, level.lineBytes);
    });
    // Each line that it touches is fetched, or was in the cache at its start.
    const fetched = sum(old, ({ levels }) => levels[0].misses + levels[0].margin) + linesOf(level);
    for (const region of regions) seen.add(region);
    return {
      bytes:
        level.lineBytes * Math.round(counted + Math.min(bounded, nest.teams.length ? Infinity : fetched)),
      method: old.length > 0 ? "bound" : nest.method === "exact" ? "exact" : "estimated",
    };
  }
  return new Map(nests.map((nest) => [nest, workingSetOf(nest)]));
}
