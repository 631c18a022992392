/** Every field is reported under its own name, summed over the cores. */
export class Counters {
  loads = 0;
  l1dHits = 0;
  l1dMisses = 0;
  l1iHits = 0;
  l1iMisses = 0;
  l2Hits = 0;
  l2Misses = 0;
  l3Hits = 0;
  l3Misses = 0;
  l1dSnoopsForL1i = 0;
  l1dSnoopsForL3 = 0;
  l1dSnoopsForL2Eviction = 0;
  l1dSnoopsInVain = 0;
  l1iSnoopsForL1d = 0;
  l1iSnoopsForL3 = 0;
  l1iSnoopsForL2Eviction = 0;
  l1iSnoopsInVain = 0;
  /** Stores to a line that the L1D holds in S. */
  permissionRequests = 0;
  /** Those that the L2 could not grant by itself. */
  permissionsFromL3 = 0;
  /** Store misses that found the line in S in the L2. */
  upgradesFromL3 = 0;
  /** Dirty lines that went from a core to the L3, by any way. */
  writeBacks = 0;
  /** Those that came from an L1D, with no line in the L2. */
  bypassingWriteBacks = 0;
  /** L2 evictions that left a copy in an L1. */
  keptInL1 = 0;
  stateReads = 0;
  stateWrites = 0;
  /** Transactions that go down the L2's pipeline again, to write an array that they have read. */
  secondPasses = 0;
}

export type Cause = "other L1" | "L3" | "L2 eviction";

export function countDataSnoop(counters: Counters, cause: Cause, isHeld: boolean): void {
  if (cause === "other L1") counters.l1dSnoopsForL1i++;
  else if (cause === "L3") counters.l1dSnoopsForL3++;
  else counters.l1dSnoopsForL2Eviction++;
  if (!isHeld) counters.l1dSnoopsInVain++;
}

export function countCodeSnoop(counters: Counters, cause: Cause, isHeld: boolean): void {
  if (cause === "other L1") counters.l1iSnoopsForL1d++;
  else if (cause === "L3") counters.l1iSnoopsForL3++;
  else counters.l1iSnoopsForL2Eviction++;
  if (!isHeld) counters.l1iSnoopsInVain++;
}
