import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import {
  type AnalysisOptions,
  analyze,
  crashReason,
  type FileReport,
  readText,
  type Source,
} from "../analysis";
import type { Listeners } from "../analysis/pool";
import { InputError } from "../runtime/errors";
import type { ProgressLine } from "./progress";

/** Each thread holds its own parsers and simulated caches. */
const MAX_THREADS = 8;

/** From this size on, one file alone tends to have enough candidate fixes to repay the start of threads. */
const LARGE_FILE_BYTES = 16_000;

const isLarge = (path: string): boolean =>
  (statSync(path, { throwIfNoEntry: false })?.size ?? 0) >= LARGE_FILE_BYTES;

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
  progress?: ProgressLine,
): AsyncGenerator<FileResult> {
  const listenersFor = (path: string): Listeners => ({
    onProgress: progress && ((step) => progress.show(path, step)),
  });
  if (paths.length === 1 && (options.function !== undefined || !isLarge(paths[0]))) {
    yield await resultOf(paths[0], (source) => analyze(source, options, listenersFor(source.path)));
    return;
  }
  const { AnalysisPool } = await import("../analysis/pool.js");
  const pool = new AnalysisPool(Math.min(availableParallelism(), MAX_THREADS));
  const run = async (source: Source): Promise<FileReport> => {
    const outcome = await pool.run({ source, options }, undefined, listenersFor(source.path));
    if (outcome.status === "done") return outcome.report;
    throw new InputError(outcome.status === "failed" ? outcome.reason : outcome.status);
  };
  try {
    yield* paths.map((path) => resultOf(path, run));
  } finally {
    await pool.close();
  }
}
