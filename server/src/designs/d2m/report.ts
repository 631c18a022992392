import { formatSize } from "../../cache/machines/geometry";
import { count } from "../../runtime/numbers";
import type { Measurements } from "../design";
import { commonLineNotes } from "../parts/common-line";
import { ratio } from "../parts/lines";
import type { Chip } from "./chip";
import { REGION_LINES } from "./metadata";

/** A smaller share of the accesses or misses is not worth a sentence. */
const NOTABLE = 0.1;

const percent = (part: number, whole: number): string => `${Number((100 * ratio(part, whole)).toFixed(1))}%`;

function adviceOf({ counts, values }: Chip, plainMisses = 0): string[] {
  const { accesses, l1Misses, md1Hits, invalidations, falseInvalidations } = counts;
  const region = `${count(REGION_LINES * values.L1.lineBytes)} B`;
  const advice = [
    `${count(l1Misses)} L1 misses, of which ${percent(counts.eventA + counts.eventB, l1Misses)} go straight to the data; ${percent(md1Hits, accesses)} of lookups hit MD1.`,
  ];
  if (plainMisses - l1Misses > NOTABLE * plainMisses) {
    advice.push(
      `Scrambling saves ${count(plainMisses - l1Misses)} of ${count(plainMisses)} misses, so addresses crowd into few sets: padding the rows by a line may do as much on ordinary hardware.`,
    );
  }
  const revisits = counts.md2Hits + counts.eventD1;
  if (revisits > NOTABLE * accesses) {
    advice.push(
      `${percent(revisits, accesses)} of lookups return to a region of ${region} that MD1, which holds ${count(values.md1Entries)}, has lost: interchange or tile, to visit fewer at a time.`,
    );
  }
  if (invalidations > 0) {
    advice.push(
      `Writes to regions that several cores use sent ${count(invalidations)} invalidations, ${count(falseInvalidations)} to cores without the line: where threads can work apart, give them aligned chunks of a multiple of ${region}.`,
    );
  }
  return advice;
}

function assumptionsOf({ data, values: { L1, L3 } }: Chip): string[] {
  const llcBytes = (data.slots - data.firstLlcSlot) * L1.lineBytes;
  return [
    ...commonLineNotes([L3], L1.lineBytes),
    ...(llcBytes < L3.bytes
      ? [`${data.slices} equal slices hold ${count(llcBytes)} B of the LLC's ${formatSize(L3.bytes)}.`]
      : []),
    "Latencies are estimates, since the paper gives none. There is no prefetcher and no instruction cache.",
  ];
}

/** `plainMisses` are those of an L1 without scrambling, where they were counted. */
export function measurementsOf(chip: Chip, plainMisses?: number): Measurements {
  const { missCycles, upgradeCycles, ...counts } = chip.counts;
  const { l1Misses } = counts;
  return {
    misses: l1Misses,
    bytes: (l1Misses + counts.eventE + counts.eventF) * chip.values.L1.lineBytes,
    stallCycles: missCycles + upgradeCycles,
    levels: { L1: { misses: l1Misses }, L3: { misses: counts.fromMemory } },
    counters: {
      ...counts,
      l1Hits: counts.accesses - l1Misses,
      directShare: ratio(counts.eventA + counts.eventB, l1Misses),
      privateShare: ratio(counts.privateMisses, l1Misses),
      missLatency: ratio(missCycles, l1Misses),
      ...(plainMisses === undefined ? {} : { unscrambledMisses: plainMisses }),
    },
    bySite: chip.bySite,
    notes: [...adviceOf(chip, plainMisses), ...assumptionsOf(chip)],
  };
}
