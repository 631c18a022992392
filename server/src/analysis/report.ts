import { advise, type Advice } from "../advice/advise";
import { modelledCycles } from "../advice/cost";
import { isSafe, type Cure } from "../advice/cures";
import type { NestProfile, Profile, Use } from "../advice/profile";
import type { Finding } from "../advice/rule";
import { tlbRemark } from "../advice/rules/tlb-thrashing";
import { list, loopLabel } from "../advice/wording";
import type { Machine } from "../cache/machine";
import type { LevelFigures, TlbFigures } from "../predict/prediction";
import type { Program } from "../program/program";
import { contains } from "../program/span";
import type { Condition, Refusal } from "../transform/transform";
import { caveatOf } from "./annotations";
import { lineSampleOf } from "./line-sample";
import type { Locator } from "./locator";
import { declarationsOf, relatedTo } from "./relations";
import type { Diagnostic, Fix, LevelReport, NestReport, ReferenceReport, TlbReport } from "./result";
import { workingSets } from "./working-set";

/** All that is known of one routine. */
export interface Study {
  readonly profile: Profile;
  readonly findings: readonly Finding[];
  readonly refusals: readonly Refusal[];
  /** Absent until the candidate fixes have been simulated. */
  readonly cures?: readonly Cure[];
}

const MOST_EVICTORS = 3;
const LEAST_EVICTOR_SHARE = 0.01;

function byLevel<T, U>(machine: Machine, values: readonly T[], convert: (value: T) => U): Record<string, U> {
  return Object.fromEntries(machine.levels.map((level, at) => [level.name, convert(values[at])]));
}

function intervalOf(figures: TlbFigures, accesses: number): TlbReport {
  const misses = Math.round(figures.misses);
  return {
    misses,
    low: Math.max(misses - Math.ceil(figures.margin), 0),
    // Only accesses that straddle lines miss more than once.
    high: Math.min(
      misses + Math.ceil(figures.margin),
      misses > Math.round(accesses) ? Infinity : Math.round(accesses),
    ),
  };
}

function tlbReport({ tlb, accesses }: Use | NestProfile, { tlbs = [] }: Machine): ReferenceReport["tlb"] {
  return tlb && Object.fromEntries(tlbs.map(({ name }, at) => [name, intervalOf(tlb[at], accesses)]));
}

function levelReport(figures: LevelFigures, accesses: number): LevelReport {
  const { misses, low, high } = intervalOf(figures, accesses);
  const compulsory = Math.min(Math.round(figures.compulsory), misses);
  const conflict = Math.min(Math.round(figures.conflict), misses - compulsory);
  const coherence = Math.min(Math.round(figures.coherence ?? 0), misses - compulsory - conflict);
  return {
    misses,
    low,
    high,
    compulsory,
    capacity: misses - compulsory - conflict - coherence,
    conflict,
    coherence: coherence || undefined,
    writeBacks: Math.round(figures.writeBacks),
  };
}

function referenceReport(
  use: Use,
  nest: NestProfile,
  { profile, refusals }: Study,
  locate: Locator,
): ReferenceReport {
  const { reference, stride, usedBytes } = use;
  const { lineBytes } = profile.machine.levels[0];
  const obstacles = refusals
    .filter(({ scope }) => contains(scope, reference.span))
    .map(({ reason }) => reason);
  // Spelt out, since V8 builds an object that starts with a spread far more slowly.
  const { line, column, start, end } = locate(reference.span);
  return {
    line,
    column,
    start,
    end,
    text: reference.text,
    array: reference.name,
    declarations: declarationsOf(reference),
    access: use.access,
    accesses: Math.round(use.accesses),
    stride: stride && { loop: loopLabel(stride.loop), bytes: stride.bytes },
    lineUse:
      usedBytes === undefined
        ? undefined
        : {
            usedBytes: Math.round(10 * usedBytes) / 10,
            lineBytes,
            sample: lineSampleOf(use, nest, lineBytes),
          },
    evictedBy: use.evictors
      .filter(({ share }) => share >= LEAST_EVICTOR_SHARE)
      .slice(0, MOST_EVICTORS)
      .map(({ reference: { text, span }, share }) => ({
        text,
        line: locate(span).line,
        share: Math.round(1000 * share) / 1000,
      })),
    levels: byLevel(profile.machine, use.levels, (figures) => levelReport(figures, use.accesses)),
    tlb: tlbReport(use, profile.machine),
    obstacles: [...new Set(obstacles)],
  };
}

