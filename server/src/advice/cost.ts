import type { Machine } from "../cache/machine";
import { sum, type NestProfile, type Use } from "./profile";

/** What is left of a miss's latency when a prefetcher sees it coming, and when only overlap hides some. */
const EXPOSED_IN_STREAM = 0.15;
const EXPOSED_OTHERWISE = 0.5;
const CYCLES_PER_ACCESS = 0.5;

/** The cycles that one miss of this use at a level adds. A model for ranking, not a run time. */
export function missCost(use: Use, level: number, { levels, memoryLatency }: Machine): number {
  const latency = (levels[level + 1]?.latency ?? memoryLatency) - levels[level].latency;
  const isStream = use.movingStride && Math.abs(use.movingStride.bytes) <= levels[0].lineBytes;
  return latency * (isStream ? EXPOSED_IN_STREAM : EXPOSED_OTHERWISE);
}

export function stallCycles(use: Use, machine: Machine): number {
  return use.levels.reduce((total, { misses }, level) => total + misses * missCost(use, level, machine), 0);
}

export function modelledCycles(nests: readonly NestProfile[], machine: Machine): number {
  return sum(
    nests,
    (nest) => CYCLES_PER_ACCESS * nest.accesses + sum(nest.uses, (use) => stallCycles(use, machine)),
  );
}
