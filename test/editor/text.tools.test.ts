import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderOf } from "../cli/fixtures";
import { IN_EDITOR, startEditor } from "./code-server";

const { TEXT_SCREENSHOTS } = process.env;

/** Runs in the page. Notes whether, in any frame from now on, a lens or the hint was missing. */
function watchForGaps() {
  window.hadGap = false;
  (function look() {
    const lenses = [...document.querySelectorAll(".codelens-decoration")].filter((each) =>
      each.textContent.includes("accesses"),
    );
    const hasHint = /miss\sL1/.test(document.querySelector(".editor-instance .view-lines").textContent);
    if (lenses.length < 2 || !hasHint) window.hadGap = true;
    requestAnimationFrame(look);
  })();
}

// TEXT_SCREENSHOTS=folder keeps pictures.
test(
  "hints and lenses stay while typing, and the links of the packaged extension open",
  IN_EDITOR,
  async () => {
    const vsix = join(folderOf({}), "stridewise.vsix");
    execFileSync(process.execPath, ["scripts/package.mjs", vsix]);
    const settings = {
      "workbench.colorTheme": "Default Light Modern",
      "editor.quickSuggestions": { other: "off" },
    };
    const { page, workspace, load } = await startEditor({ vsix, trusted: false, settings });
    const photograph = (name) =>
      TEXT_SCREENSHOTS && page.screenshot({ path: join(TEXT_SCREENSHOTS, `${name}.png`) });
    await load({ openFile: join(workspace, "column_means.c") });
    const lens = page.locator(".codelens-decoration a", { hasText: "A fix cuts L1 misses" });
    const line = page.locator(".view-line", { hasText: /reading\[t\]\[s\].*100%\smiss\sL1/ });
    await lens.waitFor();
    await line.waitFor();

    // A statement that is broken for most of the time it takes to type, and that doubles the first nest's accesses.
    await page.evaluate(watchForGaps);
    await page.locator(".view-line", { hasText: /=\s0\.0;/ }).click();
    for (const key of ["End", "ArrowLeft"]) await page.keyboard.press(key);
    await page.keyboard.type(" * mean[s]", { delay: 150 });
    await page.locator(".codelens-decoration a", { hasText: /^2k.accesses/ }).waitFor();
    expect(await page.evaluate(() => window.hadGap)).toBe(false);

    const squiggle = page.locator(".squiggly-warning").first();
    let box;
    while (!box) box = await squiggle.boundingBox();
    await page.mouse.move(box.x + 12, box.y + box.height / 2, { steps: 5 });
    const hover = page.locator(".monaco-hover", { hasText: "█ used, in one line" });
    await hover.waitFor();
    await photograph("hover");
    await hover.locator("a.code-link").click();
    const preview = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    await preview.getByRole("heading", { name: "Why it costs time" }).waitFor();
    await hover.waitFor({ state: "hidden" });
    await photograph("rule");

    await lens.click();
    await page.getByRole("tab", { name: /Stridewise|Report/ }).waitFor();
  },
);
