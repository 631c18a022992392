import { realpathSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { decode } from "../analysis";
import type { Change } from "./replace";
import { colors, printable } from "./terminal";

const CONTEXT_LINES = 3;
const PAINT: Record<string, (line: string) => string> = {
  "+": colors.green,
  "-": colors.red,
  "@": colors.cyan,
};

/** Neither tool patches through a link. A leading `./` suits both `patch -p0` and `git apply`, which strips it. */
function nameInPatch(path: string): string {
  const real = realpathSync(path);
  const near = relative(realpathSync("."), real);
  const parts = near.split(sep);
  return parts[0] === ".." || isAbsolute(near) ? real : [".", ...parts].join("/");
}

function unifiedDiff(path: string, before: string, after: string): string {
  const name = nameInPatch(path);
  // The tab before each remark ends a name that holds spaces.
  return createTwoFilesPatch(name, name, before, after, "(original)", "(fixed)", {
    context: CONTEXT_LINES,
    headerOptions: FILE_HEADERS_ONLY,
  });
}

/** A patch has to match the file byte for byte, and Latin-1 maps each byte to one character. */
export function patchBytes(path: string, { before, after }: Change): Buffer {
  return Buffer.from(unifiedDiff(path, before.toString("latin1"), after.toString("latin1")), "latin1");
}

/** The same for a person at a terminal. */
export function patchText(path: string, { before, after }: Change): string {
  return unifiedDiff(path, decode(before), decode(after))
    .split(/\r?\n/)
    .map((line) => (PAINT[line[0]] ?? String)(printable(line)))
    .join("\n");
}
