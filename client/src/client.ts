import { type ExtensionContext, languages, window } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { announceCommands } from "./announcement";
import { registerMachineStatus } from "./commands/machine-status";
import { withRenderedPage } from "./rule-pages";
import { DOCUMENTS } from "./selector";

/** The server analyses the functions on screen first. One document may be in several editors. */
function tellVisibleRanges(client: LanguageClient): void {
  const editors = window.visibleTextEditors.filter(
    ({ document }) => languages.match(DOCUMENTS, document) > 0,
  );
  const convert = client.code2ProtocolConverter;
  for (const document of new Set(editors.map((editor) => editor.document))) {
    const ranges = editors
      .filter((editor) => editor.document === document)
      .flatMap((editor) => editor.visibleRanges.map((range) => convert.asRange(range)));
    // It is only a hint, and a server that is restarting does without it.
    client
      .sendNotification("stridewise/visibleRanges", { uri: convert.asUri(document.uri), ranges })
      .catch(() => {});
  }
}

export async function startClient(context: ExtensionContext): Promise<LanguageClient> {
  const client = new LanguageClient(
    "stridewise",
    "Stridewise",
    { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
    {
      documentSelector: DOCUMENTS,
      middleware: { handleDiagnostics: (uri, found, next) => next(uri, found.map(withRenderedPage)) },
    },
  );
  client.registerFeature(announceCommands);
  await client.start();
  const tell = (): void => tellVisibleRanges(client);
  context.subscriptions.push(
    window.onDidChangeTextEditorVisibleRanges(tell),
    window.onDidChangeVisibleTextEditors(tell),
    ...registerMachineStatus(client),
  );
  tell();
  return client;
}
