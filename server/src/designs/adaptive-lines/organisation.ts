/** What a miss does: fetch the line, fetch the words that are wanted, or move those words and keep nothing. */
export const SPATIAL = 0;
export const TEMPORAL = 1;
export const BYPASS = 2;
export type Fetch = typeof SPATIAL | typeof TEMPORAL | typeof BYPASS;

/** The arrays of a cache that can fetch a line or a word. */
export interface Organisation {
  /** The bytes of the array that takes single words, and how many of them share a tag. */
  readonly temporalArray: { readonly bytes: number; readonly tagBytes: number };
  /** Reads or writes the words of a line from `first` to `last`, and says whether any was absent. */
  serve(line: number, first: number, last: number, write: boolean, fetch: Fetch): boolean;
  dirtyBytes(): number;
}

/**
 * Hears of every word that moves, so that values can be carried through a cache. A cell is a place for one word in the
 * cache; a word is numbered by its address.
 */
export interface DataPath {
  fill(cell: number, word: number): void;
  writeBack(cell: number, word: number): void;
  copy(fromCell: number, toCell: number): void;
  use(cell: number, word: number, write: boolean): void;
  bypass(word: number, write: boolean): void;
}

export function countSet(flags: Uint8Array): number {
  let set = 0;
  for (let at = 0; at < flags.length; at++) set += flags[at];
  return set;
}
