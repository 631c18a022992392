import { formatSize } from "../../cache/machines/geometry";
import { count } from "../../runtime/numbers";
import { conflictsOf, expectedConflicts, fewestConflicts, mostConflicts } from "./conflict-model";
import type { Layout } from "./layout";
import type { Values } from "./parameters";
import type { Shuffle } from "./shuffle";
import { spreadOf } from "./spread";

type Counters = Readonly<Record<string, number>>;

export const sum = <T>(items: readonly T[], figure: (item: T) => number): number =>
  items.reduce((total, item) => total + figure(item), 0);

/** Conflicts are those within each address space, summed. All figures but the spread are means over the shuffles. */
export function countersOf(
  { L2: { ways } }: Values,
  { frames, poolFrames, cacheBins: bins, policyBins }: Layout,
  shuffles: readonly Shuffle[],
  pagesTouched: number,
): Counters {
  const mean = <T>(items: readonly T[], figure: (item: T) => number): number =>
    sum(items, figure) / shuffles.length;
  const spaces = shuffles.map((shuffle) => shuffle.pagesByBin());
  const placements = spaces.flat().map((byBin) => ({ pages: sum([...byBin], Number), bins, ways, frames }));
  const conflicts = mean(spaces.flat(), (byBin) => conflictsOf(byBin, ways));
  const totalsByBin = spaces.map((all) => all[0].map((_, bin) => sum(all, (byBin) => byBin[bin])));
  const misses = spreadOf(shuffles.map(({ l2 }) => l2.misses));
  return {
    missesMean: misses.mean,
    missesMedian: misses.median,
    missesLeast: misses.least,
    missesMost: misses.most,
    ...(misses.margin !== undefined && {
      missesLow: Math.max(0, misses.mean - misses.margin),
      missesHigh: misses.mean + misses.margin,
    }),
    bins,
    pagesTouched,
    pagesPerBin: mean(placements, ({ pages }) => pages) / bins,
    pagesInEmptiestBin: mean(totalsByBin, (byBin) => byBin.reduce((a, b) => Math.min(a, b))),
    pagesInFullestBin: mean(totalsByBin, (byBin) => byBin.reduce((a, b) => Math.max(a, b))),
    conflicts,
    fewestConflicts: mean(placements, fewestConflicts),
    expectedRandomConflicts: mean(placements, expectedConflicts),
    mostConflicts: mean(placements, mostConflicts),
    avoidableConflicts: conflicts - mean(placements, fewestConflicts),
    pageFaults: mean(shuffles, ({ faults }) => faults),
    pageOuts: mean(shuffles, ({ pageOuts }) => pageOuts),
    poolFramesPerBin: poolFrames / policyBins,
    preferredBinEmpty: mean(shuffles, ({ secondChoices }) => secondChoices),
  };
}

export function notesOf({ L2, page, memory, shuffles }: Values, counters: Counters): string[] {
  const { bins, missesLeast, missesMost, missesLow, missesHigh, avoidableConflicts, pageOuts } = counters;
  const notes = [];
  if (bins === 1) notes.push("A page covers a whole way of L2, so placement has no effect on it.");
  else if (shuffles === 1) notes.push("This is one shuffle of memory; another may give other figures.");
  else if (missesLeast === missesMost) notes.push(`All ${shuffles} shuffles of memory miss equally often.`);
  else {
    notes.push(
      `Over ${shuffles} shuffles of memory, L2 misses run from ${count(missesLeast)} to ${count(missesMost)}. ` +
        `The mean is shown; its 90% interval is ${count(missesLow)} to ${count(missesHigh)}.`,
    );
  }
  if (avoidableConflicts >= 1) {
    notes.push(
      `An even placement would spare ${count(avoidableConflicts)} of the ${count(counters.pagesTouched)} pages a ` +
        `conflict. Keep reused data well under ${formatSize(L2.bytes)}, or use pages of at least ` +
        `${formatSize(L2.bytes / L2.ways)}.`,
    );
  }
  if (bins > 1) {
    notes.push(
      `Pages of ${formatSize(page)} get frames in the order of first touch here, not that of an earlier initialisation.`,
    );
  }
  if (pageOuts > 0) {
    notes.push(
      `The footprint overflows ${formatSize(memory)} of memory, so ${count(pageOuts)} pages were paged out, ` +
        "at no cost in cycles. Raise `memory` to avoid that.",
    );
  }
  return notes;
}
