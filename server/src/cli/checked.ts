import type { AnalysisOptions, Diagnostic, FileReport } from "../analysis";

export interface MarkedDiagnostic extends Diagnostic {
  /** Only when there is a baseline. */
  readonly baselineState?: "new" | "unchanged";
}

export interface MarkedReport extends FileReport {
  readonly diagnostics: readonly MarkedDiagnostic[];
}

/** A file that `check` has analysed. */
export interface Checked {
  readonly report: MarkedReport;
  readonly text: string;
  readonly options: AnalysisOptions;
}

export const withoutKnown = (report: MarkedReport): FileReport => ({
  ...report,
  diagnostics: report.diagnostics.filter(({ baselineState }) => baselineState !== "unchanged"),
});
