import {
  cacheParameter,
  choiceParameter,
  integerParameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";
import { LATENCY_PARAMETERS } from "../parts/three-levels";

/** A core's caches, as bits. */
export const DATA = 1;
export const INSTRUCTIONS = 2;
export const SECOND = 4;
export const ALL_CACHES = DATA | INSTRUCTIONS | SECOND;

/** The paper's names for the caches that a policy listens to. */
export const CACHES = {
  IL1: INSTRUCTIONS,
  DL1: DATA,
  L1: DATA | INSTRUCTIONS,
  L2: SECOND,
  "L1-L2": ALL_CACHES,
} as const;

export const MACHINE = {
  L1: cacheParameter("32K:4:64", "Each core's data cache, and its instruction cache"),
  L2: cacheParameter("256K:8:64", "Each core's unified cache, which does not include its L1s"),
  L3: cacheParameter("2M:16:64", "The last-level cache, which all cores share"),
  useL2: switchParameter(true, "Whether the cores have an L2"),
  replacement: choiceParameter("nru", "The L3's policy: not recently used, or least recently used", [
    "nru",
    "lru",
  ]),
  streams: integerParameter(16, "Stream detectors of each L2's prefetcher; 0 turns it off", { to: 256 }),
  prefetchLines: integerParameter(4, "Lines prefetched when a miss continues a stream", { from: 1, to: 64 }),
  ...LATENCY_PARAMETERS,
};

export type MachineValues = ValuesOf<typeof MACHINE>;

/** What tells the six designs apart. */
export interface Policy {
  readonly inclusion: "inclusive" | "non-inclusive" | "exclusive";
  /** Entries of a victim cache behind the L3. */
  readonly victimEntries?: number;
  /** Temporal locality hints. */
  readonly hints?: { readonly caches: number; readonly every: number; readonly skipsMostRecent: boolean };
  /** Early core invalidation. */
  readonly invalidatesEarly?: boolean;
  /** Query based selection. */
  readonly queries?: { readonly caches: number; readonly limit: number; readonly invalidates: boolean };
}
