import assert from "node:assert/strict";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { commands, Position, Range, window, workspace, WorkspaceEdit } from "vscode";
import { actionsAt, hoverShows, open, save, until, warningsOf } from "./support";

const [DOWN, ACROSS] = ["for (int i = 0; i < 1000; i++)", "for (int j = 0; j < 1000; j++)"];
const clearing = (name, outer, inner) =>
  `double ${name}[1000][1000];\nvoid clear_${name}(void) {\n  ${outer}\n    ${inner}\n      ${name}[i][j] = 0;\n}\n`;
const WASTEFUL = clearing("a", ACROSS, DOWN) + clearing("b", ACROSS, DOWN);
const FIXED = clearing("a", DOWN, ACROSS) + clearing("b", DOWN, ACROSS);

let project;

/** In a project of its own, which the settings of other cases do not reach. */
async function openNew(name, text) {
  await mkdir(join(workspace.workspaceFolders[0].uri.fsPath, "commands"), { recursive: true });
  await (project ??= save("commands/stridewise.json", "{}"));
  await save(`commands/${name}`, text);
  return open(`commands/${name}`);
}

const holds = (document, text) => until("the text to change", () => document.getText() === text);

async function appendLine(document) {
  const edit = new WorkspaceEdit();
  edit.insert(document.uri, new Position(document.lineCount, 0), "\n");
  assert.ok(await workspace.applyEdit(edit));
}

async function preview(document) {
  const { range } = await until("a warning", () => warningsOf(document)[0]);
  const { command } = await until("the preview's action", async () =>
    (await actionsAt(document, range)).find(({ title }) => title.startsWith("Preview")),
  );
  void commands.executeCommand(command.command, ...command.arguments);
  const { modified } = await until("the diff", async () => {
    // Of several fixes, the best is listed first.
    await commands.executeCommand("workbench.action.acceptSelectedQuickOpenItem");
    const input = window.tabGroups.activeTabGroup.activeTab?.input;
    return input?.modified && input;
  });
  return workspace.openTextDocument(modified);
}

export const actions = {
  async "commands: fix all, as a command and as a source action, and one undo"() {
    const document = await openNew("all.c", WASTEFUL);
    // The news of the new stridewise.json may stop a first try.
    await until("the fixes", async () => {
      await commands.executeCommand("stridewise.fixAll");
      return document.getText() !== WASTEFUL;
    });
    assert.equal(document.getText(), FIXED);
    await commands.executeCommand("undo");
    await holds(document, WASTEFUL);
    const start = new Range(0, 0, 0, 0);
    const [action] = await until("the source action", async () => {
      const all = await commands.executeCommand(
        "vscode.executeCodeActionProvider",
        document.uri,
        start,
        "source.fixAll",
      );
      return all.length > 0 && all;
    });
    assert.ok(await workspace.applyEdit(action.edit));
    assert.equal(document.getText(), FIXED);
  },
  async "commands: a preview applies only to the text that it was made for"() {
    const document = await openNew("preview.c", clearing("c", ACROSS, DOWN));
    const stale = await preview(document);
    assert.equal(stale.getText(), clearing("c", DOWN, ACROSS));
    await appendLine(document);
    await commands.executeCommand("stridewise.applyPreview", stale.uri);
    assert.equal(document.getText(), `${clearing("c", ACROSS, DOWN)}\n`);

    await open("commands/preview.c");
    await commands.executeCommand("stridewise.applyPreview", (await preview(document)).uri);
    assert.equal(document.getText(), `${clearing("c", DOWN, ACROSS)}\n`);
  },
  async "commands: exact figures last until the next edit"() {
    // Each of 80 passes misses L1 with all its 1,000,000 writes.
    const document = await openNew("exact.c", clearing("d", `for (int t = 0; t < 80; t++) ${ACROSS}`, DOWN));
    const lensesShow = (isExact) =>
      until("the lenses", async () => {
        const lenses = await commands.executeCommand("vscode.executeCodeLensProvider", document.uri);
        const titles = lenses.map(({ command }) => command.title).join(" ");
        return titles.includes(isExact ? "misses L1 80M" : "misses L1 ≈");
      });
    await hoverShows(document, "d[i][j]", "90%");
    await lensesShow(false);
    await commands.executeCommand("stridewise.simulateExactly");
    await hoverShows(document, "d[i][j]", "accesses (exact");
    await lensesShow(true);
    await appendLine(document);
    await hoverShows(document, "d[i][j]", "90%");
  },
};
