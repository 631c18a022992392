import { cacheParameter, type ValuesOf } from "../parameters";
import { LATENCY_PARAMETERS } from "../parts/three-levels";

export const MACHINE = {
  L1: cacheParameter("32K:8:64", "Each core's data cache, and its instruction cache"),
  L2: cacheParameter("256K:8:64", "Each core's unified cache"),
  L3: cacheParameter(
    "8M:16:64",
    "The inclusive cache that all cores share: 2 MB for each of the paper's four",
  ),
  ...LATENCY_PARAMETERS,
};

export type MachineValues = ValuesOf<typeof MACHINE>;

export interface Scheme {
  /** Whether an L2 eviction takes the line from the L1s. */
  readonly isInclusive: boolean;
  /** Whether each L2 line records its copies in the L1s. */
  readonly keepsRecords: boolean;
  /** How the L2's states and records are stored. */
  readonly stateArray: "single" | "dual-ported" | "separate";
}

/** MESI. */
export const INVALID = 0;
export const SHARED = 1;
export const EXCLUSIVE = 2;
export const MODIFIED = 3;
