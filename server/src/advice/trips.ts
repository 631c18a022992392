import { evaluate } from "../bind/formula";
import type { LoopNode } from "../bind/kernel";
import { tripsOf } from "../trace/bounds";

/** The indices of a chain of nested loops when each is half way, by depth. */
export function middleIndices(loops: readonly LoopNode[]): number[] {
  const indices: number[] = [];
  for (const loop of loops) {
    const trips = tripsOf(loop, indices);
    indices[loop.depth] = evaluate(loop.first, indices) + Math.floor(Math.max(trips - 1, 0) / 2) * loop.step;
  }
  return indices;
}

/** How often each of a chain of nested loops runs when those round it are half way. At least once. */
export function typicalTrips(loops: readonly LoopNode[]): number[] {
  const indices = middleIndices(loops);
  return loops.map((loop) => Math.max(tripsOf(loop, indices), 1));
}
