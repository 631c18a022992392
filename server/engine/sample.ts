import { allocateZeroed, GOLDEN } from "./arena";

/**
 * Set sampling (Kessler 1991). Addresses fall into groups of 2^factorShift granules, and one granule of
 * each group is kept. The choice repeats with a period that divides every sampled level's sets, so a set
 * gets all of its accesses or none. It differs from group to group, so no stride can stay in step with it.
 * Kept granules are renumbered densely, which makes the sample an ordinary, smaller cache.
 */
export let granuleShift: u64 = 0;
export let factorShift: u64 = 0;
let picks: usize = 0;
let pickMask: u64 = 0;

export const NOT_SAMPLED: u64 = ~u64(0);

export function configureSample(granuleBits: u32, factorBits: u32, period: u32): void {
  granuleShift = granuleBits;
  factorShift = factorBits;
  pickMask = period - 1;
  picks = allocateZeroed(2 * period);
}

/** Any 2^factorShift seeds that differ only in their low bits keep each set exactly once. */
export function drawSample(seed: u32): void {
  let state = ((u64(seed) >> factorShift) + 1) * GOLDEN;
  for (let group: usize = 0; group <= usize(pickMask); group++) {
    state = (state ^ (state >> 29)) * GOLDEN + 1;
    store<u16>(picks + 2 * group, u16(((state >> 40) + seed) & ((1 << factorShift) - 1)));
  }
}

/** The granule that is kept of a group. */
export function keptGranule(group: u64): u64 {
  return (group << factorShift) | load<u16>(picks + 2 * usize(group & pickMask));
}

export function denseAddress(address: u64): u64 {
  const granule = address >> granuleShift;
  const group = granule >> factorShift;
  if (granule != keptGranule(group)) return NOT_SAMPLED;
  return (group << granuleShift) | (address & ((1 << granuleShift) - 1));
}
