import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { crashReason, readText, sourcesUnder } from "../../analysis";
import { AnalysisPool, type Job } from "../../analysis/pool";
import { InputError } from "../../runtime/errors";
import type { Settings } from "../settings";
import type { Ranking } from "./protocol";
import { Ranker } from "./ranking";
import type { Work } from "./work";

/** Threads of its own, which leave a core to typing and end with the request. */
const THREADS = Math.max(1, Math.min(availableParallelism() - 1, 4));

export async function analyzeWorkspace(
  folders: readonly string[],
  settings: Settings,
  surroundings: Pick<Job, "openFiles" | "revision">,
  { signal, onProgress }: Work,
): Promise<Ranking> {
  const isExcluded = (path: string): boolean => settings.isExcluded(path);
  // One folder may lie within another.
  const paths = [...new Set(folders.flatMap((folder) => sourcesUnder(folder, isExcluded)))];
  if (paths.length === 0)
    throw new InputError("the workspace has no C or Fortran file that is not excluded or ignored");
  const ranker = new Ranker(paths.length);
  const pool = new AnalysisPool(THREADS);

  async function analyzeFile(path: string): Promise<void> {
    const uri = pathToFileURL(path).href;
    const options = await settings.optionsFor(uri);
    settings.forget(uri);
    if (!options) throw new InputError("it is excluded");
    const text = surroundings.openFiles?.get(path) ?? readText(path);
    const outcome = await pool.run({ source: { path, text }, options, ...surroundings }, signal);
    if (outcome.status === "failed") throw new InputError(outcome.reason);
    if (outcome.status === "done") ranker.add(outcome.report, options.machine);
  }

  const queue = paths.values();
  async function drain(): Promise<void> {
    for (const path of queue) {
      if (signal.aborted) return;
      onProgress(ranker.share, basename(path));
      await analyzeFile(path).catch((error) => ranker.addFailure(path, crashReason(error)));
    }
  }
  await Promise.all(Array.from({ length: THREADS }, drain));
  await pool.close();
  return ranker.ranking();
}
