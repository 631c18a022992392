import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

function findRoot(): string {
  for (let folder = __dirname; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, "package.json"))) return folder;
  }
  throw new Error(`no package.json above ${__dirname}`);
}

const ROOT = findRoot();

/** A file shipped with the package, found alike from the sources and from a bundle. */
export function assetPath(...parts: string[]): string {
  return join(ROOT, ...parts);
}
