import assert from "node:assert/strict";
import { commands, ConfigurationTarget, languages, Range, window, workspace } from "vscode";
import { hoverShows, open, save, until } from "./support";

const CONFLICT = `struct { double a[4096], b[4096], c[4096]; } s;
void add(void) {
  for (int i = 0; i < 4096; i++) s.a[i] = s.b[i] + s.c[i];
}
`;

const GATHERED = `double a[2000][1000], x[2000];
void relax(void) {
  for (int t = 0; t < 200; t++)
    for (int i = 1; i < 2000; i++) x[i] = x[i - 1] * a[i][7];
}
`;

const set = (name, value) =>
  workspace.getConfiguration("stridewise").update(name, value, ConfigurationTarget.Workspace);

async function opened(name, text) {
  await save(name, text);
  return open(name);
}

export const text = {
  async "text: hints and lenses follow their settings"() {
    const { uri, lineCount } = await opened("switched.c", GATHERED);
    const hints = () =>
      commands.executeCommand("vscode.executeInlayHintProvider", uri, new Range(0, 0, lineCount - 1, 0));
    const lenses = () => commands.executeCommand("vscode.executeCodeLensProvider", uri);
    for (const [setting, shown] of Object.entries({ inlayHints: hints, codeLens: lenses })) {
      await until(setting, async () => (await shown()).length === 1);
      await set(setting, false);
      await until(`no ${setting}`, async () => (await shown()).length === 0);
      await set(setting, undefined);
    }
  },

  async "text: hovers on declarations, and on a gathered read"() {
    const document = await opened("gathered.c", GATHERED);
    await hoverShows(document, "x[2000]", "2 references in 1 analysed nest: 799,600 accesses");
    await hoverShows(document, "a[i][7]", "element requests");
    const dummy = "subroutine s(v)\n  real :: v(70)\n  v = 0\nend subroutine\n";
    await hoverShows(await opened("dummy.f90", dummy), "v(70)", "70 accesses");
  },

  async "text: a conflict links to the other references, and its rule is explained"() {
    await set("cache", "L1=32K:2:64");
    const document = await opened("conflict.c", CONFLICT);
    const { range, relatedInformation } = await until("a conflict", () =>
      languages.getDiagnostics(document.uri).find(({ code }) => code?.value === "set-conflict"),
    );
    const ranges = [range, ...relatedInformation.map(({ location }) => location.range)];
    assert.deepEqual(ranges.map((each) => document.getText(each)).sort(), ["s.a[i]", "s.b[i]", "s.c[i]"]);

    await commands.executeCommand("stridewise.explainRule", {
      uri: document.uri.toString(),
      position: range.start,
    });
    const preview = await until("the rule's page", () =>
      window.tabGroups.all
        .flatMap(({ tabs }) => tabs)
        .find(({ label }) => label === "Preview set-conflict.md"),
    );
    await window.tabGroups.close(preview);
    await set("cache", undefined);
  },
};
