// Runs inside the extension host of either launcher. It throws to fail.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { commands, DiagnosticSeverity, languages, Uri, window, workspace } from "vscode";

async function until(what, probe) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(50)) {
    const value = await probe();
    if (value) return value;
  }
  assert.fail(`timed out waiting for ${what}`);
}

async function open(name) {
  const { document } = await window.showTextDocument(Uri.joinPath(workspace.workspaceFolders[0].uri, name));
  return document;
}

const warningsOf = ({ uri }) =>
  languages.getDiagnostics(uri).filter(({ severity }) => severity === DiagnosticSeverity.Warning);

function hoverShows(document, reference, text) {
  const position = document.positionAt(document.getText().indexOf(reference));
  return until(`"${text}" in the hover on ${reference}`, async () => {
    const hovers = await commands.executeCommand("vscode.executeHoverProvider", document.uri, position);
    return hovers.flatMap((hover) => hover.contents).some(({ value }) => value.includes(text));
  });
}

async function warnsAndFixes(name, reference, strideBefore) {
  const document = await open(name);
  const warning = await until(`a warning in ${name}`, () => warningsOf(document)[0]);
  assert.equal(warning.code, "low-line-utilization");
  await hoverShows(document, reference, `** ${strideBefore} B for each step`);

  const actions = await commands.executeCommand(
    "vscode.executeCodeActionProvider",
    document.uri,
    warning.range,
  );
  const fix = actions.find((action) => action.isPreferred);
  assert.ok(fix, `no preferred fix in ${name}`);
  assert.ok(await workspace.applyEdit(fix.edit));
  await hoverShows(document, reference, "** 8 B for each step");
  await until(`the warning in ${name} to clear`, () => warningsOf(document).length === 0);
}

const CASES = {
  // First, since Fortran opens as plain text and must start the server by itself.
  "free-form Fortran": () => warnsAndFixes("heat.f90", "next(i, j)", "7,216"),
  C: () => warnsAndFixes("column_means.c", "reading[t][s]", "8,000"),
  async "fixed-form Fortran, and a change of settings"() {
    const document = await open("fields.f");
    await until("a set conflict", () => warningsOf(document).some(({ code }) => code === "set-conflict"));
    // Sixteen ways hold all ten fields.
    await workspace.getConfiguration("stridewise").update("cache", "L1=64K:16:64");
    await hoverShows(document, "RHO(I)", "L1=64K:16:64");
    await until("the conflict to clear", () => warningsOf(document).length === 0);
  },
};

export async function run() {
  for (const [name, check] of Object.entries(CASES)) {
    await check();
    console.log(`ok ${name}`);
  }
}
