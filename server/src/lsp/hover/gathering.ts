// A strided read as written, gathered in software, and gathered by hardware.
import type { AnalyzedNestReport, FileReport, Fix } from "../../analysis";
import type { DrpTrial } from "../../lab";
import type { Analyses, Analysis } from "../analyses";
import { type Answer, Demands } from "../demands";
import { count, estimateMark } from "../figures";
import { prose, table } from "../markdown";
import type { NestedReference } from "./reference";

/** Runs a nest on DRP hardware when first asked, and keeps the answer until its file is analysed again. */
export class DrpTrials {
  private readonly demands = new Demands();
  private readonly trials = new Map<string, { answer?: Answer<DrpTrial> }>();

  constructor(private readonly analyses: Analyses) {}

  /** Nothing while it runs. */
  of({ document: { uri, version } }: Analysis, nestAt: number): Answer<DrpTrial> | undefined {
    const key = `${uri} ${version} ${nestAt}`;
    if (!this.trials.has(key)) void this.run(key, uri, version, nestAt);
    return this.trials.get(key)?.answer;
  }

  close(): Promise<void> {
    return this.demands.close();
  }

  private async run(key: string, uri: string, version: number, nestAt: number): Promise<void> {
    const trial: { answer?: Answer<DrpTrial> } = {};
    this.trials.set(key, trial);
    const snapshot = await this.analyses.snapshot(uri);
    if (snapshot?.analysis.document.version !== version || snapshot.outdated.aborted)
      return void this.trials.delete(key);
    const { demand, outdated } = snapshot;
    outdated.addEventListener("abort", () => this.trials.delete(key));
    trial.answer = await this.demands.run(
      "tryDrp",
      { ...demand, options: { ...demand.options, nestAt } },
      outdated,
    );
  }
}

export function gatheringFixOf(
  { reference: { start } }: NestedReference,
  { diagnostics }: FileReport,
): Fix | undefined {
  return diagnostics
    .filter((each) => [each, ...(each.related ?? [])].some((place) => place.start === start))
    .flatMap(({ fixes }) => fixes)
    .find(({ transform }) => transform === "precollect");
}

function perThousand(value: number, accesses: number): string {
  const rate = (1000 * value) / accesses;
  return rate >= 100 ? count(rate) : String(Number(rate.toPrecision(2)));
}

function hardwareRow(answer: Answer<DrpTrial> | undefined): { figure: string; note: string } {
  if (!answer || answer.status === "cancelled")
    return { figure: "...", note: "being simulated; hover again." };
  if (answer.status === "failed")
    return { figure: "-", note: `not simulated, because ${prose(answer.reason)}` };
  const { accesses, misses, elementRequests, refusal } = answer.value;
  const requests = `its unit also makes ${perThousand(elementRequests, accesses)} element requests to memory per 1,000`;
  const basis = `the nest's first ${count(accesses)} accesses`;
  return {
    figure: perThousand(misses, accesses),
    note: refusal ? `it gathers nothing in ${basis}. ${prose(refusal)}` : `${requests}, over ${basis}.`,
  };
}

/** Every row counts the nest's first-level misses against the accesses that it makes as written. */
export function describeGathering(
  nest: AnalyzedNestReport,
  fix: Fix,
  report: FileReport,
  trial: Answer<DrpTrial> | undefined,
): string {
  const [[name, written]] = Object.entries(nest.levels);
  // A fix gives the misses of its whole function.
  const elsewhere = report.nests
    .filter((other) => other.status === "analyzed")
    .filter((other) => other !== nest && other.function === nest.function)
    .reduce((sum, { levels }) => sum + levels[name].misses, 0);
  const { figure, note } = hardwareRow(trial);
  const rows = [
    ["This nest", `${name} misses per 1,000 accesses`],
    ["As written", estimateMark(written) + perThousand(written.misses, nest.accesses)],
    ["Gathered in software", `≈${perThousand(Math.max(fix.after[name] - elsewhere, 0), nest.accesses)}`],
    ["On DRP hardware (hypothetical)", figure],
  ];
  return `${table(rows, ["left", "left"])}\n\n**DRP:** ${note}`;
}
