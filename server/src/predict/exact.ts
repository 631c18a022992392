import { ACCESSES, USED_BYTES } from "../cache/counts";
import { engineFor } from "../cache/engine";
import type { CacheLevel } from "../cache/machine";
import { AccessCounter } from "../trace/count";
import type { Plan } from "../trace/plan";
import { RunEmitter } from "../trace/runs";
import { evictorsOf, figuresOf, rowOf, type Hooks, type NestPrediction } from "./prediction";

/** Simulates every access of the first `count` nests, in order, on caches that start cold. */
export function simulateExactly(
  plan: Plan,
  levels: readonly CacheLevel[],
  { checkpoint, onProgress }: Hooks = {},
  count = plan.nests.length,
): NestPrediction[] {
  if (count === 0) return [];
  const nests = plan.nests.slice(0, count);
  const parts = nests.flatMap((nest) => nest.body);
  const indices = new Float64Array(plan.depth);
  const total = onProgress ? new AccessCounter(indices).count(parts)[0] : 0;
  const engine = engineFor(levels);
  engine.start(plan.sites.length, (accesses) => {
    checkpoint?.();
    if (total > 0) onProgress?.(Math.min(accesses / total, 1));
  });
  new RunEmitter(engine, indices).emit(parts);
  engine.retireResidents();

  return nests.map(({ sites: range }) => {
    const rows = engine.takeCounts(range);
    const sites = Array.from({ length: range.count }, (_, site) => {
      const row = rowOf(rows, site, levels.length);
      return {
        accesses: row[ACCESSES],
        usedBytes: row[USED_BYTES],
        levels: levels.map((_, level) => figuresOf(row, level)),
        evictors: evictorsOf(engine, site, row, range),
      };
    });
    return { exact: true, sites, margins: levels.map(() => 0) };
  });
}