export function nestReports(study: Study, locate: Locator): NestReport[] {
  const { kernel, machine, nests } = study.profile;
  const profiles = new Map(nests.map((profile) => [profile.nest, profile]));
  const sets = workingSets(study.profile);
  return kernel.nests.map((nest) => {
    const place = { function: kernel.routine.name, ...locate(nest.source.span) };
    if (nest.status === "skipped") return { ...place, status: "skipped", reason: nest.reason };
    const profile = profiles.get(nest) as NestProfile;
    const { method, accesses, levels, uses, teams } = profile;
    return {
      ...place,
      status: "analyzed",
      method: method === "estimated" ? "estimated" : "exact",
      detail: method === "exact" ? "exact" : "estimated",
      assumptions: [...new Set([...nest.assumptions, ...teams.flatMap((team) => team.assumptions)])],
      accesses: Math.round(accesses),
      cycles: Math.round(modelledCycles([profile], machine)),
      workingSet: sets.get(profile)!,
      levels: byLevel(machine, levels, (figures) => levelReport(figures, accesses)),
      tlb: tlbReport(profile, machine),
      references: uses.map((use) => referenceReport(use, profile, study, locate)),
    };
  });
}

function textOf(conditions: readonly Condition[]): string {
  return list(
    conditions.map((condition) => condition.text),
    Infinity,
  );
}

function fixOf(cure: Cure, machine: Machine): Fix {
  const { transform, title, edits, conditions } = cure.rewrite;
  const safe = isSafe(cure);
  const vouched = conditions.filter((condition) => !cure.needs.includes(condition));
  const remarks = [
    cure.gain,
    ...(safe ? [] : [`only if ${textOf(cure.needs)}`]),
    ...(vouched.length > 0 ? [`you vouch that ${textOf(vouched)}`] : []),
  ];
  return {
    transform,
    title: `${title} (${remarks.join("; ")})`,
    safe,
    needs: safe ? undefined : textOf(cure.needs),
    edits,
    gain: cure.gain,
    savedShare: Math.round(1000 * cure.savedShare) / 1000,
    after: byLevel(machine, cure.misses, Math.round),
  };
}

function messageOf({ finding, cures }: Advice, machine: Machine): string {
  const best = cures?.at(0);
  const cure =
    best && `${best.rewrite.gerund} ${best.gain}${isSafe(best) ? "" : `, if ${textOf(best.needs)}`}.`;
  const next = cure ?? (cures && finding.remedy);
  return [finding.problem, tlbRemark(finding, machine), next].filter(Boolean).join(" ");
}

export function diagnostics(
  { profile, findings, cures }: Study,
  program: Program,
  locate: Locator,
): Diagnostic[] {
  return advise(findings, cures).map((advice) => {
    const caveat = caveatOf(advice.finding, profile.kernel.routine, program);
    const message = messageOf(advice, profile.machine);
    const related = relatedTo(advice.finding, locate);
    return {
      rule: advice.finding.rule.name,
      severity: advice.severity,
      function: profile.kernel.routine.name,
      ...locate(advice.finding.uses[0].reference.span),
      message: caveat ? `${message} ${caveat.sentence}` : message,
      related: related.length > 0 ? related : undefined,
      fixes: (advice.cures ?? []).map((cure) => fixOf(cure, profile.machine)),
      annotation: caveat?.annotation,
    };
  });
}
