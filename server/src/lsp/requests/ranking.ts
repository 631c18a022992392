import { pathToFileURL } from "node:url";
import type { Location } from "vscode-languageserver/node";
import type { AnalyzedNestReport, FileReport, Machine } from "../../analysis";
import { count, counted, methodLabel, missCount, percent } from "../figures";
import type { RankedNest, Ranking } from "./protocol";

/** More would not be read. */
const MOST_NESTS = 200;

function locationOf(path: string, { line, column }: { line: number; column: number }): Location {
  const start = { line: line - 1, character: column - 1 };
  return { uri: pathToFileURL(path).href, range: { start, end: start } };
}

function describe(
  nest: AnalyzedNestReport,
  { path, diagnostics }: FileReport,
  machine: Machine,
): Omit<RankedNest, "share"> {
  return {
    function: nest.function,
    location: locationOf(path, nest),
    facts: [
      `${counted(nest.accesses, "access", "accesses")} (${methodLabel(nest)})`,
      ...Object.entries(nest.levels).map(([name, level]) => `${name} misses: ${missCount(level)}`),
      ...nest.assumptions.map((assumption) => `Assumption: ${assumption}`),
      `Machine: ${machine.name}`,
    ],
    isAssumed: nest.assumptions.length > 0,
    warnings: diagnostics
      .filter(({ severity, start }) => severity === "warning" && nest.start <= start && start < nest.end)
      .map((warning) => ({ message: warning.message, location: locationOf(path, warning) })),
  };
}

/** Gathers the nests of many files, and orders them by modelled cost. */
export class Ranker {
  private readonly nests: { readonly cycles: number; readonly nest: Omit<RankedNest, "share"> }[] = [];
  private readonly failures: Ranking["failures"][number][] = [];
  private analyzed = 0;
  private skipped = 0;

  constructor(private readonly files: number) {}

  get share(): number {
    return (this.analyzed + this.failures.length) / this.files;
  }

  add(report: FileReport, machine: Machine): void {
    this.analyzed++;
    for (const nest of report.nests) {
      if (nest.status === "skipped") this.skipped++;
      else this.nests.push({ cycles: nest.cycles, nest: describe(nest, report, machine) });
    }
  }

  addFailure(path: string, reason: string): void {
    this.failures.push({ uri: pathToFileURL(path).href, reason });
  }

  ranking(): Ranking {
    const { nests, failures, analyzed, skipped, files } = this;
    const total = nests.reduce((sum, { cycles }) => sum + cycles, 0);
    // Files end in any order, which must not decide ties.
    nests.sort((a, b) => b.cycles - a.cycles || a.nest.location.uri.localeCompare(b.nest.location.uri));
    const summary = [
      this.share < 1 && `Stopped after ${count(analyzed + failures.length)} of ${counted(files, "file")}.`,
      `${counted(nests.length, "nest")} in ${counted(analyzed, "file")}, by modelled cost for one call of each function.`,
      nests.length > MOST_NESTS && `The first ${MOST_NESTS} are listed.`,
      skipped > 0 && `${counted(skipped, "more nest")} could not be analysed.`,
    ];
    return {
      nests: nests
        .slice(0, MOST_NESTS)
        .map(({ cycles, nest }) => ({ ...nest, share: percent(cycles, total) })),
      summary: summary.filter(Boolean).join(" "),
      failures,
    };
  }
}
