import { sum } from "../../advice/profile";
import type { LevelFigures } from "../../predict/prediction";
import type { Misses } from "../data";

/** Margins are added, which holds even where the errors are not independent. */
export function missesOf(parts: readonly LevelFigures[]): Misses {
  const misses = Math.round(sum(parts, (part) => part.misses));
  const margin = Math.ceil(sum(parts, (part) => part.margin));
  return { misses, low: Math.max(misses - margin, 0), high: misses + margin };
}
