import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The engine holds parts of this package's standard library. */
export const COMPILED_IN = ["node_modules/assemblyscript"];

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`==== ${name} ${version} ====`, ...texts].join("\n\n");
}

/** Gathers the licence of every package that one of the bundled files belongs to. */
export function licensesOf(bundledFiles) {
  const folders = bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notices = [...new Set(folders)].sort().map(noticeOf);
  return `${notices.join("\n\n")}\n`;
}
