import type { ClientCapabilities, Connection, TextDocuments } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Analyses } from "../analyses";
import type { Settings } from "../settings";
import { missRateHints } from "./hints";
import { nestLenses, REPORT_COMMAND } from "./lenses";
import { SteadyAnalyses } from "./steady";

/** Serves inlay hints and code lenses. */
export function registerInlineFigures(
  connection: Connection,
  documents: TextDocuments<TextDocument>,
  analyses: Analyses,
  settings: Settings,
  client: () => ClientCapabilities,
): void {
  const steady = new SteadyAnalyses(analyses, documents);
  connection.languages.inlayHint.on(async ({ textDocument: { uri }, range }, token) => {
    const analysis = (await settings.isOn(uri, "inlayHints")) && (await steady.of(uri, token));
    return analysis ? missRateHints(analysis, range) : [];
  });
  connection.onCodeLens(async ({ textDocument: { uri } }, token) => {
    const analysis = (await settings.isOn(uri, "codeLens")) && (await steady.of(uri, token));
    const opensReport = client().experimental?.stridewiseCommands?.includes?.(REPORT_COMMAND) === true;
    return analysis ? nestLenses(analysis, opensReport) : [];
  });

  // Settings, headers and exact simulations change the figures of a text that is not edited.
  analyses.onResult(() => {
    const { inlayHint, codeLens } = client().workspace ?? {};
    const ignore = (): void => {};
    if (inlayHint?.refreshSupport) connection.languages.inlayHint.refresh().catch(ignore);
    if (codeLens?.refreshSupport) connection.sendRequest("workspace/codeLens/refresh").catch(ignore);
  });
}
