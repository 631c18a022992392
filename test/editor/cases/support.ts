// For the cases, which run inside the extension host.
import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { commands, DiagnosticSeverity, languages, Uri, window, workspace } from "vscode";

export async function until(what, probe) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(50)) {
    const value = await probe();
    if (value) return value;
  }
  assert.fail(`timed out waiting for ${what}`);
}

export async function open(name) {
  const { document } = await window.showTextDocument(Uri.joinPath(workspace.workspaceFolders[0].uri, name));
  return document;
}

export const warningsOf = ({ uri }) =>
  languages.getDiagnostics(uri).filter(({ severity }) => severity === DiagnosticSeverity.Warning);

export function hoverShows(document, reference, text) {
  const position = document.positionAt(document.getText().indexOf(reference));
  return until(`"${text}" in the hover on ${reference}`, async () => {
    const hovers = await commands.executeCommand("vscode.executeHoverProvider", document.uri, position);
    return hovers.flatMap((hover) => hover.contents).some(({ value }) => value.includes(text));
  });
}

export const actionsAt = ({ uri }, range) =>
  commands.executeCommand("vscode.executeCodeActionProvider", uri, range);

export const save = (name, text) => writeFile(join(workspace.workspaceFolders[0].uri.fsPath, name), text);
