import type { Kernel } from "../bind/kernel";
import type { Machine } from "../cache/machine";
import type { TransformName } from "../transform/transform";
import type { NestProfile, Use } from "./profile";

export type RuleName =
  | "low-line-utilization"
  | "set-conflict"
  | "relocation-candidate"
  | "missed-reuse"
  | "false-sharing"
  | "inclusion-victim"
  | "tlb-thrashing";

export type Severity = "warning" | "hint";

export interface Finding {
  readonly rule: Rule;
  readonly severity: Severity;
  readonly nest: NestProfile;
  /** The references at fault, the costliest first. The finding is shown on that one. */
  readonly uses: readonly Use[];
  /** What is wrong and what it costs, as whole sentences. */
  readonly problem: string;
  /** What to do about it when there is no fix to offer. */
  readonly remedy?: string;
  /** The remedy is too far out of reach for a warning, which therefore needs a simulated cure. */
  readonly isHintUnlessCured?: boolean;
  /** Its remedy is a swap of loops, after which the references walk along their lines. */
  readonly advisesSwap?: boolean;
}

export interface Context {
  readonly kernel: Kernel;
  readonly machine: Machine;
  /** The modelled time of the whole routine, against which waste is weighed. */
  readonly cycles: number;
  /** The routine hands arrays to other routines more often than it loops, so most of its time is out of sight. */
  readonly isDriver: boolean;
}

export interface Rule {
  readonly name: RuleName;
  /** The transforms that may cure its findings. */
  readonly cures: readonly TransformName[];
  /** Its findings are mere suspicions until a simulated cure bears them out, whose gain sets their severity. */
  readonly needsCure?: boolean;
  /** It may run a simulation of its own, so a first look goes without it. */
  readonly isSlow?: boolean;
  check(nest: NestProfile, context: Context): Finding[];
}

/** Fewer misses than this take microseconds, whatever their share. */
const FEWEST_MISSES = 2000;
const WARNING_SHARE = 0.1;
const HINT_SHARE = 0.03;

/** How loudly to speak of avoidable misses that cost so many cycles, if at all. */
export function severityOf(misses: number, cycles: number, context: Context): Severity | undefined {
  if (misses < FEWEST_MISSES || cycles < HINT_SHARE * context.cycles) return undefined;
  return cycles >= WARNING_SHARE * context.cycles ? "warning" : "hint";
}
