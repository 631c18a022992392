/**
 * Told of every line of data that a hierarchy moves, so that values can be carried through it. A place is a slot of a
 * data array, or a line of memory. Without such a store a model moves no data at all.
 */
export interface DataStore {
  copy(from: number, to: number): void;
}

export const placeInMemory = (line: number): number => -1 - line;

/** For a hierarchy with several data arrays, each with a number of its own. */
export const placeInArray = (array: number, slot: number): number => array * 2 ** 32 + slot;
