import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import { type ExtensionContext, Uri, ViewColumn, window, workspace } from "vscode";
import { Refusal } from "./requests";

const FIRST_EXAMPLE = "column_means.c";

/** Opens a copy in the extension's storage. One that the user has edited is kept, and a fresh one made. */
export async function openExample(context: ExtensionContext, example = FIRST_EXAMPLE): Promise<void> {
  const originals = context.asAbsolutePath("examples");
  if (!(await readdir(originals)).includes(example)) throw new Refusal(`there is none named ${example}`);
  const text = await readFile(join(originals, example), "utf8");
  const folder = join(context.globalStorageUri.fsPath, "examples");
  await mkdir(folder, { recursive: true });
  const taken = await readdir(folder);
  const { name, ext } = parse(example);
  for (let copy = 1; ; copy++) {
    const file = copy === 1 ? example : `${name}-${copy}${ext}`;
    if (!taken.includes(file)) await writeFile(join(folder, file), text, { flag: "wx" });
    const document = await workspace.openTextDocument(Uri.file(join(folder, file)));
    if (taken.includes(file) && document.getText() !== text) continue;
    // The walkthrough, which is no text editor, stays in sight.
    const isBeside = !window.activeTextEditor && window.tabGroups.activeTabGroup.activeTab !== undefined;
    const viewColumn = isBeside ? ViewColumn.Beside : ViewColumn.Active;
    await window.showTextDocument(document, { viewColumn, preview: false });
    return;
  }
}
