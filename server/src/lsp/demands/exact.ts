import { type AnalysisOptions, analyze, type FileReport, type Source } from "../../analysis";
import type { NestHooks } from "../../lab";

export function analyzeExactly(
  source: Source,
  options: AnalysisOptions,
  hooks: NestHooks,
): Promise<FileReport> {
  return analyze(
    source,
    { ...options, exact: true },
    { ...hooks, onProgress: ({ share }) => hooks.onProgress?.(share) },
  );
}
