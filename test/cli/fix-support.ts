import { spawnSync } from "node:child_process";
import { CACHE, CLI, COLUMNS } from "./fixtures";

/** Standard output stays in bytes. */
export function fix(cwd, ...args) {
  const result = spawnSync(process.execPath, [CLI, "fix", "--cache", CACHE, ...args], { cwd });
  return { ...result, stderr: String(result.stderr) };
}

/** Trades the controls of each `j` loop and the `i` loop inside it. */
export const swapped = (text) => text.replace(/(\(int j .*\))(\s+for )(\(int i .*\))/g, "$3$2$1");
export const SWAPPED = swapped(COLUMNS);

const accented = (text) => text.replace("{", "{ // d\u00e9j\u00e0");
export const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(accented(text)),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${accented(text)}`),
  "UTF-16LE with a mark": (text) => Buffer.from(`\uFEFF${accented(text)}`, "utf16le"),
  "UTF-16BE with a mark": (text) => Buffer.from(`\uFEFF${accented(text)}`, "utf16le").swap16(),
  "UTF-16LE": (text) => Buffer.from(accented(text), "utf16le"),
  "Latin-1": (text) => Buffer.from(accented(text), "latin1"),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "no last line end": (text) => Buffer.from(text.trimEnd()),
};
