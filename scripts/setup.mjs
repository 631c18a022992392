// Installs whatever is missing, then builds. It needs nothing but Node.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") + 1000 < modified("package-lock.json")) {
  // `prepare` would build a second time. And under `npm install --global`, npm passes that option down.
  execSync("npm ci --include=dev --ignore-scripts --global=false", { stdio: "inherit" });
}
await import("./build.mjs");
