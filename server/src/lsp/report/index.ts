// The requests behind the report panel.
import type { CancellationToken, ClientCapabilities, Connection } from "vscode-languageserver/node";
import type { FileReport } from "../../analysis";
import type { Slot } from "../../report/data";
import { chartOptionsOf, outlineOf, type ReportedNest } from "../../report/outline";
import type { NestKey, OutdatedMethod, Requests } from "../../report/protocol";
import type { Analyses, Analysis } from "../analyses";
import { type Answer, Demands } from "../demands";
import { signalOf } from "../requests/work";
import { registerDesignsCommand } from "./designs-action";
import { costliestNest, nestAt } from "./nests";

const OUTDATED_METHOD: OutdatedMethod = "stridewise/report/outdated";
const OUTDATED = { status: "absent", reason: "The file has changed." } as const;

function slotOf<Value>(answer: Answer<Value>): Slot<Value> {
  if (answer.status === "done") return answer;
  return {
    status: "absent",
    reason: answer.status === "failed" ? `Not made: ${answer.reason}.` : "Cancelled.",
  };
}

function subjectOf({ document, report, machine }: Analysis, nest: ReportedNest["nest"]): ReportedNest {
  return { text: document.getText(), report, machine, nest };
}

/** Returns the means to end its threads. */
export function registerReport(
  connection: Connection,
  analyses: Analyses,
  client: () => ClientCapabilities,
): () => Promise<unknown> {
  // A thread each, so that the charts never wait for a comparison.
  const [charting, comparing] = [new Demands(), new Demands()];
  const numbers = new WeakMap<FileReport, number>();
  let reports = 0;

  function answer<Method extends keyof Requests>(
    method: Method,
    handler: (params: Requests[Method][0], token: CancellationToken) => Promise<Requests[Method][1]>,
  ): void {
    connection.onRequest(method, handler);
  }

  function subjectFor({ uri, analysis: number, start }: NestKey): ReportedNest | undefined {
    const analysis = analyses.current(uri);
    if (!analysis || numbers.get(analysis.report) !== number) return undefined;
    const nest = analysis.report.nests.find((each) => each.start === start);
    return nest?.status === "analyzed" ? subjectOf(analysis, nest) : undefined;
  }

  answer("stridewise/report/outline", async ({ uri, positions }) => {
    const snapshot = await analyses.snapshot(uri);
    if (!snapshot) return { notice: "There is no analysis of this file." };
    const { analysis, outdated } = snapshot;
    const nest =
      positions.map((position) => nestAt(analysis, position)).find(Boolean) ?? costliestNest(analysis);
    if (!nest) return { notice: "This file has no loop nest that is analysed." };
    if (nest.status === "skipped")
      return { notice: `The nest on line ${nest.line} is not analysed, because ${nest.reason}.` };
    const key = { uri, analysis: numbers.get(analysis.report) ?? ++reports, start: nest.start };
    if (!numbers.has(analysis.report))
      outdated.addEventListener("abort", () => void connection.sendNotification(OUTDATED_METHOD, key));
    numbers.set(analysis.report, key.analysis);
    return { key, outline: outlineOf(subjectOf(analysis, nest)) };
  });

  answer("stridewise/report/charts", async (key, token) => {
    const demand = await analyses.demandFor(key.uri);
    const subject = subjectFor(key);
    if (!demand || !subject) return OUTDATED;
    const options = { ...demand.options, ...chartOptionsOf(subject) };
    return slotOf(await charting.run("chartNest", { ...demand, options }, signalOf(token)));
  });

  answer("stridewise/report/designs", async (key, token) => {
    const demand = await analyses.demandFor(key.uri);
    if (!demand || !subjectFor(key)) return OUTDATED;
    const progress = connection.window.attachWorkDoneProgress(key.workDoneToken);
    progress.begin("Comparing cache designs", 0);
    const options = { ...demand.options, nestAt: key.start };
    const compared = await comparing.run("compareDesigns", { ...demand, options }, signalOf(token), (share) =>
      progress.report(Math.floor(100 * share)),
    );
    progress.done();
    return slotOf(compared);
  });

  registerDesignsCommand(connection, analyses, comparing, client);
  return () => Promise.all([charting.close(), comparing.close()]);
}
