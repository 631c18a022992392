import { posix, relative, sep } from "node:path";
import type Picomatch from "picomatch";
import type { Workspace } from "./workspace";

/** Tells whether an absolute path is left out. A pattern that matches a folder takes in all below it. */
export function exclusionOf({ root, exclude = [] }: Workspace): (path: string) => boolean {
  if (exclude.length === 0) return () => false;
  const patterns = exclude.flatMap((pattern) => {
    const normal = posix.normalize(pattern).replace(/\/$/, "");
    const placed = pattern.slice(0, -1).includes("/") ? normal.replace(/^\//, "") : `**/${normal}`;
    return [placed, `${placed}/**`];
  });
  // Loaded only when there are patterns, to keep the start short.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const picomatch: typeof Picomatch = require("picomatch");
  const matches = picomatch(patterns, { dot: true, nonegate: true, noextglob: true });
  return (path) => matches(relative(root, path).replaceAll(sep, "/"));
}
