import { availableParallelism } from "node:os";
import {
  type ClientCapabilities,
  type Connection,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { AnalysisPool } from "../analysis/pool";
import { ACTION_KINDS, codeActions } from "./actions";
import { Analyses } from "./analyses";
import { WATCHED_FILES } from "./documents";
import { Focus } from "./focus";
import { hoverAt } from "./hover";
import { DrpTrials } from "./hover/gathering";
import { registerInlineFigures } from "./inline";
import { registerReport } from "./report";
import { DESIGNS_COMMAND, designsActions } from "./report/designs-action";
import { registerRequests } from "./requests";
import { Settings } from "./settings";

/** Two, so that a slow file does not hold up the one being edited; more would take the user's cores. */
const MAX_THREADS = 2;

export function serve(connection: Connection): void {
  const focus = new Focus();
  const documents = new TextDocuments<TextDocument>({
    create: TextDocument.create,
    update(document, changes, version) {
      focus.noteEdit(document, changes);
      return TextDocument.update(document, changes, version);
    },
  });
  const settings = new Settings(connection);
  const pool = new AnalysisPool(Math.min(availableParallelism(), MAX_THREADS));
  const analyses = new Analyses(connection, documents, settings, pool, focus);
  let client: ClientCapabilities = {};

  connection.onInitialize((params) => {
    client = params.capabilities;
    settings.initialize(params);
    return {
      serverInfo: { name: "stridewise" },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
        hoverProvider: true,
        inlayHintProvider: true,
        codeLensProvider: {},
        codeActionProvider: { codeActionKinds: ACTION_KINDS },
        executeCommandProvider: { commands: [DESIGNS_COMMAND], workDoneProgress: true },
      },
    };
  });
  connection.onInitialized(() => {
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = WATCHED_FILES.map((globPattern) => ({ globPattern }));
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch(() => connection.console.warn("The editor will not report changes on disk."));
    }
    if (!client.workspace?.didChangeConfiguration?.dynamicRegistration) return;
    connection.client
      .register(DidChangeConfigurationNotification.type, { section: "stridewise" })
      .catch(() => connection.console.warn("The editor will not report changes of the settings."));
  });
  connection.onDidChangeConfiguration((change) => {
    settings.change(change.settings);
    for (const document of documents.all()) analyses.refresh(document);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => analyses.noteSaved(changes.map(({ uri }) => uri)));
  connection.onNotification("stridewise/visibleRanges", (params: unknown) => focus.noteVisible(params));
  documents.onDidChangeContent(({ document }) => {
    analyses.refresh(document);
    analyses.refreshIncluders(document.uri);
  });
  documents.onDidClose(({ document }) => {
    analyses.forget(document.uri);
    settings.forget(document.uri);
    focus.forget(document.uri);
    analyses.refreshIncluders(document.uri);
  });

  registerInlineFigures(connection, documents, analyses, settings, () => client);
  const trials = new DrpTrials(analyses);
  connection.onHover(({ textDocument, position }) => {
    const analysis = analyses.current(textDocument.uri);
    return analysis && hoverAt(analysis, position, trials);
  });
  connection.onCodeAction(async (params, token) => [
    ...(await codeActions(params, token, { analyses, pool, client })),
    ...designsActions(analyses.current(params.textDocument.uri), params, client),
  ]);
  const closeReport = registerReport(connection, analyses, () => client);
  const closeRequests = registerRequests(connection, analyses, settings, pool);
  connection.onShutdown(async () => {
    for (const { uri } of documents.all()) analyses.forget(uri);
    await Promise.all([pool.close(), trials.close(), closeRequests(), closeReport()]);
  });

  documents.listen(connection);
  connection.listen();
}
