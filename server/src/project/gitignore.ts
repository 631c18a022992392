import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import type { Ignore, Options } from "ignore";
import { readIncluded } from "../runtime/files";
import { folderWith } from "./workspace";

/** The patterns of one `.gitignore`. */
interface Layer {
  readonly folder: string;
  readonly patterns: Ignore;
}

function noPatterns(): Ignore {
  // Loaded only when there is a `.gitignore`, to keep the start short.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const ignore: (options: Options) => Ignore = require("ignore");
  return ignore({ ignorecase: false, allowRelativePaths: true });
}

const seenFrom = ({ folder }: Layer, path: string): string => relative(folder, path).replaceAll(sep, "/");

/** The package holds all below an ignored folder to be ignored, even if a deeper file took that folder back. */
function admitting(layer: Layer, folder: string): Layer {
  const name = `${seenFrom(layer, folder)}/`;
  if (!layer.patterns.ignores(name)) return layer;
  const anyOfItsDepth = `!/${"*/".repeat(name.split("/").length - 1)}`;
  return { ...layer, patterns: noPatterns().add(layer.patterns).add(anyOfItsDepth) };
}

/** What the `.gitignore` files say about the entries of one folder, named by its absolute path. */
export class IgnoreRules {
  /** The deepest first. */
  private readonly layers: readonly Layer[];

  private constructor(
    private readonly folder: string,
    outer: readonly Layer[],
  ) {
    const text = readIncluded(join(folder, ".gitignore"));
    const own = text ? [{ folder, patterns: noPatterns().add(text) }] : [];
    const isRepository = outer.length > 0 && existsSync(join(folder, ".git"));
    this.layers = isRepository ? own : [...own, ...outer.map((layer) => admitting(layer, folder))];
  }

  /** Parents count up to the repository's root, unless they ignore the very folder that is asked for. */
  static of(folder: string): IgnoreRules {
    const root = folderWith(".git", folder) ?? folder;
    let rules = new IgnoreRules(root, []);
    for (const name of root === folder ? [] : relative(root, folder).split(sep)) {
      rules = rules.ignores(name, true) ? new IgnoreRules(join(rules.folder, name), []) : rules.inside(name);
    }
    return rules;
  }

  inside(name: string): IgnoreRules {
    return new IgnoreRules(join(this.folder, name), this.layers);
  }

  ignores(name: string, isFolder: boolean): boolean {
    for (const layer of this.layers) {
      const path = seenFrom(layer, join(this.folder, name));
      const { ignored, unignored } = layer.patterns.test(isFolder ? `${path}/` : path);
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}
