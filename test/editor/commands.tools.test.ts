import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderOf } from "../cli/fixtures";
import { IN_EDITOR, startEditor } from "./code-server";
import { makeNeighbours } from "./neighbours";

// SCREENSHOTS names a folder for a picture of each step, and THEME is Dark or Light.
const { SCREENSHOTS, THEME = "Dark" } = process.env;

const ENDLESS = `double a[1000][1000];
void endless(void) {
  for (int t = 0; t < 1000000; t++)
    for (int j = 0; j < 1000; j++)
      for (int i = 0; i < 1000; i++)
        a[i][j] += t;
}
`;
const MACHINE = {
  version: 1,
  name: "node",
  memoryLatency: 200,
  levels: [{ name: "L1", bytes: 16384, ways: 4, lineBytes: 64, latency: 4 }],
};

const photograph = (page, name) =>
  SCREENSHOTS && page.screenshot({ path: join(SCREENSHOTS, `${name}-${THEME.toLowerCase()}.png`) });
const notification = (page, hasText) => page.locator(".notification-list-item", { hasText });
const status = (page, hasText) => page.locator('[id="stridewise.stridewise.machine"]', { hasText });
const activeEditor = (page) => page.locator(".editor-group-container.active");

async function pick(page, text) {
  await page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first().click();
}

/** For what the workbench may be too early for. `step` gives the locator that shows that it worked. */
const retry = (step) =>
  expect
    .poll(async () => (await step()).waitFor({ timeout: 3000 }).then(() => true), { timeout: 90_000 })
    .toBe(true);

