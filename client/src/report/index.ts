import { commands, type ExtensionContext, languages, Position, Uri, window, workspace } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { DOCUMENTS } from "../selector";
import type { Cursor } from "./follower";
import type { ReportPanel } from "./panel";

/** What a lens or an action passes. A menu passes a `Uri`, which has neither field. */
interface Target {
  readonly uri?: string | Uri;
  readonly position?: { readonly line: number; readonly character: number };
}

async function cursorOf({ uri, position }: Target = {}): Promise<Cursor | undefined> {
  const editor = window.activeTextEditor;
  const document = uri
    ? await workspace.openTextDocument(typeof uri === "string" ? Uri.parse(uri) : uri)
    : editor?.document;
  if (!document || languages.match(DOCUMENTS, document) === 0) return undefined;
  const own = editor?.document === document ? editor.selection.active : new Position(0, 0);
  return { document, position: position ? new Position(position.line, position.character) : own };
}

export function registerReport(context: ExtensionContext, start: () => Promise<LanguageClient>): void {
  let panel: ReportPanel | undefined;

  async function show(target: Target | undefined, compares: boolean): Promise<void> {
    const cursor = await cursorOf(target ?? undefined);
    if (!cursor && !panel) return void window.showInformationMessage("Open a C or Fortran file first.");
    // Loaded late, like the language client that it needs.
    const [client, { ReportPanel }] = await Promise.all([start(), import("./panel.js")]);
    panel ??= new ReportPanel(client, () => (panel = undefined));
    await panel.show(cursor, compares);
  }

  context.subscriptions.push(
    commands.registerCommand("stridewise.showReport", (target?: Target) => show(target, false)),
    commands.registerCommand("stridewise.compareDesigns", (target?: Target) => show(target, true)),
    { dispose: () => panel?.dispose() },
  );
}
