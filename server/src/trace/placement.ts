import type { Kernel, Node, Region } from "../bind/kernel";
import { rangeOf, rangeOfIndex, type Interval } from "./bounds";

/**
 * `usual` is what linkers and allocators do. `staggered` spreads the regions' starts over the sets: what
 * shows under both follows from the source, not from where we put its arrays.
 */
export type Placement = "usual" | "staggered";

export interface PlacedRegion {
  readonly base: number;
  /** The offsets that the kernel may touch. */
  readonly reach: Interval;
}

const PAGE_BYTES = 4096;
const FIRST_ADDRESS = 2 ** 32;
/** Smaller allocations share pages. */
const LARGE_ALLOCATION_BYTES = 128 * 1024;
/** Stands in for an extent that interval arithmetic cannot bound. */
const FARTHEST_OFFSET = 2 ** 46;
/** Odd, and about 0.38 of both 64 and 1024, so that its multiples spread over small and large levels. */
const STAGGER_LINES = 409;

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

function collectReach(nodes: readonly Node[], indices: Interval[], reach: Map<Region, Interval>): void {
  for (const node of nodes) {
    if (node.kind === "guard") collectReach([...node.then, ...node.otherwise], indices, reach);
    else if (node.kind === "loop") {
      const range = rangeOfIndex(node, indices);
      if (range[0] <= range[1]) collectReach(node.body, [...indices, range], reach);
    } else {
      const [low, high] = rangeOf(node.offset, indices);
      const [knownLow, knownHigh] = reach.get(node.region) ?? [Infinity, -Infinity];
      reach.set(node.region, [
        Math.max(Math.min(knownLow, low), -FARTHEST_OFFSET),
        Math.min(Math.max(knownHigh, high + node.reference.type.bytes - 1), FARTHEST_OFFSET),
      ]);
    }
  }
}

/**
 * Static and stack arrays follow each other on line boundaries. Each large allocation, and whatever an
 * unknown pointer points to, starts on a page of its own, one page after the last.
 */
export function place(kernel: Kernel, lineBytes: number, placement: Placement): Map<Region, PlacedRegion> {
  const reaches = new Map<Region, Interval>();
  for (const nest of kernel.nests) if (nest.status === "analyzed") collectReach(nest.body, [], reaches);

  const placed = new Map<Region, PlacedRegion>();
  let next = FIRST_ADDRESS;
  kernel.regions.forEach((region, position) => {
    const reach = reaches.get(region) ?? [0, -1];
    const bytes = region.bytes ?? Math.max(reach[1] + 1, 0);
    const isPaged =
      region.origin === "unknown" || (region.origin === "heap" && bytes >= LARGE_ALLOCATION_BYTES);
    // Room is left for offsets below the base, which also keeps every address positive.
    const isSized = region.bytes !== undefined && next + reach[0] >= 0;
    let base = roundUp(next - (isSized ? 0 : Math.min(reach[0], 0)), isPaged ? PAGE_BYTES : lineBytes);
    if (placement === "staggered") {
      base = roundUp(base, 1024 * lineBytes) + ((position * STAGGER_LINES) % 1024) * lineBytes;
    }
    placed.set(region, { base, reach });
    next = base + bytes + (isPaged ? PAGE_BYTES : 0);
  });
  return placed;
}
