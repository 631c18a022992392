import type { CacheLevel } from "../../cache/machine";
import { hierarchyOf } from "./hierarchy";

export interface LevelMisses {
  readonly misses: number;
  /** The 90% interval; both equal `misses` when it is exact. */
  readonly low: number;
  readonly high: number;
  /** Only where every access was simulated. */
  readonly writeBacks?: number;
}

export interface Outcome {
  /** The accesses that were simulated. */
  readonly simulated: number;
  /** Nearest first. */
  readonly levels: readonly LevelMisses[];
  readonly notes: readonly string[];
}

/** A way to count the misses of an ordinary hierarchy: whole, or from a sample. */
export interface Method {
  access(address: number, bytes: number, write: boolean): void;
  finish(accesses: number): Outcome;
}

export function wholeMethod(geometries: readonly CacheLevel[]): Method {
  const levels = hierarchyOf(geometries);
  return {
    access: (address, bytes, write) => levels[0].access(address, bytes, write),
    finish: (accesses) => ({
      simulated: accesses,
      levels: levels.map(({ misses, writeBacks }) => ({ misses, low: misses, high: misses, writeBacks })),
      notes: [],
    }),
  };
}

/** An estimate and its interval, in whole misses and within what is certain. */
export function bounded([low, misses, high]: readonly number[], least: number, most: number): LevelMisses {
  const clamp = (value: number): number => Math.min(Math.max(value, least), most);
  return { misses: clamp(Math.round(misses)), low: clamp(Math.floor(low)), high: clamp(Math.ceil(high)) };
}
