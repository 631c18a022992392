import { ACCESSES, USED_BYTES } from "../cache/counts";
import { engineFor, type Engine } from "../cache/engine";
import type { CacheLevel } from "../cache/machine";
import { MissCounter, missCounterFor } from "../cache/miss-counter";
import { AccessCounter } from "../trace/count";
import type { Part, Plan } from "../trace/plan";
import { RunEmitter } from "../trace/runs";
import {
  evictorsOf,
  figuresOf,
  rowOf,
  type Hooks,
  type LevelFigures,
  type NestPrediction,
  type Requests,
} from "./prediction";

/** Sends the parts through a simulator, reporting progress as it goes. */
function simulate(simulator: Engine | MissCounter, plan: Plan, parts: readonly Part[], hooks: Hooks): void {
  const { checkpoint, onProgress } = hooks;
  const indices = new Float64Array(plan.depth);
  const total = onProgress ? new AccessCounter(indices).count(parts)[0] : 0;
  simulator.start(plan.sites.length, (accesses) => {
    checkpoint?.();
    if (total > 0) onProgress?.(Math.min(accesses / total, 1));
  });
  new RunEmitter(simulator, indices).emit(parts);
}

/** Simulates every access of the first `count` nests, in order, on caches that start cold. */
export function simulateExactly(
  plan: Plan,
  levels: readonly CacheLevel[],
  requests: Requests = {},
  count = plan.nests.length,
): NestPrediction[] {
  if (count === 0) return [];
  const nests = plan.nests.slice(0, count);
  const engine = engineFor(levels);
  simulate(
    engine,
    plan,
    nests.flatMap((nest) => nest.body),
    requests,
  );
  engine.retireResidents();

  return nests.map(({ sites: range }) => {
    const rows = engine.takeCounts(range);
    const sites = Array.from({ length: range.count }, (_, site) => {
      const row = rowOf(rows, site, levels.length);
      return {
        accesses: row[ACCESSES],
        usedBytes: row[USED_BYTES],
        levels: levels.map((_, level) => figuresOf(row, level)),
        evictors: evictorsOf(engine, site, row, range, requests),
      };
    });
    return { method: "exact", sites, margins: levels.map(() => 0) };
  });
}

/** Whether `withExactMisses` can take this plan on these levels. */
export function canCountMisses(plan: Plan, levels: readonly CacheLevel[]): boolean {
  const ends = [...plan.regions.values()].map(({ base, reach }) => base + reach[1]);
  return MissCounter.supports(levels, Math.max(0, ...ends));
}

function withMisses(estimate: LevelFigures, misses: number): LevelFigures {
  const ratio = estimate.misses > 0 ? misses / estimate.misses : 0;
  const conflict = estimate.conflict * ratio;
  const compulsory = Math.min(estimate.compulsory, misses - conflict);
  return { misses, margin: 0, compulsory, conflict, writeBacks: estimate.writeBacks };
}

/** Simulates every access for its misses alone, which is many times faster, and fits the estimates to them. */
export function withExactMisses(
  estimates: readonly NestPrediction[],
  positions: readonly number[],
  plan: Plan,
  levels: readonly CacheLevel[],
  hooks: Hooks,
): NestPrediction[] {
  const counter = missCounterFor(levels);
  simulate(
    counter,
    plan,
    plan.nests.slice(0, Math.max(...positions) + 1).flatMap((nest) => nest.body),
    hooks,
  );
  return estimates.map((nest, at) => {
    if (nest.method === "exact") return nest;
    const sites = nest.sites.map((estimate, site) => {
      const { accesses, misses } = counter.countsOf(plan.nests[positions[at]].sites.first + site);
      const [{ misses: estimated }] = estimate.levels;
      return {
        ...estimate,
        accesses,
        usedBytes: misses[0] * (estimated > 0 ? estimate.usedBytes / estimated : levels[0].lineBytes),
        levels: estimate.levels.map((figures, level) => withMisses(figures, misses[level])),
      };
    });
    return { method: "exact-misses", sites, margins: levels.map(() => 0) };
  });
}
