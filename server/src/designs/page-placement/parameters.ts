import { parseSize } from "../../cache/machines/geometry";
import { InputError } from "../../runtime/errors";
import {
  cacheParameter,
  choiceParameter,
  integerParameter,
  type Parameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";

function sizeParameter(initial: string, description: string): Parameter<number> {
  const takes = "a size, as in 4096, 16K or 128M";
  return {
    description,
    default: initial,
    takes,
    parse(text) {
      const bytes = parseSize(text);
      if (!bytes || !Number.isSafeInteger(bytes)) throw new InputError(`it takes ${takes}`);
      return bytes;
    },
  };
}

export const parameters = {
  L1: cacheParameter("32K:1:32", "The data cache, and likewise the instruction cache, with a virtual index"),
  L2: cacheParameter("4M:1:128", "The unified secondary cache, with a physical index"),
  replacement: choiceParameter("random", "In L2", ["random", "lru"]),
  page: sizeParameter("16K", "The page size, a power of two"),
  memory: sizeParameter("128M", "Main memory; a larger footprint is paged out"),
  pool: sizeParameter("4M", "The least recently used part of memory, from which new pages get their frames"),
  bins: integerParameter(0, "The bins that the policy is tuned for; 0 for those of L2", { to: 2 ** 16 }),
  shuffles: integerParameter(4, "Runs side by side, each with another first order of the frames", {
    from: 1,
    to: 64,
  }),
  seed: integerParameter(1, "Of the first shuffle; the others count up from it"),
  hitCycles: integerParameter(10, "Cycles that an L1 miss waits for L2"),
  missCycles: integerParameter(100, "Cycles that an L2 miss adds"),
};

export const coloringParameters = {
  ...parameters,
  hashed: switchParameter(false, "XOR the colour with the process id"),
};

export const hierarchicalParameters = {
  ...parameters,
  bestBinLevels: integerParameter(
    0,
    "Levels at the top of the tree that are decided at once, as by Best Bin",
    {
      to: 16,
    },
  ),
};

export type Values = ValuesOf<typeof parameters>;
