import { linesOf } from "../../cache/machine";
import { planOf } from "../../trace/plan";
import { tryInclusion } from "../back-invalidation";
import { byArray, keyOf, type NestProfile, sum, type Use } from "../profile";
import type { Context, Finding, Rule } from "../rule";
import { code, count, percent } from "../wording";

/** Of the nest's misses at the inclusive level. */
const VISIBLE_SHARE = 0.02;
/** Hot data is fetched by the level above in at most this share of the times that it comes to a line. */
const HOT_MISS_SHARE = 0.25;

/** The lines of a use that are read again and again, and that the level above `level` keeps. */
function hotLines({ accesses, levels, reference }: Use, level: number, { machine }: Context): number {
  const { misses } = levels[level - 1];
  const visits = (accesses * reference.type.bytes) / machine.levels[level - 1].lineBytes;
  return misses <= HOT_MISS_SHARE * visits ? Math.min(misses, linesOf(machine.levels[level - 1])) : 0;
}

/** Each time that a stream fills the level, hot data is lost once. So this bounds the share, and spares most trials. */
function isSuspect(nest: NestProfile, level: number, context: Context): boolean {
  const lines = linesOf(context.machine.levels[level]);
  const hot = sum(nest.uses, (use) => hotLines(use, level, context));
  return nest.levels[level].misses > 2 * lines && 2 * hot >= VISIBLE_SHARE * lines;
}

function findingAt(rule: Rule, nest: NestProfile, level: number, context: Context): Finding[] {
  const levels = context.machine.levels.slice(0, level + 1);
  const lineBytes = Math.max(...context.machine.levels.map((each) => each.lineBytes));
  const plan = planOf({ ...context.kernel, nests: [nest.nest] }, lineBytes);
  const { accesses, isWhole, inclusive, plain } = tryInclusion(plan, levels);
  const missesOf = (uses: readonly Use[], misses: Float64Array): number => {
    const keys = new Set(uses.map((use) => keyOf(use.reference)));
    return sum([...plan.sites.keys()], (site) =>
      keys.has(keyOf(plan.sites[site].node.reference)) ? misses[site] : 0,
    );
  };
  const lost = (uses: readonly Use[]): number => missesOf(uses, inclusive) - missesOf(uses, plain);
  const [victim] = byArray(nest.uses).sort((a, b) => lost(b) - lost(a));
  const [stream] = byArray(nest.uses).sort((a, b) => missesOf(b, plain) - missesOf(a, plain));
  const all = missesOf(nest.uses, inclusive);
  if (Math.min(lost(victim), lost(nest.uses)) < VISIBLE_SHARE * all) return [];

  const [above, { name }] = levels.slice(-2);
  const [hot, cold] = [victim, stream].map(([use]) => code(use.reference.name));
  const cause = `${victim === stream ? "the rest of it" : `streaming ${cold}`} pushes it out of the inclusive ${name}`;
  const extent = isWhole ? "" : `, over the first ${count(accesses)} accesses`;
  const cost = `${count(lost(victim))} of its ${count(missesOf(victim, inclusive))} ${name} misses and ${percent(lost(victim) / all)} of the nest's`;
  return [
    {
      rule,
      severity: "hint",
      nest,
      uses: victim.sort((a, b) => lost([b]) - lost([a])),
      problem: `${hot} is hot in ${level > 1 ? `${above.name} or above` : above.name}, yet ${cause}. That makes ${cost}${extent}.`,
      remedy: `Tile the loop, so that less of ${hot} is in use at a time.`,
    },
  ];
}

/** An inclusive level evicts data that is hot above it, since it never sees those hits (Jaleel et al. 2010). */
export const inclusionVictim: Rule = {
  name: "inclusion-victim",
  cures: [],
  isSlow: true,
  check(nest, context) {
    if (nest.teams.length > 0) return [];
    return context.machine.levels
      .flatMap(({ inclusion }, level) => (level > 0 && inclusion === "inclusive" ? level : []))
      .filter((level) => isSuspect(nest, level, context))
      .flatMap((level) => findingAt(this, nest, level, context));
  },
};
