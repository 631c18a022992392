// Modelled cycles rank findings and fixes. They are never shown as a run time.
import type { LoopNode } from "../bind/kernel";
import type { Machine } from "../cache/machine";
import { paceOf } from "./inner-loop";
import { sum, type NestProfile, type Use } from "./profile";
import { typicalTrips } from "./trips";

/**
 * What is left of a miss's latency: when a prefetcher sees it coming, when the next level is so near that later
 * instructions hide most of it, and otherwise.
 */
const EXPOSED_IN_STREAM = 0.12;
const EXPOSED_IF_NEAR = 0.25;
const EXPOSED_OTHERWISE = 0.4;
const NEAR_CYCLES = 20;
/** Prefetching and arithmetic overlap, but for this share of the shorter. */
const NOT_OVERLAPPED = 0.25;
/** Taking a line from another core's cache. */
export const TRANSFER_CYCLES = 60;
const CYCLES_PER_ACCESS = 0.6;
const VECTOR_BYTES = 16;
/** One floating-point operation waiting for the one before. */
const CYCLES_PER_SERIAL_ITERATION = 3;
/** Setting a loop up, its remainder, and the branch that leaves it. */
const CYCLES_PER_LOOP = 12;

const exposed = (latency: number): number =>
  latency * (latency < NEAR_CYCLES ? EXPOSED_IF_NEAR : EXPOSED_OTHERWISE);

/** The cycles that one miss of this use at a level adds. */
export function missCost({ prefetched }: Pick<Use, "prefetched">, level: number, machine: Machine): number {
  const { levels, memoryLatency } = machine;
  const latency = (levels[level + 1]?.latency ?? memoryLatency) - levels[level].latency;
  return prefetched * latency * EXPOSED_IN_STREAM + (1 - prefetched) * exposed(latency);
}

function cacheCycles(use: Pick<Use, "levels" | "prefetched">, machine: Machine): number {
  const transfers = TRANSFER_CYCLES * (use.levels[0].coherence ?? 0);
  return use.levels.reduce(
    (total, { misses, coherence = 0 }, level) => total + (misses - coherence) * missCost(use, level, machine),
    transfers,
  );
}

/** No prefetcher hides these. */
export function tlbCycles({ tlb }: Use, { tlbs = [] }: Machine): number {
  return tlb?.reduce((total, { misses }, at) => total + misses * exposed(tlbs[at].missCycles), 0) ?? 0;
}

export const stallCycles = (use: Use, machine: Machine): number =>
  cacheCycles(use, machine) + tlbCycles(use, machine);

/** The work of the uses that lie directly in one loop, had they never missed. */
function workCycles(loop: LoopNode | undefined, uses: readonly Use[]): number {
  if (!loop || loop.body.some((node) => node.kind === "loop"))
    return CYCLES_PER_ACCESS * sum(uses, (use) => use.accesses);
  const pace = paceOf(loop);
  const iterations = Math.max(...uses.map((use) => use.accesses / (use.access === "update" ? 2 : 1)));
  const lanes = ({ reference }: Use): number =>
    pace === "vector" ? Math.max(VECTOR_BYTES / reference.type.bytes, 1) : 1;
  const moving = uses.filter((use) => use.stride?.bytes !== 0);
  const issue =
    CYCLES_PER_ACCESS * (sum(moving, (use) => use.accesses / lanes(use)) + iterations / lanes(uses[0]));
  const entries = iterations / typicalTrips(uses[0].site.loops)[loop.depth];
  return (
    Math.max(issue, pace === "serial" ? CYCLES_PER_SERIAL_ITERATION * iterations : 0) +
    CYCLES_PER_LOOP * entries
  );
}

function nestCycles({ uses }: NestProfile, machine: Machine): number {
  const loops = [...new Set(uses.map((use) => use.site.loops.at(-1)))];
  return sum(loops, (loop) => {
    const own = uses.filter((use) => use.site.loops.at(-1) === loop);
    const work = workCycles(loop, own);
    const stalls = sum(own, (use) => stallCycles(use, machine));
    const streamed = sum(
      own,
      ({ levels, prefetched }) => prefetched * cacheCycles({ levels, prefetched: 1 }, machine),
    );
    return Math.max(work, streamed) + NOT_OVERLAPPED * Math.min(work, streamed) + stalls - streamed;
  });
}

/** The accesses made in inner loops whose iterations wait for each other. */
export function serialAccesses(nests: readonly NestProfile[]): number {
  return sum(
    nests.flatMap((nest) => nest.uses),
    ({ site, accesses }) => {
      const loop = site.loops.at(-1);
      return loop && paceOf(loop) === "serial" ? accesses : 0;
    },
  );
}

export function modelledCycles(nests: readonly NestProfile[], machine: Machine): number {
  return sum(nests, (nest) => nestCycles(nest, machine));
}
