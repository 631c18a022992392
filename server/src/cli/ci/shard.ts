import { resolve, sep } from "node:path";
import { InputError } from "../../runtime/errors";

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`bad shard ${JSON.stringify(text)}: write I/N with I from 1 to N, as in 2/8`);
}

/**
 * Deals the files out in the order of their paths, which is the same in every checkout. Their sizes are not, as
 * line ends differ.
 */
export function filesOfShard<Value>(
  files: ReadonlyMap<string, Value>,
  { index, count }: Shard,
): Map<string, Value> {
  const dealt = [...files.keys()]
    .map((path) => ({ path, key: resolve(path).replaceAll(sep, "/").normalize() }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .filter((_, at) => at % count === index - 1);
  return new Map(dealt.map(({ path }) => [path, files.get(path)!]));
}
