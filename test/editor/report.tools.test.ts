import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { IN_EDITOR, startEditor } from "./code-server";

/** The second nest is short, so that its comparison is quick. */
const TEXT = `double a[1000][1000], b[800];
void clear(void) {
  for (int j = 0; j < 1000; j++)
    for (int i = 0; i < 1000; i++)
      a[i][j] = 0; // </script><b>
}
void fill(void) {
  for (int k = 0; k < 80; k++) b[k] = 1;
}
`;

const THEMES = { light: "Light Modern", "high-contrast": "Dark High Contrast", dark: "Dark Modern" };

async function runCommand(page, title) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-widget input").pressSequentially(title);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
}

// SCREENSHOTS=folder saves a picture of the panel in each theme.
test(
  "the panel follows the cursor and edits, leads to the source, and compares designs",
  IN_EDITOR,
  async () => {
    const settings = { "editor.quickSuggestions": false };
    const { page, workspace, load } = await startEditor({ trusted: true, settings });
    const faults = [];
    page.on(
      "console",
      (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
    );
    writeFileSync(join(workspace, "two.c"), TEXT);
    await load({ extensionDevelopmentPath: resolve("."), openFile: join(workspace, "two.c") });
    await page.locator(".squiggly-warning").first().waitFor();
    const panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    const clickLine = (text) =>
      page.locator(".view-line", { hasText: text }).click({ position: { x: 40, y: 8 } });

    await runCommand(page, "Stridewise: Show Report");
    await panel.getByText("Of 1,000,000 accesses").waitFor();
    await panel.locator("#references .clickable rect").click();
    await page.locator(".statusbar").getByText("Ln 5, Col 7").waitFor();

    const papers = new Set();
    for (const [name, label] of Object.entries(THEMES)) {
      await runCommand(page, "Preferences: Color Theme");
      await page.getByPlaceholder("Select Color Theme").fill(label);
      await page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
      const body = panel.locator(`body.vscode-${name}`);
      papers.add(await body.evaluate((element) => getComputedStyle(element).backgroundColor));
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `report-${name}.png`) });
    }
    expect(papers.size).toBe(3);

    await panel.getByRole("button", { name: "Compare cache designs" }).click();
    await panel.locator("progress:not([value='0'])").waitFor();
    await panel.getByRole("button", { name: "Cancel" }).click();
    await panel.getByText("The comparison was cancelled.").waitFor();

    await clickLine("b[k]");
    await panel.getByText("Of 80 accesses").waitFor();
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget", { hasText: "Compare cache designs" }).waitFor();
    await page.keyboard.press("Enter");
    await panel.locator("#designs svg").getByText("amoeba (hypothetical)").waitFor();
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, "report-designs.png") });

    // An edit outside the nest keeps the nest, and takes away the figures of the earlier text.
    await clickLine("double");
    await page.keyboard.press("Home");
    await page.keyboard.press("Enter");
    await panel.getByText("two.c:9").waitFor();
    expect(await panel.locator("#designs svg").count()).toBe(0);

    await clickLine("b[k]");
    await page.keyboard.press("End");
    for (let left = "; k++) b[k] = 1;".length; left > 0; left--) await page.keyboard.press("ArrowLeft");
    await page.keyboard.type("0");
    await panel.getByText("Of 800 accesses").waitFor();
    expect(faults).toEqual([]);
  },
);
