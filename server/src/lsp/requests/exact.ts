import type { FileReport } from "../../analysis";
import { Cancelled, InputError } from "../../runtime/errors";
import type { Snapshot } from "../analyses";
import type { Demands } from "../demands";
import { anyOf, type Work } from "./work";

/** The functions to simulate, each with its accesses. A nest starts on the caches that those before it leave. */
function estimatedFunctions({ nests }: FileReport, offset: number): Map<string, number> {
  const here = nests.find(({ start, end }) => start <= offset && offset <= end);
  if (here?.status === "skipped") throw new InputError(`this nest is not analysed, because ${here.reason}`);
  const wanted = nests
    .filter((nest) => nest.status === "analyzed")
    .filter((nest) => !here || nest.function === here.function);
  if (wanted.length === 0) throw new InputError("this file has no loop nest that is analysed");
  const estimated = wanted.filter(({ method }) => method === "estimated");
  const functions = new Map(estimated.map((nest) => [nest.function, 0]));
  for (const { function: name, accesses } of wanted) {
    if (functions.has(name)) functions.set(name, functions.get(name)! + accesses);
  }
  return functions;
}

function withFunction(report: FileReport, name: string, exact: FileReport): FileReport {
  const merged = <Part extends { function: string; start: number }>(
    before: readonly Part[],
    after: readonly Part[],
  ): Part[] =>
    [
      ...before.filter((part) => part.function !== name),
      ...after.filter((part) => part.function === name),
    ].sort((a, b) => a.start - b.start);
  return {
    ...report,
    nests: merged(report.nests, exact.nests),
    diagnostics: merged(report.diagnostics, exact.diagnostics),
  };
}

/** Each function's figures are shown as soon as it is done, and stay if a later one is cancelled. */
export async function simulateExactly(
  { analysis, demand, outdated, revise }: Snapshot,
  offset: number,
  demands: Demands,
  { signal, onProgress }: Work,
): Promise<string[]> {
  const functions = estimatedFunctions(analysis.report, offset);
  const total = [...functions.values()].reduce((sum, accesses) => sum + accesses, 0);
  const stop = anyOf(signal, outdated);
  let done = 0;
  for (const [name, accesses] of functions) {
    const tell = (share: number): void => onProgress((done + share * accesses) / total, name);
    tell(0);
    const options = { ...demand.options, function: name };
    const answer = await demands.run("analyzeExactly", { ...demand, options }, stop, tell);
    if (answer.status === "cancelled") throw new Cancelled();
    if (answer.status === "failed") throw new InputError(answer.reason);
    revise((report) => withFunction(report, name, answer.value));
    done += accesses;
  }
  return [...functions.keys()];
}
