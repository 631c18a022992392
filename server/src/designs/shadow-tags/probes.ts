import { bitCount, lowestBit } from "../parts/bit-masks";
import type { Complex } from "./complex";
import { DIRTY, ONLY_HERE } from "./states";

export const NO_COPY = -1;

function countOutcome({ counts, values }: Complex, isServedByL3: boolean, holders: number): void {
  if (isServedByL3) counts.outsideProbesServedByL3++;
  else if (holders !== 0 || !values.probeFilter) counts.outsideProbesForwarded++;
  else counts.outsideProbesFiltered++;
}

/** Another complex reads a line. Gives whether this one has it, and so supplies it. */
export function probeToShare(complex: Complex, line: number): boolean {
  const { shadow, l3Marks, values } = complex;
  const l3Slot = complex.l3.find(line);
  const holders = shadow.search(line, -1);
  countOutcome(complex, l3Slot >= 0, holders);
  if (l3Slot >= 0) {
    complex.supplyFromL3(l3Slot);
    l3Marks[l3Slot] &= DIRTY;
  } else {
    complex.countProbes(holders === 0 ? 0 : 1, values.complexCores);
    if (holders !== 0) complex.supplyFromL2(holders);
  }
  for (let rest = holders; rest !== 0; rest &= rest - 1) {
    const core = lowestBit(rest);
    complex.setState(core, shadow.slots[core], shadow.stateOf(core) & DIRTY);
  }
  return l3Slot >= 0 || holders !== 0;
}

/** Another complex takes a line to write it. Gives the `DIRTY` mark of the copies that were here, or `NO_COPY`. */
export function probeToInvalidate(complex: Complex, line: number): number {
  const l3Slot = complex.l3.find(line);
  const holders = complex.shadow.search(line, -1);
  const isInL3Alone = l3Slot >= 0 && holders === 0;
  countOutcome(complex, isInL3Alone, holders);
  if (!(isInL3Alone && complex.l3Marks[l3Slot] & ONLY_HERE)) {
    complex.countProbes(bitCount(holders), complex.values.complexCores);
  }
  if (l3Slot >= 0) complex.supplyFromL3(l3Slot);
  else if (holders !== 0) complex.supplyFromL2(holders);
  else return NO_COPY;
  return complex.invalidate(l3Slot, holders) & DIRTY;
}
