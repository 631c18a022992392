import { setsOf, type CacheLevel } from "../../cache/machine";
import { greatestCommonDivisor } from "../../runtime/arithmetic";
import { missCost } from "../cost";
import { sum, type NestProfile, type Use } from "../profile";
import { severityOf, type Context, type Finding, type Rule } from "../rule";
import { code, count, list, percent } from "../wording";

/** A fully associative cache of the same size would have hit. One finding for a nest, at its worst level. */
export const setConflict: Rule = {
  name: "set-conflict",
  cures: ["pad", "interchange", "tile", "distribute", "precollect"],
  check(nest, context) {
    const worst = context.machine.levels
      .map((_, level) => conflictAt(nest, level, context))
      .reduce((a, b) => (b.cycles > a.cycles ? b : a));
    return severityOf(worst.misses, worst.cycles, context) === "warning"
      ? [findingFor(nest, worst, context)]
      : [];
  },
};

interface Conflict {
  readonly level: number;
  readonly uses: readonly Use[];
  readonly misses: number;
  readonly cycles: number;
}

function conflictAt(nest: NestProfile, level: number, { machine }: Context): Conflict {
  const conflicts = (use: Use): number => use.levels[level].conflict;
  const uses = nest.uses
    .filter((use) => conflicts(use) > use.levels[level].misses / 2 && !use.site.node.assumedStride)
    .sort((a, b) => conflicts(b) - conflicts(a));
  const cycles = sum(uses, (use) => conflicts(use) * missCost(use, level, machine));
  return { level, uses, misses: sum(uses, conflicts), cycles };
}

/** How many of a level's sets a walk with this stride can reach. */
function setsReached(strideBytes: number, level: CacheLevel): number {
  const wayBytes = level.bytes / level.ways;
  return Math.min(wayBytes / greatestCommonDivisor(strideBytes, wayBytes), setsOf(level));
}

function findingFor(nest: NestProfile, { level, uses, misses }: Conflict, { machine }: Context): Finding {
  const cache = machine.levels[level];
  const [{ reference, movingStride }] = uses;
  const cost = `${percent(misses / nest.levels[level].misses)} of the nest's ${cache.name} misses are conflicts`;
  const strideBytes = Math.abs(movingStride?.bytes ?? 0);
  const sets = strideBytes ? setsReached(strideBytes, cache) : setsOf(cache);
  const shared = { rule: setConflict, severity: "warning", nest, uses } as const;
  if (sets < setsOf(cache)) {
    const reach = `only ${count(sets)} of ${cache.name}'s ${count(setsOf(cache))} sets`;
    return {
      ...shared,
      problem: `${code(reference.text)} strides ${count(strideBytes)} B, which reaches ${reach}: ${cost}.`,
      remedy: `Pad the leading dimension of ${code(reference.name)} by ${cache.lineBytes} B.`,
    };
  }
  const names = [...new Set(uses.map((use) => code(use.reference.text)))];
  const clash = names.length > 1 ? "evict each other from" : "crowds";
  return {
    ...shared,
    problem: `${list(names)} ${clash} the same ${cache.ways}-way sets of ${cache.name}: ${cost}.`,
    remedy: `Pad the data so that it spreads over the sets, or touch less of it in one loop.`,
  };
}
