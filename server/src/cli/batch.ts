import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type AnalysisOptions, analyze, crashReason, type FileReport, readText } from "../analysis";
import type { Listeners } from "../analysis/pool";
import { InputError } from "../runtime/errors";
import type { ProgressLine } from "./progress";

/** Each thread holds its own parsers and simulated caches. */
const MAX_THREADS = 8;

/** From this size on, one file alone tends to have enough candidate fixes to repay the start of threads. */
const LARGE_FILE_BYTES = 16_000;

const isLarge = (path: string): boolean =>
  (statSync(path, { throwIfNoEntry: false })?.size ?? 0) >= LARGE_FILE_BYTES;

export interface Batch {
  readonly progress?: ProgressLine;
  /** Each file may be analysed several times, so results are worth keeping. */
  readonly remember?: boolean;
}

/** Analyses a file's text, or an edited copy of it. */
type Analyzer = (text: string) => Promise<FileReport>;
type Work<Value> = (text: string, analyze: Analyzer) => Promise<Value>;

export interface Failure {
  readonly path: string;
  readonly failure: string;
}

export type FileResult<Value> =
  { readonly path: string; readonly text: string; readonly value: Value } | Failure;

async function resultOf<Value>(
  path: string,
  work: Work<Value>,
  analyzer: Analyzer,
): Promise<FileResult<Value>> {
  let text: string | undefined;
  try {
    text = readText(path);
    return { path, text, value: await work(text, analyzer) };
  } catch (error) {
    return { path, failure: text === undefined ? crashReason(error) : `${path}: ${crashReason(error)}` };
  }
}

/** Yields in the order of `files`. A file that fails costs only itself. */
export async function* workOnFiles<Value>(
  files: ReadonlyMap<string, AnalysisOptions>,
  { progress, remember }: Batch,
  work: Work<Value>,
): AsyncGenerator<FileResult<Value>> {
  const listenersFor = (path: string): Listeners => ({
    onProgress: progress && ((step) => progress.show(path, step)),
  });
  if (files.size === 0) return;
  const [[path, options]] = files;
  if (files.size === 1 && (options.function !== undefined || !isLarge(path))) {
    const memory = remember ? new (await import("../analysis/memory.js")).Memory() : undefined;
    yield await resultOf(path, work, (text) =>
      analyze({ path, text }, options, { ...listenersFor(path), memory }),
    );
    return;
  }
  const { AnalysisPool } = await import("../analysis/pool.js");
  const pool = new AnalysisPool(Math.min(availableParallelism(), MAX_THREADS));
  const run = async (path: string, text: string, options: AnalysisOptions): Promise<FileReport> => {
    const outcome = await pool.run(
      { source: { path, text }, options, remember },
      undefined,
      listenersFor(path),
    );
    if (outcome.status === "done") return outcome.report;
    throw new InputError(outcome.status === "failed" ? outcome.reason : outcome.status);
  };
  try {
    yield* [...files].map(([path, options]) => resultOf(path, work, (text) => run(path, text, options)));
  } finally {
    await pool.close();
  }
}
