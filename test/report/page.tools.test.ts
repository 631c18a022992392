// The page of `check --format html`, in Chromium.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { CLI, folderOf, LIST_WALK } from "../cli/fixtures";
import { MARKED_UP, MARKUP, SMALL_CACHE } from "./support";

const MARKED_UP_PATH = `<img src=x onerror=alert(1)></script>&amp;.c`;
const FILES = {
  [MARKED_UP_PATH]: MARKED_UP,
  "fill.f90": "subroutine fill\n  real :: b(800)\n  b = 1\nend\n",
  "list.c": LIST_WALK,
};

let browser;
let html;

beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND"],
  });
}, 120_000);
afterAll(() => browser.close(), 120_000);

const drawn = (page) =>
  page.waitForFunction(() => [...document.querySelectorAll(".chart")].every((chart) => chart.firstChild));

/** The test fails if the page logs, throws, breaks its policy or asks for anything. */
async function opened(settings = {}) {
  const cwd = folderOf(FILES);
  const command = [CLI, "check", ".", "--format", "html", "--cache", SMALL_CACHE];
  html ??= execFileSync(process.execPath, command, { cwd, encoding: "utf8" });
  writeFileSync(join(cwd, "report.html"), html);
  const url = pathToFileURL(join(cwd, "report.html")).href;
  const page = await browser.newPage(settings);
  const faults = [];
  page.setDefaultTimeout(90_000);
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  await page.addInitScript(() => {
    for (const event of ["securitypolicyviolation", "error"])
      addEventListener(event, () => console.error(event));
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  await drawn(page);
  return { page, faults };
}

const focused = (page) =>
  page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

test("every chart is drawn with a caption, and the source stays text", async () => {
  const { page } = await opened();
  for (const id of ["references", "walks", "sets", "curve", "fixes", "designs"]) {
    expect(await page.locator(`#${id} figure:has(figcaption) svg`).count(), id).toBeGreaterThan(0);
  }
  expect(await page.locator(".summary").innerText()).toMatch(/What is wrong.*Why.*What to do.*Swap/s);
  expect(await page.locator("#curve svg").textContent()).toMatch(/L132 KiB.*L2128 KiB/);
  expect(await page.locator("#designs svg").textContent()).toContain("amoeba (hypothetical)");
  expect(await page.locator(".place").innerText()).toBe(`${MARKED_UP_PATH}:3`);
  expect(await page.locator("#line-3").textContent()).toContain(MARKUP);
  expect(await page.locator("#references td").first().innerText()).toContain('sizeof("<b>")');
  expect([await page.locator("img, b").count(), await page.locator("script").count()]).toEqual([0, 2]);
  expect(await page.title()).toBe("Stridewise report");
});

test("the policy lets no other script or style in", async () => {
  const { page, faults } = await opened();
  expect(/Security-Policy" content="([^"]*)"/.exec(html)[1]).toMatch(/^default-src 'none'(?!.*unsafe)/);
  const effects = await page.evaluate(() => {
    const add = (tag, textContent) =>
      document.body.append(Object.assign(document.createElement(tag), { textContent }));
    add("script", "document.title = 'run'");
    add("style", "h1 { display: none }");
    return [document.title, getComputedStyle(document.querySelector("h1")).display];
  });
  expect(effects).toEqual(["Stridewise report", "block"]);
  await expect
    .poll(() => faults.filter((fault) => fault === "securitypolicyviolation").length, { timeout: 60_000 })
    .toBe(2);
  faults.length = 0;
});

test("a click on a bar goes to the source", async () => {
  const { page } = await opened();
  await page.locator("#references .clickable rect").first().click();
  expect(await focused(page)).toBe("line-5");
});

test("the keyboard reaches every link, choice and table of figures", async () => {
  const { page } = await opened();
  const stops = await page.locator("a, select, summary").count();
  const reached = new Set();
  for (let press = 0; press < 4 * stops && reached.size < stops; press++) {
    await page.keyboard.press("Tab");
    const [position, isClosed] = await page.evaluate(() => [
      [...document.querySelectorAll("a, select, summary")].indexOf(document.activeElement),
      document.activeElement.matches("details:not([open]) summary"),
    ]);
    if (position >= 0) reached.add(position);
    if (isClosed) await page.keyboard.press("Enter");
  }
  expect(reached.size).toBe(stops);
  for (const id of ["references", "walks", "sets", "curve", "fixes", "designs"]) {
    expect(await page.locator(`#${id} table`).first().isVisible(), id).toBe(true);
  }

  await page.getByLabel("Level", { exact: true }).press("ArrowDown");
  expect(await page.locator("#sets").innerText()).toContain("miss L2 1,280 times, in 128 of its 128 sets");
  await page.locator("#references a").first().press("Enter");
  expect(await focused(page)).toBe("line-5");
  await page.locator("nav ol a").nth(1).press("Enter");
  await page.locator("h1", { hasText: "fill" }).waitFor();
  await page.keyboard.press("Tab");
  expect(await focused(page)).toBe("fill.f90:3");
});

/** WCAG's contrast ratios against the page, and the page's own luminance. */
function measureContrasts() {
  const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  const luminance = (selector, property) => {
    canvas.fillStyle = getComputedStyle(document.querySelector(selector))[property];
    canvas.fillRect(0, 0, 1, 1);
    const [red, green, blue] = [...canvas.getImageData(0, 0, 1, 1).data].map((value) =>
      value <= 10 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  };
  const paper = luminance("body", "backgroundColor");
  const ratios = [
    ["h1", "color"],
    ["figcaption", "color"],
    [".place a", "color"],
    ["#curve svg text", "fill"],
    ["#references .clickable rect", "fill"],
    ["#sets rect", "fill"],
  ].map(([selector, property]) => {
    const ink = luminance(selector, property);
    return (Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05);
  });
  return { paper, least: Math.min(...ratios) };
}

test("text and charts stand out in light, dark and forced colours", async () => {
  const { page } = await opened();
  for (const forcedColors of ["none", "active"]) {
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme, forcedColors });
      const { paper, least } = await page.evaluate(measureContrasts);
      expect(paper > 0.5, `${colorScheme}, ${forcedColors}`).toBe(colorScheme === "light");
      expect(least, `${colorScheme}, ${forcedColors}`).toBeGreaterThan(4.5);
    }
  }
});

test("a narrow window needs no scrolling sideways", async () => {
  const { page } = await opened({ viewport: { width: 360, height: 700 } });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
