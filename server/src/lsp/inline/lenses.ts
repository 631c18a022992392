import type { CodeLens } from "vscode-languageserver/node";
import type { AnalyzedNestReport, Diagnostic } from "../../analysis";
import type { Analysis } from "../analyses";
import { estimateMark, roundCount, workingSetSize } from "../figures";

export const REPORT_COMMAND = "stridewise.showReport";

/** A safe fix goes before any that is not. */
function bestGain(
  { start, end }: AnalyzedNestReport,
  diagnostics: readonly Diagnostic[],
): string | undefined {
  const [best] = diagnostics
    .filter((finding) => start <= finding.start && finding.start < end)
    .flatMap(({ fixes }) => fixes)
    .sort((a, b) => Number(b.safe) - Number(a.safe) || b.savedShare - a.savedShare);
  return best && `${best.safe ? "A fix" : "An unproved fix"} ${best.gain}`;
}

function titleOf(nest: AnalyzedNestReport, diagnostics: readonly Diagnostic[]): string {
  const misses = Object.entries(nest.levels).map(
    ([name, level]) => `${name} ${estimateMark(level)}${roundCount(level.misses)}`,
  );
  // The gain leads, as a narrow editor cuts the end off.
  return [
    bestGain(nest, diagnostics),
    `${roundCount(nest.accesses)} ${nest.accesses === 1 ? "access" : "accesses"}${nest.assumptions.length > 0 ? " (assumed)" : ""}`,
    `misses ${misses.join(", ")}`,
    `${workingSetSize(nest.workingSet)} of data`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** One for each nest that touches memory. Without a report to open, it is only a label. */
export function nestLenses({ document, report }: Analysis, opensReport: boolean): CodeLens[] {
  return report.nests
    .filter((nest) => nest.status === "analyzed")
    .filter(({ accesses }) => accesses > 0)
    .map((nest) => {
      const position = document.positionAt(nest.start);
      const title = titleOf(nest, report.diagnostics);
      return {
        range: { start: position, end: position },
        command: opensReport
          ? { title, command: REPORT_COMMAND, arguments: [{ uri: document.uri, position }] }
          : { title, command: "" },
      };
    });
}
