import { window, workspace, WorkspaceEdit } from "vscode";
import type { TextEdit } from "vscode-languageclient/node";
import { askWithProgress, Refusal, tell } from "./requests";
import type { Target } from "./target";

/** As one step, which one undo takes back. `isCurrent` is asked at the last moment. */
export async function applyEdits(
  { client, document }: Target,
  edits: TextEdit[],
  isCurrent: () => boolean,
): Promise<void> {
  const edit = new WorkspaceEdit();
  edit.set(document.uri, await client.protocol2CodeConverter.asTextEdits(edits));
  if (!isCurrent()) throw new Refusal("the file has changed meanwhile");
  if (!(await workspace.applyEdit(edit))) throw new Refusal("the editor did not accept the change");
  await window.showTextDocument(document);
}

export async function fixAll(target: Target): Promise<void> {
  const { client, document, place } = target;
  const fixes = await askWithProgress(client, "Finding all safe fixes", "fixAll", { uri: place.uri });
  if (!fixes) return;
  const { version, edits, titles, warningsLeft } = fixes;
  const left =
    warningsLeft === 0
      ? "No warning is left."
      : `${warningsLeft === 1 ? "1 warning has" : `${warningsLeft} warnings have`} no safe fix.`;
  if (edits.length === 0) return tell(`Nothing was changed. ${warningsLeft ? left : "There is no warning."}`);
  await applyEdits(target, edits, () => document.version === version);
  tell(
    `Applied ${titles.length === 1 ? `one safe fix: ${titles[0]}` : `${titles.length} safe fixes`}. ${left}`,
  );
}
