// How an operating system chooses the bin of a new page (Kessler 1991, 6.3).
import { hashedIndex } from "../parts/address-spaces";
import type { Lots } from "../parts/generator";
import { type BinTree, levelsOf } from "./bin-tree";

/** In place of a bin: that of the oldest frame. */
export const ANY_BIN = -1;

export interface Choice {
  readonly bin: number;
  /** Whether a bin that the policy would have preferred had no free frame. */
  readonly isSecondBest: boolean;
}

/** Chooses for one address space, whose pages `used` counts. At least one bin has a free frame. */
export type Chooser = (page: number, used: BinTree, free: BinTree) => Choice;

export interface Policy {
  /** The shape of the trees that it needs. */
  levels(bins: number): number[];
  start(space: { readonly id: number; readonly bins: number; readonly lots: Lots }): Chooser;
}

const flat = (bins: number): number[] => [bins];

export const randomPolicy: Policy = {
  levels: flat,
  start: () => () => ({ bin: ANY_BIN, isSecondBest: false }),
};

export const coloringPolicy = (isHashed: boolean): Policy => ({
  levels: flat,
  start({ id, bins }) {
    return (page, _, free) => {
      const bin = hashedIndex(page % bins, isHashed ? id : 0, bins);
      return free.leaves[bin] > 0 ? { bin, isSecondBest: false } : { bin: ANY_BIN, isSecondBest: true };
    };
  },
});

export const hoppingPolicy: Policy = {
  levels: flat,
  start({ bins, lots }) {
    let next = lots.below(bins);
    return (_page, _used, free) => {
      let bin = next;
      while (free.leaves[bin] === 0) bin = (bin + 1) % bins;
      const isSecondBest = bin !== next;
      next = (bin + 1) % bins;
      return { bin, isSecondBest };
    };
  },
};

/** Takes the best child at each level: one with a free frame, the fewest used, the most free, the lowest number. */
const walk: Chooser = (_, usedTree, freeTree) => {
  let [node, step, isSecondBest] = [0, 1, false];
  for (const [depth, used] of usedTree.levels.entries()) {
    const free = freeTree.levels[depth];
    let [best, fewest] = [-1, Infinity];
    for (let child = node; child < used.length; child += step) {
      fewest = Math.min(fewest, used[child]);
      if (free[child] === 0) continue;
      if (best < 0 || (used[child] - used[best] || free[best] - free[child]) < 0) best = child;
    }
    isSecondBest ||= used[best] > fewest;
    [node, step] = [best, used.length];
  }
  return { bin: node, isSecondBest };
};

/** A walk of one step, in which every bin is a child of the root. */
export const bestBinPolicy: Policy = { levels: flat, start: () => walk };

export const hierarchicalPolicy = (bestBinLevels: number): Policy => ({
  levels: (bins) => levelsOf(bins, bestBinLevels),
  start: () => walk,
});
