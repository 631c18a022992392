// Renders images/icon.svg into the PNG that the extension needs. It needs Chromium; run it after changing the SVG.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";

const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage();
await page.setContent(readFileSync("images/icon.svg", "utf8"));
await page.locator("svg").screenshot({ path: "images/icon.png", omitBackground: true });
await browser.close();
