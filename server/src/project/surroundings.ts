import { dirname, isAbsolute, join, resolve } from "node:path";
import { isSystemHeader } from "../frontend/c/preprocess/system";
import type { ReadOptions } from "../frontend/reader";
import type { Catalogue } from "./catalogue";

const INCLUDE = /^[ \t]*(?:#[ \t]*)?include[ \t]*(["'<])([^"'<>\r\n]+)["'>]/gim;

/**
 * Lets a reader find modules in the workspace, and includes that the include paths miss. For those the
 * list of include paths grows as files are read, as if the user had added the folder.
 */
export function withWorkspace(options: ReadOptions, text: string, catalogue: () => Catalogue): ReadOptions {
  const includePaths = [...options.includePaths];
  const from = resolve(options.path);
  const scanned = new Set<string>();
  const modules = new Map<string, string | undefined>();

  function widenPaths(path: string, contents: string): void {
    if (scanned.has(path)) return;
    scanned.add(path);
    for (const [, opening, name] of contents.matchAll(INCLUDE)) {
      if (opening === "<" && isSystemHeader(name)) continue;
      const folders = opening === "<" ? includePaths : [dirname(path), ...includePaths];
      const holds = (folder: string): boolean => options.readFile(join(folder, name)) !== undefined;
      if (isAbsolute(name) || folders.some(holds)) continue;
      const folder = catalogue().folderOfInclude(name, from);
      if (folder !== undefined) includePaths.push(folder);
    }
  }

  widenPaths(options.path, text);
  return {
    ...options,
    includePaths,
    readFile(path) {
      const contents = options.readFile(path);
      if (contents !== undefined) widenPaths(path, contents);
      return contents;
    },
    findModule(name) {
      if (!modules.has(name)) modules.set(name, catalogue().fileOfModule(name, from));
      return modules.get(name);
    },
  };
}
