import { contains, type Span } from "../program/span";
import type { Rewrite } from "../transform/transform";
import { modelledCycles } from "./cost";
import { sum, type NestProfile, type Profile } from "./profile";
import type { Finding } from "./rule";
import { factor } from "./wording";

/** What some nests cost together. */
export interface Cost {
  readonly cycles: number;
  /** By level. */
  readonly misses: readonly number[];
}

/** What the edited text gave: for the nests in a rewrite's scope, and for the whole routine. */
export interface Score {
  readonly scope: Cost;
  readonly routine: Cost;
}

/** A rewrite that was simulated, and pays. */
export interface Cure {
  readonly rewrite: Rewrite;
  /** Completes a sentence about the rewrite: "cuts L1 misses 8.0x". */
  readonly gain: string;
  readonly savedCycles: number;
  /** The whole routine's misses afterwards, by level. */
  readonly misses: readonly number[];
}

const LEAST_SPEED_UP = 1.1;
const LEAST_MISS_RATIO = 1.1;

export function costOf(nests: readonly NestProfile[], { machine }: Pick<Profile, "machine">): Cost {
  return {
    cycles: modelledCycles(nests, machine),
    misses: machine.levels.map((_, level) => sum(nests, (nest) => nest.levels[level].misses)),
  };
}

export const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

/** The rewrite as a cure, if it saves both time and misses. */
export function cureOf(profile: Profile, rewrite: Rewrite, after: Score): Cure | undefined {
  const inScope = profile.nests.filter(({ nest }) => overlaps(nest.source.span, rewrite.scope));
  const before = costOf(inScope, profile);
  const whole = costOf(profile.nests, profile);
  const total = ({ misses }: Cost): number => sum(misses, (each) => each);
  const pays =
    before.cycles >= LEAST_SPEED_UP * after.scope.cycles &&
    total(before) >= LEAST_MISS_RATIO * total(after.scope) &&
    after.routine.cycles < whole.cycles;
  if (!pays) return undefined;

  const ratios = before.misses.map((misses, level) => misses / Math.max(after.scope.misses[level], 1));
  const level = ratios[0] >= 1.5 ? 0 : ratios.indexOf(Math.max(...ratios));
  return {
    rewrite,
    gain: `cuts ${profile.machine.levels[level].name} misses ${factor(ratios[level])}`,
    savedCycles: whole.cycles - after.routine.cycles,
    misses: after.routine.misses,
  };
}

export const isSafe = ({ rewrite }: Cure): boolean => rewrite.conditions.length === 0;

export function concerns({ scope }: { readonly scope: Span }, { uses }: Finding): boolean {
  return uses.some((use) => contains(scope, use.reference.span));
}

/** The cures for a finding: safe ones first, and then by the time that they save. */
export function curesFor(finding: Finding, cures: readonly Cure[]): Cure[] {
  return cures
    .filter((cure) => concerns(cure.rewrite, finding))
    .sort((a, b) => Number(isSafe(b)) - Number(isSafe(a)) || b.savedCycles - a.savedCycles);
}
