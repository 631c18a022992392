import { concerns, cureOf } from "../advice/cures";
import { findingsOf } from "../advice/findings";
import type { Finding } from "../advice/rule";
import type { Program, Routine } from "../program/program";
import { TRANSFORMS } from "../transform";
import type { Verdict } from "../transform/transform";
import { locatorFor } from "./locator";
import type { AnalysisHooks, AnalysisOptions, Source } from "./options";
import { profileKernel } from "./profiler";
import { diagnostics, nestReports, type Study } from "./report";
import type { FileReport } from "./result";
import { scoreAll, type Candidate } from "./scoring";
import { openWorkbench, type Workbench } from "./workbench";

function routinesOf({ routines, language }: Program, name: string | undefined): Routine[] {
  const wanted = language === "c" ? name : name?.toLowerCase();
  return routines.filter((routine) => !routine.included && (wanted === undefined || routine.name === wanted));
}

function studyRoutine(routine: Routine, bench: Workbench, { machine, exact }: AnalysisOptions): Study {
  const { checkpoint } = bench;
  const kernel = bench.bind(routine);
  const profile = profileKernel(kernel, machine, { precision: exact ? "exact" : "shown", checkpoint });
  const findings = findingsOf(profile, () =>
    profileKernel(kernel, machine, { precision: "rough", checkpoint, placement: "staggered" }),
  );
  return { profile, findings, refusals: [] };
}

function verdictsOn(findings: readonly Finding[], routine: Routine, program: Program): Verdict[] {
  return [...new Set(findings.map(({ nest }) => nest.nest.source))]
    .flatMap((nest) => TRANSFORMS.flatMap((transform) => transform.consider({ program, routine, nest })))
    .filter((verdict) => findings.some((finding) => concerns(verdict, finding)));
}

function withCures(studies: readonly Study[], bench: Workbench): Study[] {
  const considered = studies.map((study) => {
    const { profile, findings } = study;
    const verdicts = verdictsOn(findings, profile.kernel.routine, bench.program);
    const candidates = verdicts.flatMap((rewrite): Candidate[] =>
      rewrite.kind === "rewrite" ? [{ profile, rewrite }] : [],
    );
    return { study, candidates, refusals: verdicts.filter((verdict) => verdict.kind === "refusal") };
  });
  const scores = scoreAll(
    considered.flatMap(({ candidates }) => candidates),
    bench,
  );
  return considered.map(({ study, candidates, refusals }) => {
    const cures = candidates.flatMap((candidate) => {
      const score = scores.get(candidate);
      return (score && cureOf(study.profile, candidate.rewrite, score)) ?? [];
    });
    return { ...study, refusals, cures };
  });
}

function reportOf({ path, text }: Source, studies: readonly Study[]): FileReport {
  const locate = locatorFor(text);
  return {
    path,
    nests: studies.flatMap((study) => nestReports(study, locate)),
    diagnostics: studies.flatMap((study) => diagnostics(study, locate)).sort((a, b) => a.start - b.start),
  };
}

/** Finds the cache waste in one file, and the fixes for it. */
export async function analyze(
  source: Source,
  options: AnalysisOptions,
  hooks: AnalysisHooks = {},
): Promise<FileReport> {
  const bench = await openWorkbench(source, options, hooks);
  const studies = routinesOf(bench.program, options.function).map((routine) =>
    studyRoutine(routine, bench, options),
  );
  return reportOf(source, withCures(studies, bench));
}
