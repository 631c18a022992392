import { count } from "../../runtime/numbers";
import type { Load, Measurements } from "../design";
import type { LineMemory } from "../parts/state-cache";
import { stallCyclesOf } from "../parts/three-levels";
import type { Counters, SiteCounters } from "./counters";
import type { MachineValues, Policy } from "./settings";

/** Re-fetches below this share of all fetches are not worth a programmer's time. */
const VISIBLE_SHARE = 0.02;

interface Run {
  readonly values: MachineValues;
  readonly policy: Policy;
  readonly load: Load;
  readonly counters: Counters;
  readonly bySite: SiteCounters;
  readonly memory: LineMemory;
  readonly lineBytes: number;
  readonly geometryNotes: readonly string[];
}

function refetchNote({ counters: { refetches }, memory: { fetches }, load }: Run): string {
  if (refetches === 0)
    return "No memory fetch was of a line that the L3 had taken from a core that was using it.";
  const fact = `${count(refetches)} of ${count(fetches)} memory fetches brought back a line that a core would still have held, had the L3 not taken it.`;
  if (refetches < VISIBLE_SHARE * fetches) return `${fact} That is too few to matter.`;
  const neighbours = load.cores > 1 ? " It may be on another core." : "";
  return `${fact} Tile the loop that sweeps through the L3, if it has reuse.${neighbours}`;
}

function* notesOf(run: Run): Generator<string> {
  const { policy, counters } = run;
  yield* run.geometryNotes;
  if (policy.inclusion === "inclusive") yield refetchNote(run);
  if (policy.hints) {
    yield `The cores sent ${count(counters.hints)} hints, at no cost here, beside ${count(counters.l3Hits + counters.l3Misses)} requests to the L3.`;
  }
  if (policy.invalidatesEarly) {
    yield `The cores asked again in time for ${count(counters.rescues)} lines that were invalidated early.`;
  }
  if (policy.queries) {
    yield `${count(counters.saves)} of ${count(counters.queries)} queries found the line in a core, and kept it in the L3.`;
  }
  if (counters.prefetches > 0) yield "Misses include the lines that the prefetcher brought from memory.";
  if (counters.l1iMisses === 0 && (policy.hints || policy.queries || policy.invalidatesEarly)) {
    yield "There were no instruction fetches, which bring much of the paper's gain.";
  }
}

export function measurementsOf(run: Run): Measurements {
  const { values, counters, memory, load } = run;
  const leftCores = counters.l1dMisses + counters.l1iMisses - counters.l2Hits;
  return {
    misses: memory.fetches,
    bytes: (memory.fetches + memory.writeBacks) * run.lineBytes,
    stallCycles: stallCyclesOf(values, {
      l2: counters.l2Hits,
      l3: leftCores - counters.demandFetches + counters.upgrades,
      memory: counters.demandFetches,
    }),
    levels: {
      L1: { misses: counters.l1dMisses },
      ...(values.useL2 && { L2: { misses: counters.l2Misses } }),
      L3: { misses: memory.fetches },
    },
    counters: { ...counters, memoryFetches: memory.fetches, memoryWriteBacks: memory.writeBacks },
    bySite: Object.fromEntries(
      Object.entries(run.bySite).map(([name, counts]) => [name, counts.subarray(0, load.sites)]),
    ),
    notes: [...notesOf(run)],
  };
}
