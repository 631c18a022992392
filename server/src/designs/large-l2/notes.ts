import { count, wholePercent } from "../../runtime/numbers";
import type { Values } from "./parameters";

/** What a run's counters tell the programmer. */
export function notesOf(
  { L2, instructionsPer100 }: Values,
  counters: Readonly<Record<string, number>>,
  hasFetches: boolean,
): string[] {
  const { l2Misses, l2CompulsoryMisses, missReduction, breakEvenCycles, l1DirtyShare } = counters;
  const { invalidationsThatRemoved, mruProbesPerHit, partialProbesPerHit } = counters;
  const notes = [
    "Stall cycles are a model cost: misses never overlap, nothing is prefetched, and writes are free.",
  ];
  if (!hasFetches) {
    notes.push(`Figures per instruction assume ${instructionsPer100 / 100} instructions for each access.`);
  }
  if (l2Misses > 0) {
    const share = wholePercent(l2CompulsoryMisses / l2Misses);
    notes.push(`${share} of the L2 misses are first touches, which no reordering can remove.`);
  }
  if (breakEvenCycles >= 0.01) {
    const cycles = breakEvenCycles.toFixed(2);
    notes.push(
      `This L2 beats the direct-mapped one as long as its hits are less than ${cycles} cycles slower.`,
    );
  }
  if (missReduction <= -0.01) {
    notes.push(
      `The direct-mapped L2 misses ${wholePercent(missReduction / (missReduction - 1))} less often.`,
    );
  }
  if (l1DirtyShare >= 0.5) {
    notes.push(
      `${wholePercent(l1DirtyShare)} of the L1 misses evict a dirty line, so stores cost more than is shown.`,
    );
  }
  if (invalidationsThatRemoved > 0) {
    notes.push(`Inclusion took ${count(invalidationsThatRemoved)} lines out of L1.`);
  }
  if (L2.ways > 2 && mruProbesPerHit > (L2.ways + 3) / 2) {
    const probes = `${mruProbesPerHit.toFixed(2)} probes, against ${partialProbesPerHit.toFixed(2)} with partial tags`;
    notes.push(
      `Hits tend to the older blocks of a set, as in a cyclic sweep: an MRU lookup needs ${probes}.`,
    );
  }
  return notes;
}
