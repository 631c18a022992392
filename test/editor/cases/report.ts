import assert from "node:assert/strict";
import { commands, Range, window } from "vscode";
import { actionsAt, open, until } from "./support";

const reportTabs = () =>
  window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(({ label }) => label === "Stridewise report");

export const report = {
  async "a nest offers to compare cache designs, and there is one report panel"() {
    const document = await open("blur.c");
    const actionOn = async (line) =>
      (await actionsAt(document, new Range(line, 0, line, 0))).find(
        ({ title }) => title === "Compare cache designs",
      );
    const { command } = await until("the action", () => actionOn(6));
    assert.equal(command.command, "stridewise.compareDesigns");
    assert.equal(await actionOn(0), undefined);

    await commands.executeCommand("stridewise.showReport", ...command.arguments);
    await commands.executeCommand("stridewise.showReport");
    await until("the panel", () => reportTabs().length > 0);
    assert.equal(reportTabs().length, 1);
    assert.equal(window.activeTextEditor.document, document);
    await window.tabGroups.close(reportTabs());
  },
};
