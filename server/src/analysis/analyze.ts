import { findingsOf } from "../advice/findings";
import type { Profile } from "../advice/profile";
import type { Finding } from "../advice/rule";
import type { PredictOptions } from "../predict";
import type { Program, Routine } from "../program/program";
import { badAnnotations, isSilenced } from "./annotations";
import { fingerprinter } from "./fingerprints";
import { withLineEndsOf } from "./line-ends";
import { locatorFor, type Locator } from "./locator";
import type { AnalysisHooks, AnalysisOptions, Source } from "./options";
import { Partials } from "./partials";
import { simulationOf, type Simulation } from "./profiler";
import { diagnostics, nestReports, type Study } from "./report";
import type { FileReport, NestReport } from "./result";
import { routinesOf } from "./routines";
import { consider, curesAmong, roundsOf, type Candidate } from "./scoring";
import { scoreRounds } from "./trials";
import { openWorkbench, type Reading, type Workbench } from "./workbench";

const MANY_ROUTINES = 50;

function precisionOf({ exact, exactCauses }: AnalysisOptions): PredictOptions["precision"] {
  return exactCauses ? "complete" : exact ? "exact" : "shown";
}

/** A study whose candidates may still be untried. The reports of its nests do not depend on them. */
interface OpenStudy extends Study {
  readonly candidates: readonly Candidate[];
  readonly nests: readonly NestReport[];
}

/** One analysis of one text. */
class Analysis {
  private readonly bench: Workbench;
  private readonly program: Program;
  private readonly locate: Locator;
  private readonly partials: Partials;
  private readonly bind: Reading["bind"];
  /** In source order. */
  private readonly routines: readonly Routine[];
  private readonly simulations = new Map<Routine, Simulation>();
  private readonly studies = new Map<Routine, OpenStudy>();
  private readonly glimpses = new Map<Routine, Omit<OpenStudy, "candidates">>();
  private readonly fingerprint?: ReturnType<typeof fingerprinter>;
  private readonly scoreKeys = new Map<Candidate, string>();

  constructor(
    private readonly source: Source,
    private readonly options: AnalysisOptions,
    private readonly hooks: AnalysisHooks,
    bench: Workbench,
  ) {
    this.locate = locatorFor(source.text);
    this.partials = new Partials(() => this.report(), hooks.onPartial);
    const checkpoint = (): void => {
      bench.checkpoint();
      this.partials.publishIfOverdue();
    };
    this.bench = { ...bench, checkpoint };
    const { program, bind } = bench.read(bench.text);
    const { memory } = hooks;
    this.program = program;
    this.bind = bind;
    this.routines = routinesOf(program, options.function);
    this.fingerprint = memory && fingerprinter(program, [options, [...bench.included]], memory);
  }

  /** What is remembered comes first, so that every partial report has it. Then what is in focus, then the rest. */
  async run(): Promise<FileReport> {
    const { routines, partials, hooks, studies } = this;
    // A long file with no warnings on show has none that could flicker, so its first need not wait for the others.
    let isAwaited = hooks.showsNothing === true && routines.length >= MANY_ROUTINES;
    const known = isAwaited ? [] : routines.filter((routine) => this.simulationFor(routine).isKnown());
    for (const routine of known) this.study(routine);
    if (known.some((routine) => this.simulationFor(routine).kernel.nests.length > 0)) partials.noteNews();

    const inFocus = ({ span }: Routine): boolean =>
      hooks.focus?.some(({ start, end }) => start <= span.end && span.start <= end) ?? false;
    const first = [...routines.filter(inFocus), ...routines].find((each) => !studies.has(each));
    if (first) this.glimpse(first);
    for (const group of [routines.filter(inFocus), routines.filter((each) => !inFocus(each))]) {
      for (const routine of group.filter((each) => !studies.has(each))) {
        this.study(routine);
        partials.noteNews();
        if (isAwaited && studies.get(routine)?.findings.length) {
          partials.publish();
          isAwaited = false;
        }
      }
      await this.score(group.flatMap((routine) => studies.get(routine)?.candidates ?? []));
      if (group.length > 0 && studies.size < routines.length) partials.publish();
    }
    return this.report();
  }

