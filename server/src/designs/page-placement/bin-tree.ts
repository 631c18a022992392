/**
 * The nodes in each level of a tree below its root, from level `first` on. Levels double for as long as they divide the
 * bins, and the last has one node for each bin.
 */
export function levelsOf(bins: number, first = 1): number[] {
  const levels = [];
  for (let nodes = 2 ** Math.max(1, first); nodes < bins && bins % nodes === 0; nodes *= 2)
    levels.push(nodes);
  return [...levels, bins];
}

/** A count for each bin. In a level of n nodes, node x sums the bins that leave x when divided by n. */
export class BinTree {
  readonly levels: readonly Int32Array[];
  readonly leaves: Int32Array;

  constructor(nodesByLevel: readonly number[]) {
    this.levels = nodesByLevel.map((nodes) => new Int32Array(nodes));
    this.leaves = this.levels.at(-1)!;
  }

  add(bin: number, change: number): void {
    for (const level of this.levels) level[bin % level.length] += change;
  }
}
