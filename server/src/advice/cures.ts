import { contains, type Span } from "../program/span";
import type { Condition, ConditionKind, Rewrite, Verdict } from "../transform/transform";
import { modelledCycles, serialAccesses } from "./cost";
import { sum, type NestProfile, type Profile } from "./profile";
import type { Finding } from "./rule";
import { factor } from "./wording";

/** What some nests cost together. */
export interface Cost {
  readonly cycles: number;
  readonly accesses: number;
  readonly serialAccesses: number;
  /** By level. */
  readonly misses: readonly number[];
  /** Of the nearest TLB; absent if no stride could make them matter. */
  readonly tlbMisses?: number;
}

/** What the nests in a rewrite's scope cost once it is applied. */
export type Score = Cost;

/** A rewrite that was simulated, and pays. */
export interface Cure {
  readonly rewrite: Rewrite;
  /** The conditions that the user has not vouched for. */
  readonly needs: readonly Condition[];
  /** Completes a sentence about the rewrite: "cuts L1 misses 8.0x". */
  readonly gain: string;
  /** Of the routine's modelled time. */
  readonly savedShare: number;
  /** The whole routine's misses afterwards, by level. */
  readonly misses: readonly number[];
}

const LEAST_SPEED_UP = 1.15;
/** Independent iterations hide misses better than the model knows, so giving that up must pay well. */
const LEAST_SPEED_UP_IF_SERIAL = 2.4;
/** No transform saves more of the accesses; a text that does was bound at other assumed sizes. */
const LEAST_SHARE_OF_ACCESSES = 0.25;
const LEAST_MISS_RATIO = 1.1;
const LEAST_TLB_RATIO = 2;

export function costOf(nests: readonly NestProfile[], { machine }: Pick<Profile, "machine">): Cost {
  return {
    cycles: modelledCycles(nests, machine),
    accesses: sum(nests, (nest) => nest.accesses),
    serialAccesses: serialAccesses(nests),
    misses: machine.levels.map((_, level) => sum(nests, (nest) => nest.levels[level].misses)),
    tlbMisses: nests.some(({ tlb }) => tlb) ? sum(nests, ({ tlb }) => tlb?.[0].misses ?? 0) : undefined,
  };
}

export const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

function tlbGain(before: Cost, after: Cost, { machine }: Profile): string {
  const { name } = machine.tlbs![0];
  return after.tlbMisses
    ? `cuts ${name} misses ${factor(before.tlbMisses! / after.tlbMisses)}`
    : `ends the thrashing of the ${name}`;
}

/** The rewrite as a cure, if it saves both time and misses. */
export function cureOf(
  profile: Profile,
  rewrite: Rewrite,
  after: Score,
  vouched: readonly ConditionKind[],
): Cure | undefined {
  const inScope = profile.nests.filter(({ nest }) => overlaps(nest.source.span, rewrite.scope));
  const before = costOf(inScope, profile);
  const whole = costOf(profile.nests, profile);
  const total = ({ misses }: Cost): number => sum(misses, (each) => each);
  const serialShare = (cost: Cost): number => cost.serialAccesses / cost.accesses;
  const speedUp = serialShare(after) > serialShare(before) + 0.25 ? LEAST_SPEED_UP_IF_SERIAL : LEAST_SPEED_UP;
  const isComparable = after.accesses >= LEAST_SHARE_OF_ACCESSES * before.accesses;
  const cutsMisses = total(before) >= LEAST_MISS_RATIO * total(after);
  const cutsTlbMisses = (before.tlbMisses ?? 0) > LEAST_TLB_RATIO * (after.tlbMisses ?? 0);
  const pays = isComparable && before.cycles >= speedUp * after.cycles && (cutsMisses || cutsTlbMisses);
  if (!pays) return undefined;

  const ratios = before.misses.map((misses, level) => misses / Math.max(after.misses[level], 1));
  const level = ratios[0] >= 1.5 ? 0 : ratios.indexOf(Math.max(...ratios));
  return {
    rewrite,
    needs: rewrite.conditions.filter(({ kind }) => !vouched.includes(kind)),
    gain: cutsMisses
      ? `cuts ${profile.machine.levels[level].name} misses ${factor(ratios[level])}`
      : tlbGain(before, after, profile),
    savedShare: (before.cycles - after.cycles) / whole.cycles,
    misses: whole.misses.map((misses, at) => misses - before.misses[at] + after.misses[at]),
  };
}

export const isSafe = ({ needs }: Cure): boolean => needs.length === 0;

export function concerns({ scope, transform }: Verdict, { rule, uses }: Finding): boolean {
  const isConflicted = uses.some(({ levels }) =>
    levels.some(({ conflict, misses }) => conflict > misses / 10),
  );
  const isRelevant = rule.cures.includes(transform) && (transform !== "pad" || isConflicted);
  return isRelevant && uses.some((use) => contains(scope, use.reference.span));
}
