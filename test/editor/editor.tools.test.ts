import { execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderOf } from "../cli/fixtures";
import { IN_EDITOR, startEditor } from "./code-server";
import { bundleSuite } from "./workspace.mjs";

test("the editor suite passes in code-server", IN_EDITOR, async () => {
  const { page, load } = await startEditor({ trusted: true });
  const log = [];
  let finish;
  const status = new Promise((done) => (finish = done));
  await page.exposeFunction("codeAutomationLog", (level, args) => log.push([level, ...args].join(" ")));
  await page.exposeFunction("codeAutomationExit", finish);
  await load({ extensionDevelopmentPath: resolve("."), extensionTestsPath: bundleSuite() });
  expect(await status, log.join("\n")).toBe(0);
  expect(log.join("\n")).toContain("all cases passed");
});

async function openFile(page, name) {
  await page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
  await page.locator(`.monaco-editor[data-uri$="${name}"] .view-line`).first().waitFor();
}

/** The editor, down to the foot of the hover. */
async function photograph(page, hover, path) {
  await hover.getByRole("button", { name: "Quick Fix" }).waitFor();
  const editor = await page.locator(".editor-group-container").boundingBox();
  const { y, height } = await hover.boundingBox();
  await page.screenshot({ path, clip: { ...editor, height: y + height + 16 - editor.y } });
}

async function warnsAndFixes(page, name, stride, screenshot) {
  await openFile(page, name);
  // Lenses push the lines down when they arrive.
  await page.locator(".codelens-decoration", { hasText: "A fix cuts" }).first().waitFor();
  const squiggle = page.locator(".squiggly-warning").first();
  // The editor redraws a squiggle at will, and one that is being replaced has no box.
  let box;
  while (!box) box = await squiggle.boundingBox();
  const point = [box.x + 12, box.y + box.height / 2];

  await page.mouse.move(...point, { steps: 5 });
  const hover = page.locator(".monaco-hover", { hasText: "Miss rate" });
  await hover.waitFor();
  expect(await hover.innerText()).toContain("low-line-utilization");
  expect(await hover.innerText()).toContain(`Stride: ${stride} B`);
  if (screenshot) await photograph(page, hover, screenshot);

  await page.mouse.click(...point);
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget", { hasText: "Swap" }).waitFor();
  await page.keyboard.press("Enter");
  await squiggle.waitFor({ state: "detached" });
}

async function linesOnScreen(page) {
  const lines = await page
    .locator(".editor-instance .view-line")
    .evaluateAll((nodes) => nodes.sort((a, b) => a.offsetTop - b.offsetTop).map((node) => node.textContent));
  return lines.join(" ").replace(/\s+/g, " ");
}

// SCREENSHOT=docs/images/editor.png renews the picture in the docs.
test("the packaged extension warns, explains and fixes in an untrusted workspace", IN_EDITOR, async () => {
  const vsix = join(folderOf({}), "stridewise.vsix");
  execFileSync(process.execPath, ["scripts/package.mjs", vsix]);
  const { page, load } = await startEditor({ vsix, trusted: false });
  await load({});
  await page.locator(".statusbar").getByText("Restricted Mode").waitFor();

  await warnsAndFixes(page, "column_means.c", "8,000", process.env.SCREENSHOT);
  expect(await linesOnScreen(page)).toContain("t++) for (int s = 0; s < SENSORS; s++) mean[s] +=");
  await warnsAndFixes(page, "heat.f90", "7,216");
  expect(await linesOnScreen(page)).toContain("do j = 1, ny do i = 1, nx");

  // A comment is one token unless the annotation's grammar splits it.
  await openFile(page, "blur.c");
  await page.locator(".view-line span").getByText("1080", { exact: true }).waitFor();
});
