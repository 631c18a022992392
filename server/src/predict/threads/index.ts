import type { AccessNode, Kernel } from "../../bind/kernel";
import { linesOf, type CacheLevel } from "../../cache/machine";
import type { Plan, PlannedNest } from "../../trace/plan";
import { kernelOfThread, type Team } from "../../trace/team";
import type { LevelFigures, NestPrediction, SitePrediction } from "../prediction";
import { coherenceRates, type CoherenceRates } from "./coherence";

/** A kernel's figures on one thread, and the means to get them for a part of it. */
export interface SerialRun {
  readonly kernel: Kernel;
  readonly plan: Plan;
  readonly levels: readonly CacheLevel[];
  /** The positions of the nests that are wanted, with their figures and their teams. */
  readonly nests: readonly number[];
  readonly predictions: readonly NestPrediction[];
  readonly teams: readonly (readonly Team[])[];
  readonly planOf: (kernel: Kernel) => Plan;
  readonly predict: (plan: Plan, levels: readonly CacheLevel[], nests: readonly number[]) => NestPrediction[];
}

/** Of a larger team, so many threads stand for all. */
const SIMULATED_THREADS = 4;
/** How often lines change hands depends on timing: lockstep is about the worst case. */
const COHERENCE_DOUBT = 0.5;

/** With three levels or more, the last is shared. */
export const privateLevelsOf = (levels: readonly CacheLevel[]): readonly CacheLevel[] =>
  levels.length > 2 ? levels.slice(0, -1) : levels;

function nodesOf(plan: Plan, { sites: { first, count } }: PlannedNest): AccessNode[] {
  return plan.sites.slice(first, first + count).map((site) => site.node);
}

function combined(
  serial: SitePrediction,
  shares: readonly SitePrediction[],
  rates: CoherenceRates | undefined,
  privateLevels: number,
): SitePrediction {
  const sum = (value: (share: SitePrediction) => number): number =>
    shares.reduce((total, share) => total + value(share), 0);
  const simulated = sum((share) => share.accesses);
  if (simulated === 0) return serial;
  const scale = serial.accesses / simulated;
  const lost = (rates?.lost ?? 0) * serial.accesses;
  const levels = serial.levels.map((alone, level): LevelFigures => {
    if (level >= privateLevels) return alone;
    const total = (field: "misses" | "margin" | "compulsory" | "conflict" | "writeBacks"): number =>
      scale * sum((share) => share.levels[level][field]);
    const coherence = Math.min(lost, Math.max(serial.accesses - total("misses"), 0));
    return {
      misses: total("misses") + coherence,
      margin: total("margin") + COHERENCE_DOUBT * coherence,
      compulsory: total("compulsory"),
      conflict: total("conflict"),
      writeBacks: total("writeBacks"),
      coherence,
    };
  });
  const ownMisses = sum((share) => share.levels[0].misses);
  return {
    ...serial,
    levels,
    usedBytes:
      ownMisses > 0 ? (sum((share) => share.usedBytes) / ownMisses) * levels[0].misses : serial.usedBytes,
    falseSharing: rates?.lost ? ((levels[0].coherence ?? 0) * rates.falselyLost) / rates.lost : 0,
  };
}

/**
 * The figures of parallel nests, summed over their threads. Each thread's share is simulated on private caches of
 * its own, and the misses that coherence adds are measured apart. The shared level keeps its serial figures.
 */
export function withThreads(run: SerialRun): readonly NestPrediction[] {
  const { kernel, plan, nests, predictions } = run;
  const teams = run.teams.flat();
  if (teams.length === 0) return predictions;
  const levels = privateLevelsOf(run.levels);
  const outermost = levels[levels.length - 1];
  const parallel = nests.filter((_, at) => run.teams[at].length > 0);
  const size = Math.min(...teams.map((team) => team.size));
  const count = Math.min(size, SIMULATED_THREADS);

  const shares = new Map<AccessNode, SitePrediction[]>();
  for (let pick = 0; pick < count; pick++) {
    const own = run.planOf(kernelOfThread(kernel, teams, Math.round((pick * (size - 1)) / (count - 1))));
    run.predict(own, levels, parallel).forEach(({ sites }, at) => {
      nodesOf(own, own.nests[parallel[at]]).forEach((node, site) =>
        shares.set(node, [...(shares.get(node) ?? []), sites[site]]),
      );
    });
  }
  const rates = new Map(
    teams.flatMap((team) => [...coherenceRates(team, plan, outermost.lineBytes, linesOf(outermost))]),
  );

  return predictions.map((serial, at) => {
    if (run.teams[at].length === 0) return serial;
    const sites = nodesOf(plan, plan.nests[nests[at]]).map((node, site) =>
      combined(serial.sites[site], shares.get(node) ?? [], rates.get(node), levels.length),
    );
    const margins = serial.margins.map((margin, level) =>
      level < levels.length ? sites.reduce((total, site) => total + site.levels[level].margin, 0) : margin,
    );
    return { method: "estimated", sites, margins };
  });
}
