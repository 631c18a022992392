import { evaluate } from "../bind/formula";
import type { LoopNode } from "../bind/kernel";
import { tripsOf } from "../trace/bounds";

/** How often each of a chain of nested loops runs when those round it are half way. At least once. */
export function typicalTrips(loops: readonly LoopNode[]): number[] {
  const indices: number[] = [];
  return loops.map((loop) => {
    const trips = tripsOf(loop, indices);
    indices[loop.depth] = evaluate(loop.first, indices) + Math.floor(Math.max(trips - 1, 0) / 2) * loop.step;
    return Math.max(trips, 1);
  });
}
