import { formatSize } from "../../cache/machines/geometry";
import { count } from "../../runtime/numbers";
import type { Measurements } from "../design";
import { commonLineNotes } from "../parts/common-line";
import type { Complex } from "./complex";
import type { Counts } from "./counts";
import type { Values } from "./parameters";
import { ENTRY_BITS } from "./shadow";

interface Run {
  readonly values: Values;
  readonly counts: Counts;
  readonly complexes: readonly Complex[];
  readonly bySite: Measurements["bySite"];
}

function notesOf({ values: { L1, L2, L3, withL1 }, counts }: Run): string[] {
  const transfers = counts.fromOtherL2 + counts.fromOtherComplex;
  const notes = [
    `This L3 holds L2 victims, so the capacities add up: tiles for one core may fill ${formatSize(L2.bytes + L3.bytes)}. It served ${count(counts.fromL3)} of ${count(counts.l2Misses)} L2 misses.`,
    `The L2s got ${count(counts.l2Probes)} probes, against ${count(counts.broadcastL2Probes)} by broadcast. Shadow tags add no hits.`,
  ];
  if (counts.l2Invalidations > 0) {
    notes.push(
      `Writes invalidated ${count(counts.l2Invalidations)} copies in other L2s, and lines passed between cores ${count(transfers)} times: if threads write different elements of one line, pad those to ${L2.lineBytes} B or use a reduction.`,
    );
  }
  if (counts.fromOtherComplex > 0) {
    notes.push(
      `${count(counts.fromOtherComplex)} lines came from another complex, by system-wide probes: keep threads that share data in one complex.`,
    );
  }
  return [
    ...notes,
    ...commonLineNotes(withL1 ? [L1, L3] : [L3], L2.lineBytes),
    "Zen processors have a victim L3 with shadow tags. The states Fe and Od are a patent application's, and the latencies are estimates.",
  ];
}

export function measurementsOf(run: Run): Measurements {
  const { values, counts, complexes, bySite } = run;
  const { L2, withL1 } = values;
  const l1Misses = complexes.flatMap(({ cores }) => cores).reduce((sum, core) => sum + core.innerMisses, 0);
  const misses = counts.fromMemory + counts.fromOtherComplex;
  const isShadowUsed = values.probeFilter || values.localOwnership || values.noticeSuppression;
  const shadowEntries = isShadowUsed ? (complexes.length * values.complexCores * L2.bytes) / L2.lineBytes : 0;
  return {
    misses,
    bytes: (misses + counts.writeBacks) * L2.lineBytes,
    stallCycles:
      (withL1 ? l1Misses - counts.l2Misses : 0) * values.l2Latency +
      (counts.fromL3 + counts.chgToXLocal) * values.l3Latency +
      counts.fromOtherL2 * values.transferLatency +
      (misses + counts.chgToXSystemWide) * values.memoryLatency,
    levels: {
      ...(withL1 ? { L1: { misses: l1Misses } } : {}),
      L2: { misses: counts.l2Misses },
      L3: { misses },
    },
    counters: { ...counts, shadowEntries, shadowBytes: Math.ceil((shadowEntries * ENTRY_BITS) / 8) },
    bySite,
    notes: notesOf(run),
  };
}
