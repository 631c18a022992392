import { isAffineIn } from "../bind/formula";
import type { Loop } from "../program/program";
import type { Behaviour, Evidence } from "../transform/transform";
import { capacityMisses, keyOf, type Profile, type Use } from "./profile";
import { typicalTrips } from "./trips";

function behaviourOf({ accesses, usedBytes, levels, site }: Use, lineBytes: number): Behaviour {
  return {
    accesses,
    usedShare: (usedBytes ?? lineBytes) / lineBytes,
    misses: levels.map((figures) => ({
      all: figures.misses,
      capacity: capacityMisses(figures),
      conflict: figures.conflict,
    })),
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
export function evidenceOf({ nests, machine: { levels } }: Profile): Evidence {
  const uses = new Map(nests.flatMap((nest) => nest.uses).map((use) => [keyOf(use.reference), use]));
  const trips = new Map<Loop, number>();
  for (const { site } of uses.values()) {
    typicalTrips(site.loops).forEach((count, at) => trips.set(site.loops[at].source, count));
  }
  return {
    levels,
    tripsOf: (loop) => trips.get(loop),
    behaviourOf(reference) {
      const use = uses.get(keyOf(reference));
      return use && behaviourOf(use, levels[0].lineBytes);
    },
  };
}
