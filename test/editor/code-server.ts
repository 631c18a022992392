// The VS Code workbench and extension host of code-server, in headless Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { makeScratch } from "./workspace.mjs";

const ENTRY = resolve(".editor/node_modules/code-server/out/node/entry.js");

/** A click can land while the workbench redraws, so a test that drives it gets more than one try. */
export const IN_EDITOR = { retry: 2 };

const SETTINGS = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.startupEditor": "none",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.hover.above": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
};

function listening(server) {
  return new Promise((done, fail) => {
    server.stdout.on("data", (data) => {
      const address = /http:\/\/(127[\d.:]+)/.exec(data);
      if (address) done(address[1]);
    });
    server.on("exit", (status) => fail(new Error(`code-server exited with ${status}`)));
  });
}

/** Starts an editor on a copy of the examples, and ends it with the test. `extensions` is a folder of others. */
export async function startEditor({ vsix, trusted, extensions, settings }) {
  if (!existsSync(ENTRY)) throw new Error("code-server is missing: run `npm run install-editor`");
  const { scratch, workspace } = makeScratch();
  mkdirSync(join(scratch, "data/User"), { recursive: true });
  writeFileSync(join(scratch, "data/User/settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
  if (extensions) cpSync(extensions, join(scratch, "extensions"), { recursive: true });
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: scratch };
  const command = [
    ENTRY,
    `--config=${scratch}/config.yaml`,
    `--user-data-dir=${scratch}/data`,
    `--extensions-dir=${scratch}/extensions`,
  ];
  if (vsix) execFileSync(process.execPath, [...command, "--install-extension", vsix], { env });

  command.push("--bind-addr=127.0.0.1:0", "--auth=none", "--disable-telemetry", "--disable-update-check");
  command.push("--disable-proxy", ...(trusted ? ["--disable-workspace-trust"] : []));
  const server = spawn(process.execPath, command, {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(server, "exit");
  onTestFinished(async () => {
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await exited;
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  });
  const host = await listening(server);

  const browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  onTestFinished(() => browser.close());
  // A hover scrolls once it is taller than a quarter of the editor.
  const page = await browser.newPage({ viewport: { width: 1200, height: 1500 }, deviceScaleFactor: 1.5 });
  page.setDefaultTimeout(90_000);

  /** Loads the workbench. Each value of `paths` is a file or folder on the server. */
  async function load(paths) {
    const payload = Object.entries(paths).map(([key, path]) => [key, `vscode-remote://${host}${path}`]);
    await page.goto(
      `http://${host}/?${new URLSearchParams({ folder: workspace, payload: JSON.stringify(payload) })}`,
    );
  }
  return { page, workspace, load };
}