  private simulationFor(routine: Routine): Simulation {
    const known = this.simulations.get(routine);
    if (known) return known;
    const { onProgress } = this.hooks;
    this.bench.checkpoint();
    const simulation = simulationOf(this.bind(routine), this.bench, {
      precision: precisionOf(this.options),
      onProgress: onProgress && ((share) => onProgress({ function: routine.name, share })),
    });
    this.simulations.set(routine, simulation);
    return simulation;
  }

  /** Publishes a routine's warnings from rough figures, with their wider intervals, ahead of the close ones. */
  private glimpse(routine: Routine): void {
    const simulation = this.simulationFor(routine);
    if (!this.hooks.onPartial || simulation.isKnown() || !simulation.isLarge()) return;
    const profile = simulationOf(simulation.kernel, this.bench, { precision: "rough" }).run();
    const study = { profile, findings: this.findingsIn(profile, true), refusals: [] };
    this.glimpses.set(routine, { ...study, nests: nestReports(study, this.locate) });
    this.partials.noteNews();
    this.partials.publish();
  }

  private findingsIn(profile: Profile, isFirstLook = false): Finding[] {
    const { bench } = this;
    const staggered = (): Profile =>
      simulationOf(profile.kernel, bench, { precision: "rough", placement: "staggered" }).run();
    return findingsOf(profile, staggered, isFirstLook).filter(
      (finding) => this.options.rules?.[finding.rule.name] !== "off" && !isSilenced(finding, this.program),
    );
  }

  private study(routine: Routine): void {
    const { bench } = this;
    const simulation = this.simulationFor(routine);
    const profile = simulation.run();
    const findings = this.findingsIn(profile);
    const { candidates, refusals } = consider({ profile, findings }, this.program);
    for (const candidate of candidates) {
      const key = this.fingerprint?.(candidate.trial, simulation.key);
      if (key === undefined) continue;
      this.scoreKeys.set(candidate, key);
      candidate.result = bench.memory?.scores.get(key);
    }
    const study = { profile, findings, refusals };
    this.studies.set(routine, { ...study, candidates, nests: nestReports(study, this.locate) });
  }

  private async score(candidates: readonly Candidate[]): Promise<void> {
    const untried = candidates.filter(({ result }) => !result);
    if (untried.length === 0) return;
    const rounds = roundsOf(untried, this.program);
    const trials = rounds.map((round) => round.map(({ trial }) => trial));
    const scores = await scoreRounds(trials, this.bench, this.hooks.helpers, () => this.partials.publish());
    rounds.forEach((round, position) =>
      round.forEach((candidate, at) => {
        candidate.result = { score: scores[position][at] };
        this.bench.memory?.scores.set(this.scoreKeys.get(candidate)!, candidate.result);
      }),
    );
    this.partials.noteNews();
  }

  private report(): FileReport {
    const studies = this.routines.flatMap((routine) => {
      const study = this.studies.get(routine);
      if (!study) return this.glimpses.get(routine) ?? [];
      return { ...study, cures: curesAmong(study.candidates, study, this.options.vouch) };
    });
    return {
      path: this.source.path,
      nests: studies.flatMap((study) => study.nests),
      diagnostics: studies
        .flatMap((study) => diagnostics(study, this.program, this.locate))
        .map((each) =>
          each.rule !== "bad-annotation" && this.options.rules?.[each.rule] === "hint"
            ? { ...each, severity: "hint" as const }
            : each,
        )
        .map((each) => withLineEndsOf(this.source.text, each))
        .concat(badAnnotations(this.program, this.locate))
        .sort((a, b) => a.start - b.start),
    };
  }
}

/** Finds the cache waste in one file, and the fixes for it. */
export async function analyze(
  source: Source,
  options: AnalysisOptions,
  hooks: AnalysisHooks = {},
): Promise<FileReport> {
  return new Analysis(source, options, hooks, await openWorkbench(source, options, hooks)).run();
}