async function runCommand(page, title) {
  await retry(async () => {
    await page.keyboard.press("Escape");
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${title}`);
    return page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
  });
  await pick(page, title);
}

/** A menu ignores clicks at first, so the keyboard chooses. */
async function runFromTitle(page, name) {
  await activeEditor(page).locator(".editor-actions .codicon-chip").click();
  await page.getByRole("menuitem", { name }).hover();
  await photograph(page, "menu");
  await page.keyboard.press("Enter");
}

async function pointAtWarning(page) {
  // Lenses push the lines down when they arrive.
  await activeEditor(page).locator(".codelens-decoration", { hasText: "A fix cuts" }).first().waitFor();
  let box;
  while (!box) box = await activeEditor(page).locator(".squiggly-warning").first().boundingBox();
  const point = [box.x + 12, box.y + box.height / 2];
  await page.mouse.move(...point, { steps: 5 });
  return point;
}

const hoverHasAll = (page, ...texts) =>
  retry(async () => {
    await page.mouse.move(0, 0);
    await pointAtWarning(page);
    return texts.reduce((all, hasText) => all.filter({ hasText }), page.locator(".monaco-hover:visible"));
  });

async function followsWalkthrough(page) {
  await runCommand(page, "Stridewise: Fix All Safe");
  await notification(page, "open a C or Fortran file first").waitFor();
  await runCommand(page, "Welcome: Open Walkthrough");
  await pick(page, "Get Started with Stridewise");
  await page.frameLocator("iframe.webview").frameLocator("#active-frame").getByText("Same sums").waitFor();
  await photograph(page, "walkthrough");
  await page.getByText("Open the C Example").click();
  await pointAtWarning(page);
  await runCommand(page, "View: Close Editors in Other Groups");
  await hoverHasAll(page, "Hover of cpptools", "Hover of clangd", "low-line-utilization", "8,000 B");
}

async function previewsAndApplies(page) {
  const preview = page.locator(".action-widget", { hasText: "Action of clangd" }).getByText("as a diff");
  await retry(async () => {
    await page.keyboard.press("Escape");
    await page.mouse.click(...(await pointAtWarning(page)));
    await page.keyboard.press("Control+.");
    return preview;
  });
  // The list takes clicks only once the mouse has moved over it.
  await preview.hover({ force: true });
  await photograph(page, "actions");
  await preview.click();
  await pick(page, "Swap");
  await page.locator(".monaco-diff-editor .line-insert").first().waitFor();
  await photograph(page, "preview");
  await page.getByRole("button", { name: "Apply This Fix" }).click();
  await page.locator(".monaco-diff-editor").waitFor({ state: "hidden" });
  // The loop over `s` is now the inner one.
  await page.locator(".view-line", { hasText: /^\s{8}for\s\(int\ss\s/ }).waitFor();
  await page.locator(".squiggly-warning").waitFor({ state: "detached" });
}

async function ranksAndGoesToSource(page) {
  await runFromTitle(page, "Analyse Workspace");
  const rows = page.locator(".part.panel").getByRole("treeitem");
  await rows.first().filter({ hasText: "endless.c:3" }).waitFor();
  await rows.filter({ hasText: "heat.f90" }).first().click();
  const statusBar = page.locator(".statusbar");
  await statusBar.getByText("Free Fortran").waitFor();
  const lines = readFileSync("examples/heat.f90", "utf8").split("\n");
  await statusBar.getByText(`Ln ${lines.findIndex((line) => /^\s*do /.test(line)) + 1},`).waitFor();
  await hoverHasAll(page, "Hover of fortran", "7,216 B");
  await photograph(page, "ranking");
  await rows.first().click();
  await statusBar.getByText("Ln 3, Col 3").waitFor();
}

async function cancelsExactSimulation(page) {
  await runFromTitle(page, "Simulate Exactly");
  const progress = notification(page, /Simulating every access: endless \(\d+%\)/);
  await progress.waitFor();
  await photograph(page, "exact");
  await progress.getByRole("button", { name: "Cancel" }).click();
  await progress.waitFor({ state: "detached" });
}

async function switchesMachine(page, workspace) {
  await status(page, "custom").click();
  await page.locator(".quick-input-title", { hasText: "clears stridewise.cache" }).waitFor();
  await page.locator(".quick-input-list").getByText("skylake", { exact: true }).waitFor();
  await photograph(page, "machines");
  await pick(page, "node.machine.json");
  await status(page, "node").hover();
  await page.locator(".workbench-hover", { hasText: "L1: 16 KiB, 4-way, 64 B lines" }).waitFor();
  await photograph(page, "status");
  await status(page, "node").click();
  await pick(page, "This computer");
  await status(page, "host: ").waitFor();
  expect(JSON.parse(readFileSync(join(workspace, ".vscode/settings.json"), "utf8"))).toEqual({
    "stridewise.machine": "host",
    "stridewise.cache": "",
  });
}

test(
  "the commands work by mouse and keyboard, beside other extensions for C and Fortran",
  IN_EDITOR,
  async () => {
    const settings = {
      "workbench.colorTheme": `Default ${THEME} Modern`,
      "stridewise.cache": "L1=32K:8:64,L2=1M:16:64",
    };
    // Packaged, so that the walkthrough and its examples are seen to be shipped.
    const vsix = join(folderOf({}), "stridewise.vsix");
    execFileSync(process.execPath, ["scripts/package.mjs", vsix]);
    const { page, workspace, load } = await startEditor({
      vsix,
      trusted: true,
      extensions: makeNeighbours(),
      settings,
    });
    await page.setViewportSize({ width: 1500, height: 850 });
    writeFileSync(join(workspace, "endless.c"), ENDLESS);
    writeFileSync(join(workspace, "node.machine.json"), JSON.stringify(MACHINE));
    await load({});
    await page.locator(".explorer-folders-view").getByText("endless.c").waitFor();
    await followsWalkthrough(page);
    await previewsAndApplies(page);
    await ranksAndGoesToSource(page);
    await cancelsExactSimulation(page);
    await switchesMachine(page, workspace);
  },
);

test("the extension claims no file type", () => {
  const { contributes } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(contributes.languages).toBeUndefined();
  expect(contributes.grammars.filter(({ language }) => language)).toEqual([]);
});
