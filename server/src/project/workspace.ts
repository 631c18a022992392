import { existsSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const CONFIGURATION_FILE = "stridewise.json";

/** The folders in which a file's headers, modules and callers are looked for. Plain data. */
export interface Workspace {
  readonly root: string;
  /** How many levels below the root belong to it. */
  readonly depth: number;
  /** Glob patterns, relative to the root. */
  readonly exclude?: readonly string[];
}

const PROJECT_DEPTH = 32;
/** From the parent of a loose file's folder: that folder, its siblings, and the folders in them. */
const LOOSE_DEPTH = 2;

/** The nearest folder, from `folder` up, that holds an entry of this name. */
export function folderWith(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return folder;
  return dirname(folder) === folder ? undefined : folderWith(name, dirname(folder));
}

/** What lies side by side in these has nothing in common. */
const isMixed = (folder: string): boolean => [dirname(folder), tmpdir(), homedir()].includes(folder);

/** `root` is the folder of the configuration file or of the editor, if there is one. */
export function workspaceOf(folder: string, root = folderWith(".git", folder)): Workspace {
  if (root !== undefined) return { root, depth: PROJECT_DEPTH };
  if (isMixed(folder)) return { root: folder, depth: 0 };
  return { root: isMixed(dirname(folder)) ? folder : dirname(folder), depth: LOOSE_DEPTH };
}
