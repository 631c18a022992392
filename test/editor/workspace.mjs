import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";

/** A scratch folder whose `examples` is a workspace that tests may edit. */
export function makeScratch() {
  const scratch = mkdtempSync(join(tmpdir(), "stridewise-editor-"));
  const workspace = join(scratch, "examples");
  cpSync("examples", workspace, { recursive: true });
  mkdirSync(join(workspace, ".vscode"));
  writeFileSync(
    join(workspace, ".vscode/settings.json"),
    JSON.stringify({ "stridewise.machine": "generic" }),
  );
  return { scratch, workspace };
}

/** The suite must lie inside the extension's folder to be given its `vscode` module. */
export function bundleSuite() {
  const outfile = resolve("dist/test/suite.js");
  buildSync({
    entryPoints: ["test/editor/suite.ts"],
    outfile,
    bundle: true,
    platform: "node",
    external: ["vscode"],
  });
  return outfile;
}
