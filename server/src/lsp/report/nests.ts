import type { Position } from "vscode-languageserver/node";
import type { AnalyzedNestReport, NestReport } from "../../analysis";
import type { Analysis } from "../analyses";
import { rangeOf } from "../documents";

/** The nest that holds a position, or else one on its line. */
export function nestAt({ document, report }: Analysis, position: Position): NestReport | undefined {
  const offset = document.offsetAt(position);
  const onLine = report.nests.filter((nest) => {
    const { start, end } = rangeOf(document, { start: nest.start, end: nest.end - 1 });
    return start.line <= position.line && position.line <= end.line;
  });
  return onLine.find(({ start, end }) => start <= offset && offset < end) ?? onLine.at(0);
}

export function costliestNest({ report }: Analysis): AnalyzedNestReport | undefined {
  return report.nests
    .filter((nest) => nest.status === "analyzed")
    .sort((a, b) => b.cycles - a.cycles)
    .at(0);
}
