import type { Load } from "../design";

/** Every field is reported under its own name. */
export class Counters {
  l1dHits = 0;
  l1dMisses = 0;
  l1iHits = 0;
  l1iMisses = 0;
  l2Hits = 0;
  l2Misses = 0;
  l3Hits = 0;
  l3Misses = 0;
  prefetches = 0;
  /** Memory fetches that a core waited for. */
  demandFetches = 0;
  /** L3 misses that a private cache served. */
  transfers = 0;
  /** Stores to a held line that first had to take it from other cores. */
  upgrades = 0;
  coherenceInvalidations = 0;
  /** Messages, one to each core whose presence bit is set. */
  backInvalidations = 0;
  inclusionVictims = 0;
  refetches = 0;
  victimCacheHits = 0;
  /** Private victims that entered an exclusive L3. */
  victimFills = 0;
  hints = 0;
  /** Messages, counted like back-invalidations. */
  earlyInvalidations = 0;
  /** Lines that these took from a core. */
  earlyRemovals = 0;
  rescues = 0;
  queries = 0;
  saves = 0;
  forcedEvictions = 0;
}

export type SiteCounters = Readonly<Record<"misses" | "inclusionVictims" | "refetches", Float64Array>>;

/** One more entry than there are sites: the last takes the instruction fetches. */
export function siteCounters({ sites }: Load): SiteCounters {
  const counts = (): Float64Array => new Float64Array(sites + 1);
  return { misses: counts(), inclusionVictims: counts(), refetches: counts() };
}
