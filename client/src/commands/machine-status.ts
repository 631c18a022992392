import { type Disposable, languages, MarkdownString, StatusBarAlignment, window, workspace } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import type { MachineSummary } from "../../../server/src/lsp/requests/protocol";
import { ask, plain } from "./requests";
import { isSource } from "./target";

/** Beside the language mode. */
const PRIORITY = 100;

function tooltipOf({ name, description, levels }: MachineSummary, isOverridden: boolean): MarkdownString {
  const tooltip = new MarkdownString().appendText(`Stridewise simulates ${name}`);
  if (description) tooltip.appendMarkdown("\n\n").appendText(description);
  tooltip.appendCodeblock(levels.join("\n"), "text");
  if (isOverridden) tooltip.appendMarkdown("\n\nThe setting `stridewise.cache` overrides the machine.");
  return tooltip.appendMarkdown("\n\nClick to choose another machine.");
}

/** Shows the machine that the server uses for the active file. */
export function registerMachineStatus(client: LanguageClient): Disposable[] {
  const item = window.createStatusBarItem("machine", StatusBarAlignment.Right, PRIORITY);
  item.name = "Stridewise Machine";
  item.command = "stridewise.selectMachine";
  let latest = 0;

  async function update(): Promise<void> {
    const turn = ++latest;
    const document = window.activeTextEditor?.document;
    if (!document || !isSource(document)) return item.hide();
    const uri = client.code2ProtocolConverter.asUri(document.uri);
    // A server that is restarting has no machine.
    const machine = await ask(client, "machine", { uri }).catch(() => undefined);
    if (turn !== latest) return;
    if (machine === undefined) return item.hide();
    const hasCache = Boolean(workspace.getConfiguration("stridewise", document.uri).get("cache"));
    item.text = `$(chip) ${plain(machine?.name ?? "excluded")}`;
    item.tooltip = machine
      ? tooltipOf(machine, hasCache && machine.name === "custom")
      : "Stridewise does not analyse this file, as stridewise.json excludes it.";
    item.accessibilityInformation = {
      label: `Stridewise machine: ${machine?.name ?? "none"}`,
      role: "button",
    };
    item.show();
  }

  void update();
  return [
    item,
    window.onDidChangeActiveTextEditor(update),
    // Whatever changes the machine makes the server publish the file's diagnostics again.
    languages.onDidChangeDiagnostics(({ uris }) => {
      const active = window.activeTextEditor?.document.uri.toString();
      if (uris.some((uri) => uri.toString() === active)) void update();
    }),
  ];
}
