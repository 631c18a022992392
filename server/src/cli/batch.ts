import { availableParallelism } from "node:os";
import {
  type AnalysisOptions,
  analyze,
  crashReason,
  type FileReport,
  readIncluded,
  readText,
  type Source,
} from "../analysis";
import { InputError } from "../runtime/errors";

/** Each thread holds its own parsers and simulated caches. */
const MAX_THREADS = 8;

export type FileResult =
  { readonly text: string; readonly report: FileReport } | { readonly failure: string };

async function resultOf(path: string, run: (source: Source) => Promise<FileReport>): Promise<FileResult> {
  let text: string | undefined;
  try {
    text = readText(path);
    return { text, report: await run({ path, text }) };
  } catch (error) {
    return { failure: text === undefined ? crashReason(error) : `${path}: ${crashReason(error)}` };
  }
}

/** Yields in the order of `paths`. A file that fails costs only itself. */
export async function* analyzeFiles(
  paths: readonly string[],
  options: AnalysisOptions,
): AsyncGenerator<FileResult> {
  if (paths.length === 1) {
    yield await resultOf(paths[0], (source) => analyze(source, options, { readFile: readIncluded }));
    return;
  }
  const { AnalysisPool } = await import("../analysis/pool.js");
  const pool = new AnalysisPool(Math.min(availableParallelism(), MAX_THREADS));
  const run = async (source: Source): Promise<FileReport> => {
    const outcome = await pool.run({ source, options });
    if (outcome.status === "done") return outcome.report;
    throw new InputError(outcome.status === "failed" ? outcome.reason : outcome.status);
  };
  try {
    yield* paths.map((path) => resultOf(path, run));
  } finally {
    await pool.close();
  }
}
