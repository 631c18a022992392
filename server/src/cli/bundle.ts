import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";

export interface Bundle {
  /** Whether V8 took the code from the cache. */
  readonly isCached: boolean;
  run(): void;
  /** Keeps all that V8 has compiled of the bundle so far, for later runs. */
  saveCache(): void;
}

/**
 * V8 refuses the code of another version or other flags, but knows a source only by its length. So the cache
 * starts with a copy of the source that it was made from.
 */
function cachedCode(cachePath: string, source: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(cachePath);
    return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Compiles a CommonJS bundle, from its code cache if it has one that fits. */
export function loadBundle(path: string, require: NodeJS.Require): Bundle {
  const cachePath = `${path}.cache`;
  const source = readFileSync(path);
  const cachedData = cachedCode(cachePath, source);
  const script = new Script(`(function(require,__filename,__dirname){${source}\n})`, {
    filename: path,
    cachedData,
  });
  return {
    isCached: script.cachedDataRejected === false,
    run: () => script.runInThisContext()(require, path, dirname(path)),
    saveCache() {
      const draft = `${cachePath}.${process.pid}`;
      writeFileSync(draft, Buffer.concat([source, script.createCachedData()]));
      renameSync(draft, cachePath);
    },
  };
}
