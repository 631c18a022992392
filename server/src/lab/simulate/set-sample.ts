import type { CacheLevel } from "../../cache/machine";
import { Lots } from "../../designs/parts/generator";
import { lineOf } from "../../designs/parts/lines";
import { indexer } from "../../designs/parts/tag-array";
import { marginOfMean, variance } from "../../predict/interval";
import { greatestCommonDivisor, total } from "../../runtime/arithmetic";
import { InputError } from "../../runtime/errors";
import { hierarchyOf } from "./hierarchy";
import { bounded, type Method } from "./method";

/** An interval needs two observations. */
const LEAST_GROUPS = 2;
/** A group with this many times the accesses of the busiest sampled one is like nothing in the sample. */
const SKEW = 1.25;

/** Drawn by lot, since a pattern of sets would fall in step with strides. */
function drawGroups(groups: number, count: number): number[] {
  const lots = new Lots(groups);
  const order = Array.from({ length: groups }, (_, group) => group);
  for (let at = 0; at < count; at++) {
    const other = at + lots.below(groups - at);
    [order[at], order[other]] = [order[other], order[at]];
  }
  return order.slice(0, count);
}

/**
 * Follows one in `factor` groups of sets (Kessler 1991). A group is the addresses that agree in the index bits which
 * all levels share, so that each of its sets sees all its accesses.
 */
export function setSampleMethod(geometries: readonly CacheLevel[], factor: number): Method {
  const granuleBytes = Math.max(...geometries.map(({ lineBytes }) => lineBytes));
  const groups =
    geometries.map(({ bytes, ways }) => bytes / ways).reduce(greatestCommonDivisor, granuleBytes * 2 ** 16) /
    granuleBytes;
  const most = Math.floor(groups / LEAST_GROUPS);
  if (factor > most) {
    const limit =
      most > 1 ? `at most one in ${most} can be sampled` : "they cannot be sampled: try a time sample";
    throw new InputError(`the levels have too few sets in common, so ${limit}`);
  }
  const chosen = drawGroups(groups, Math.floor(groups / factor));
  const places = new Int32Array(groups).fill(-1);
  chosen.forEach((group, place) => (places[group] = place));
  const groupOf = indexer(groups);
  const levels = hierarchyOf(geometries);
  const accessesOf = new Float64Array(groups);
  const missesOf = levels.map(() => chosen.map(() => 0));

  function accessGranule(granule: number, address: number, bytes: number, write: boolean): void {
    const group = groupOf(granule);
    const place = places[group];
    accessesOf[group]++;
    if (place < 0) return;
    levels[0].access(address, bytes, write);
    for (let at = 0; at < levels.length && levels[at].misses > 0; at++) {
      missesOf[at][place] += levels[at].misses;
      levels[at].misses = 0;
    }
  }

  return {
    access(address, bytes, write) {
      const end = address + bytes;
      for (let granule = lineOf(address, granuleBytes); granule * granuleBytes < end; granule++) {
        const from = Math.max(address, granule * granuleBytes);
        accessGranule(granule, from, Math.min(end, (granule + 1) * granuleBytes) - from, write);
      }
    },
    finish() {
      const sampled = chosen.map((group) => accessesOf[group]);
      const busiest = sampled.reduce((a, b) => Math.max(a, b));
      const unlike = total([...accessesOf].filter((accesses) => accesses > SKEW * busiest));
      const unseen = total([...accessesOf]) - total(sampled);
      const figures = missesOf.map((misses) => {
        const estimate = (groups * total(misses)) / misses.length;
        const margin = groups * marginOfMean(variance(misses), misses.length, groups);
        // Groups that agree by chance still leave room for one miss in each of the others.
        const doubt = Math.max(margin, groups / misses.length);
        return bounded(
          [estimate - doubt, estimate, estimate + doubt + unlike],
          total(misses),
          total(misses) + unseen,
        );
      });
      const notes = [
        `${chosen.length} of ${groups} groups of sets were simulated.`,
        ...(unlike > 0
          ? [
              "Sets outside the sample are busier than any in it, so the upper bounds take all their accesses for misses.",
            ]
          : []),
      ];
      return { simulated: total(sampled), levels: figures, notes };
    },
  };
}
