import type { CancellationToken, Connection, WorkDoneProgressParams } from "vscode-languageserver/node";
import { crashReason, MACHINE_PRESETS, machineNamed } from "../../analysis";
import type { AnalysisPool } from "../../analysis/pool";
import { Cancelled, InputError } from "../../runtime/errors";
import { fixChoices } from "../actions";
import type { Analyses, Snapshot } from "../analyses";
import { Demands } from "../demands";
import { pathOf } from "../documents";
import type { Settings } from "../settings";
import { simulateExactly } from "./exact";
import { fixAll } from "./fix-all";
import { machineSummary } from "./machines";
import type { AnswerTo, ParamsOf, RequestName, ValueOf } from "./protocol";
import { signalOf, type Work } from "./work";
import { analyzeWorkspace } from "./workspace";

const OUTDATED = "the file, its settings or a file that it reads changed meanwhile";

/** Answers the requests of protocol.ts. Gives the function that ends their threads. */
export function registerRequests(
  connection: Connection,
  analyses: Analyses,
  settings: Settings,
  pool: AnalysisPool,
): () => Promise<void> {
  // An exact simulation may take hours, so it shares its thread with no other demand.
  const demands = new Demands();

  function answer<Name extends RequestName>(
    name: Name,
    handle: (params: ParamsOf<Name>, work: Work) => Promise<ValueOf<Name>>,
  ): void {
    type Params = ParamsOf<Name> & WorkDoneProgressParams;
    async function respond(params: Params, token: CancellationToken): Promise<AnswerTo<Name>> {
      const signal = signalOf(token);
      const progress = connection.window.attachWorkDoneProgress(params.workDoneToken);
      progress.begin("Stridewise", 0);
      const onProgress = (share: number, subject: string): void =>
        progress.report(Math.floor(100 * share), subject);
      try {
        return { status: "done", value: await handle(params, { signal, onProgress }) };
      } catch (error) {
        if (signal.aborted) return { status: "cancelled" };
        return { status: "failed", reason: error instanceof Cancelled ? OUTDATED : crashReason(error) };
      } finally {
        progress.done();
      }
    }
    connection.onRequest(`stridewise/${name}`, respond);
  }

  async function snapshotOf(uri: string): Promise<Snapshot> {
    const snapshot = await analyses.snapshot(uri);
    if (snapshot) return snapshot;
    if (settings.isExcluded(pathOf(uri))) throw new InputError("stridewise.json excludes this file");
    throw new InputError("this text has no analysis: it has just changed, or its first line says why");
  }

  answer("machine", async ({ uri }) => {
    const options = await settings.optionsFor(uri);
    return options ? machineSummary(options.machine) : null;
  });
  answer("machines", async () => ({
    host: machineSummary(machineNamed("host")),
    presets: MACHINE_PRESETS.map(machineSummary),
  }));
  answer("fixes", async ({ uri, position }) => fixChoices((await snapshotOf(uri)).analysis, position));
  answer("fixAll", async ({ uri }, { signal }) => fixAll(await snapshotOf(uri), pool, signal));
  answer("simulateExactly", async ({ uri, position }, work) => {
    const snapshot = await snapshotOf(uri);
    return simulateExactly(snapshot, snapshot.analysis.document.offsetAt(position), demands, work);
  });
  answer("analyzeWorkspace", ({ folders }, work) =>
    analyzeWorkspace(folders.map(pathOf), settings, analyses.surroundings(), work),
  );
  return () => demands.close();
}
