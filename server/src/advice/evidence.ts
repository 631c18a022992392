import { isAffineIn } from "../bind/formula";
import { tlbLevelsOf } from "../cache/machine";
import type { Loop } from "../program/program";
import type { Behaviour, Evidence } from "../transform/transform";
import { capacityMisses, keyOf, type Profile, type Use } from "./profile";
import { thrashesTlb } from "./thrashing";
import { typicalTrips } from "./trips";

function behaviourOf(
  { accesses, usedBytes, levels, tlb, site }: Use,
  lineBytes: number,
  withTlb: boolean,
): Behaviour {
  const pages = tlb?.[0].misses ?? 0;
  return {
    accesses,
    usedShare: (usedBytes ?? lineBytes) / lineBytes,
    misses: [
      ...levels.map((figures) => ({
        all: figures.misses,
        capacity: capacityMisses(figures),
        conflict: figures.conflict,
      })),
      ...(withTlb ? [{ all: pages, capacity: pages, conflict: 0 }] : []),
    ],
    strideIn(source) {
      const { offset } = site.node;
      const loop = site.loops.find((each) => each.source === source);
      return loop && isAffineIn(offset, loop.depth)
        ? (offset.coefficients[loop.depth] ?? 0) * loop.step + 0
        : undefined;
    },
  };
}

/** What transforms may know of a routine's simulation. */
export function evidenceOf({ nests, machine }: Profile): Evidence {
  const { levels } = machine;
  const uses = new Map(nests.flatMap((nest) => nest.uses).map((use) => [keyOf(use.reference), use]));
  const trips = new Map<Loop, number>();
  for (const { site } of uses.values()) {
    typicalTrips(site.loops).forEach((count, at) => trips.set(site.loops[at].source, count));
  }
  // Where the caches keep a walk's lines and the TLB loses its pages, tiles are sized for that as for one more level.
  const withTlb = [...uses.values()].some(
    (use) => thrashesTlb(use, machine) && use.levels[0].misses < use.tlb![0].misses / 2,
  );
  return {
    levels: withTlb ? [...levels, tlbLevelsOf(machine)[0]] : levels,
    tripsOf: (loop) => trips.get(loop),
    behaviourOf(reference) {
      const use = uses.get(keyOf(reference));
      return use && behaviourOf(use, levels[0].lineBytes, withTlb);
    },
  };
}
