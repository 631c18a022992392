import type { Measurements } from "../designs/design";
import type { SourceReference } from "./workload";

/** Plain data throughout: `compare --format json` prints it. */
export interface Comparison {
  readonly workload: string;
  readonly cores: number;
  /** The data accesses that were simulated. */
  readonly accesses: number;
  /** Those of the whole workload, where only its start was simulated and the number is known. */
  readonly ofAccesses?: number;
  readonly assumptions: readonly string[];
  readonly designs: readonly DesignResult[];
  /** The designs that could not take this workload or these settings. */
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

export interface Figures extends Omit<Measurements, "bySite" | "notes"> {
  /** For a function: the counters that are kept for each reference. */
  readonly references?: readonly (SourceReference & {
    readonly counters: Readonly<Record<string, number>>;
  })[];
}

export interface DesignResult extends Figures {
  readonly name: string;
  readonly paper: string;
  /** No processor is known to be built this way. */
  readonly hypothetical: boolean;
  /** The level that `misses` and `bytes` belong to. */
  readonly level: string;
  /** The value of each parameter, as a user would write it. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly notes: readonly string[];
  readonly baseline: Figures & { readonly label: string };
}
