import { type ExtensionContext, languages, type TextDocument, workspace } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { registerCommands } from "./commands";
import { registerReport } from "./report";
import { registerExplainRule } from "./rule-pages";
import { DOCUMENTS } from "./selector";

let client: Promise<LanguageClient> | undefined;

/** Any plain text file activates the extension, so nothing starts before C or Fortran is opened. */
export function activate(context: ExtensionContext): void {
  const start = (): Promise<LanguageClient> =>
    (client ??= import("./client.js").then(({ startClient }) => startClient(context)));
  const startFor = (document: TextDocument): void => {
    if (languages.match(DOCUMENTS, document) > 0) void start();
  };
  context.subscriptions.push(workspace.onDidOpenTextDocument(startFor), registerExplainRule(context));
  registerCommands(context, start);
  registerReport(context, start);
  workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await (await client)?.stop();
}
