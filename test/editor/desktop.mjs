// Runs the editor suite in desktop VS Code, which it downloads. It needs a display.
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { runTests } from "@vscode/test-electron";
import { bundleSuite, makeScratch } from "./workspace.mjs";

const { scratch, workspace } = makeScratch();
try {
  await runTests({
    version: "1.100.3",
    extensionDevelopmentPath: resolve("."),
    extensionTestsPath: bundleSuite(),
    launchArgs: [workspace, "--disable-extensions", `--user-data-dir=${join(scratch, "data")}`],
  });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
