import { type ExtensionContext, workspace } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import { DOCUMENTS, INCLUDED_FILES } from "./selector";

export async function startClient(context: ExtensionContext): Promise<LanguageClient> {
  const fileEvents = workspace.createFileSystemWatcher(INCLUDED_FILES);
  context.subscriptions.push(fileEvents);
  const client = new LanguageClient(
    "stridewise",
    "Stridewise",
    { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
    { documentSelector: DOCUMENTS, synchronize: { fileEvents } },
  );
  await client.start();
  return client;
}
