import { count } from "../../runtime/numbers";
import type { Measurements } from "../design";
import { ratio } from "../parts/lines";
import { EMPTY } from "../parts/tag-array";
import { stallCyclesOf } from "../parts/three-levels";
import type { Core } from "./core";
import type { Counters } from "./counters";
import type { MachineValues, Scheme } from "./settings";
import type { SharedCache } from "./shared-cache";

const MESI_BITS = 2;
/** Two for the L1D and one for the L1I. */
const RECORD_BITS = 3;

interface Run {
  readonly values: MachineValues;
  readonly scheme: Scheme;
  readonly counters: Counters;
  readonly bySite: Measurements["bySite"];
  readonly cores: readonly Core[];
  readonly l3: SharedCache;
  readonly lineBytes: number;
  readonly geometryNotes: readonly string[];
}

function distinctLinesIn(core: Core): number {
  const caches = [core.l2, core.l1d, core.l1i];
  let lines = 0;
  for (const [at, { tags }] of caches.entries()) {
    const counted = caches.slice(0, at);
    for (const line of tags.keys)
      if (line !== EMPTY && counted.every((cache) => cache.find(line) < 0)) lines++;
  }
  return lines;
}

function* notesOf({ scheme, counters, geometryNotes }: Run, l1iSnoops: number): Generator<string> {
  yield* geometryNotes;
  if (scheme.isInclusive) return;
  yield counters.keptInL1 > 0
    ? `${count(counters.keptInL1)} times a line stayed in an L1 as it left the L2. An inclusive L2 would have taken it away.`
    : "No line left the L2 while an L1 held it, so partial inclusion saved nothing.";
  if (counters.l1iMisses === 0) {
    yield `There were no instruction fetches, so only the L3 made the L1D be snooped. The L1I was snooped ${count(l1iSnoops)} times.`;
  }
}

export function measurementsOf(run: Run): Measurements {
  const { counters } = run;
  const l1dSnoops = counters.l1dSnoopsForL1i + counters.l1dSnoopsForL3 + counters.l1dSnoopsForL2Eviction;
  const l1iSnoops = counters.l1iSnoopsForL1d + counters.l1iSnoopsForL3 + counters.l1iSnoopsForL2Eviction;
  const ownershipTrips = counters.permissionsFromL3 + counters.upgradesFromL3;
  return {
    misses: counters.l2Misses,
    bytes: (counters.l2Misses + counters.writeBacks) * run.lineBytes,
    stallCycles: stallCyclesOf(run.values, {
      l2: counters.l2Hits + counters.permissionRequests - ownershipTrips,
      l3: counters.l3Hits + ownershipTrips,
      memory: counters.l3Misses,
    }),
    levels: {
      L1: { misses: counters.l1dMisses },
      L2: { misses: counters.l2Misses },
      L3: { misses: counters.l3Misses },
    },
    counters: {
      l1dSnoopsPerThousandLoads: 1000 * ratio(l1dSnoops, counters.loads),
      l1dSnoops,
      l1iSnoops,
      ...counters,
      memoryWriteBacks: run.l3.memory.writeBacks,
      distinctLines: Math.max(...run.cores.map(distinctLinesIn)),
      stateBitsPerLine: MESI_BITS + (run.scheme.keepsRecords ? RECORD_BITS : 0),
    },
    bySite: run.bySite,
    notes: [...notesOf(run, l1iSnoops)],
  };
}
