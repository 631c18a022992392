import { expect, test } from "vitest";
import { BinTree } from "../../../server/src/designs/page-placement/bin-tree";
import {
  ANY_BIN,
  bestBinPolicy,
  coloringPolicy,
  hierarchicalPolicy,
  hoppingPolicy,
} from "../../../server/src/designs/page-placement/policies";
import { randomFrom } from "../../support/random.mjs";
import { range } from "../support";

const hierarchical = hierarchicalPolicy(0);

/** A pool that is never refilled. */
function started(policy, usedByBin, freeByBin, { id = 0, lot = 0 } = {}) {
  const bins = freeByBin.length;
  const [used, free] = [usedByBin, freeByBin].map((counts) => {
    const tree = new BinTree(policy.levels(bins));
    counts.forEach((count, bin) => tree.add(bin, count));
    return tree;
  });
  const choose = policy.start({ id, bins, lots: { below: () => lot } });
  function place(page = 0) {
    const choice = choose(page, used, free);
    used.add(choice.bin, 1);
    free.add(choice.bin, -1);
    return choice;
  }
  return { used, free, place };
}

test("the walk of Figure 6.13 ends in bin 4, which Best Bin picks too", () => {
  const counts = [
    [0, 2, 1, 1, 1, 1, 2, 1],
    [0, 1, 1, 2, 3, 1, 2, 1],
  ];
  const { used, free, place } = started(hierarchical, ...counts);
  const pairs = (depth, nodes) =>
    nodes.map((node) => `${used.levels[depth][node]},${free.levels[depth][node]}`);
  expect([pairs(0, [0, 1]), pairs(1, [0, 2]), pairs(2, [4, 0])]).toEqual([
    ["4,6", "5,5"],
    ["1,3", "3,3"],
    ["1,3", "0,0"],
  ]);
  expect(place()).toEqual({ bin: 4, isSecondBest: true });
  expect(pairs(2, [4])).toEqual(["2,2"]);
  expect(started(bestBinPolicy, ...counts).place().bin).toBe(4);
});

test("Best Bin and Hierarchical can differ, and a hybrid follows Best Bin in its top levels", () => {
  const binOf = (policy) => started(policy, [0, 1, 3, 1], [1, 1, 1, 1]).place().bin;
  expect([bestBinPolicy, hierarchical, hierarchicalPolicy(2)].map(binOf)).toEqual([0, 1, 0]);
});

test("Bin Hopping passes over empty bins", () => {
  const { place } = started(hoppingPolicy, [], [1, 0, 0, 2], { lot: 1 });
  expect(range(3).map(() => place().bin)).toEqual([3, 0, 3]);
});

test("Coloring matches the bin bits, hashed or not, or else takes any frame", () => {
  const binOf = (isHashed, page) =>
    started(coloringPolicy(isHashed), [], [0, 1, 1, 1], { id: 3 }).place(page).bin;
  expect([binOf(false, 6), binOf(true, 6), binOf(false, 4)]).toEqual([2, 1, ANY_BIN]);
});

test("a deeper tree only refines the choice of a shallower one", () => {
  for (const seed of range(300)) {
    const random = randomFrom(seed);
    const bins = random.pick([2, 4, 8, 32]);
    const counts = [range(bins).map(() => random.between(0, 3)), range(bins).map(() => random.between(0, 2))];
    counts[1][random.between(0, bins - 1)]++;
    const folded = counts.map((each) => range(bins / 2).map((bin) => each[bin] + each[bin + bins / 2]));
    const [deep, shallow] = [counts, folded].map((each) => started(hierarchical, ...each).place().bin);
    expect(deep % (bins / 2)).toBe(shallow);
  }
});
