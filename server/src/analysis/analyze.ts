import { findingsOf } from "../advice/findings";
import type { Profile } from "../advice/profile";
import type { Finding } from "../advice/rule";
import type { PredictOptions } from "../predict";
import type { Program } from "../program/program";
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
import { openWorkbench, type Workbench } from "./workbench";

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
  /** One for each routine, in source order. */
  private readonly simulations: readonly Simulation[];
  private readonly studies = new Map<Simulation, OpenStudy>();
  private readonly glimpses = new Map<Simulation, Omit<OpenStudy, "candidates">>();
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
    const { memory, onProgress } = hooks;
    this.program = program;
    this.fingerprint = memory && fingerprinter(program, [options, [...bench.included]], memory);
    this.simulations = routinesOf(program, options.function).map((routine) => {
      bench.checkpoint();
      return simulationOf(bind(routine), this.bench, {
        precision: precisionOf(options),
        onProgress: onProgress && ((share) => onProgress({ function: routine.name, share })),
      });
    });
  }

  /** What is remembered comes first, so that every partial report has it. Then what is in focus, then the rest. */
  async run(): Promise<FileReport> {
    const { simulations, partials } = this;
    const known = simulations.filter((simulation) => simulation.isKnown());
    for (const simulation of known) this.study(simulation);
    const hasKnownNests = known.some(({ kernel }) => kernel.nests.length > 0);
    if (hasKnownNests) partials.noteNews();
    // A long file that is new has no warnings on show that could flicker, so its first need not wait.
    let isAwaited = !hasKnownNests && simulations.length >= MANY_ROUTINES;

    const inFocus = ({ kernel: { routine } }: Simulation): boolean =>
      this.hooks.focus?.some(({ start, end }) => start <= routine.span.end && routine.span.start <= end) ??
      false;
    const [first] = [...simulations.filter(inFocus), ...simulations].filter(
      (each) => !this.studies.has(each),
    );
    if (first) this.glimpse(first);
    for (const group of [simulations.filter(inFocus), simulations.filter((each) => !inFocus(each))]) {
      for (const simulation of group.filter((each) => !this.studies.has(each))) {
        this.study(simulation);
        partials.noteNews();
        if (isAwaited && this.studies.get(simulation)?.findings.length) {
          partials.publish();
          isAwaited = false;
        }
      }
      await this.score(group.flatMap((simulation) => this.studies.get(simulation)?.candidates ?? []));
      if (group.length > 0 && this.studies.size < simulations.length) partials.publish();
    }
    return this.report();
  }

  /** Publishes a routine's warnings from rough figures, with their wider intervals, ahead of the close ones. */
  private glimpse(simulation: Simulation): void {
    if (!this.hooks.onPartial || !simulation.isLarge()) return;
    const profile = simulationOf(simulation.kernel, this.bench, { precision: "rough" }).run();
    const study = { profile, findings: this.findingsIn(profile, true), refusals: [] };
    this.glimpses.set(simulation, { ...study, nests: nestReports(study, this.locate) });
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

  private study(simulation: Simulation): void {
    const { bench } = this;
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
    this.studies.set(simulation, { ...study, candidates, nests: nestReports(study, this.locate) });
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
    const studies = this.simulations.flatMap((simulation) => {
      const study = this.studies.get(simulation);
      if (!study) return this.glimpses.get(simulation) ?? [];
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
