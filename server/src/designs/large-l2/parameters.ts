import {
  cacheParameter,
  choiceParameter,
  integerParameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";

export const parameters = {
  L1: cacheParameter("32K:1:32", "The data cache, and likewise the instruction cache"),
  L2: cacheParameter("4M:4:128", "The unified secondary cache, with a virtual index"),
  replacement: choiceParameter(
    "random",
    "In L2. lruno ignores write-backs, global-lru also sees L1 hits, incrand spares blocks with a part in L1",
    ["random", "lru", "lruno", "global-lru", "incrand"],
  ),
  inclusion: choiceParameter(
    "none",
    "Which pieces of an L2 victim are invalidated in L1: none, all (implicit), or those present (explicit)",
    ["none", "implicit", "explicit"],
  ),
  lookup: choiceParameter(
    "traditional",
    "The tag search that is paid for; the probes of all four are counted",
    ["traditional", "naive", "mru", "partial"],
  ),
  probeCycles: integerParameter(0, "Cycles for each probe of a read after its first"),
  tagBits: integerParameter(16, "Bits in a tag, for the width of the tag memory", { from: 1, to: 64 }),
  partialBits: integerParameter(5, "Bits of each tag that the partial lookup compares", { from: 1, to: 16 }),
  tagHash: switchParameter(true, "XOR-fold a tag to its partial bits; if off, take its lowest"),
  indexHash: switchParameter(true, "XOR the process id into the top 8 bits of L2's index"),
  hitCycles: integerParameter(10, "Cycles that an L1 miss waits for L2"),
  slowdown: choiceParameter(
    "none",
    "Add 10% to hitCycles for each doubling of ways, or of size from 128K (where the paper has 8 cycles)",
    ["none", "ways", "size", "both"],
  ),
  missCycles: integerParameter(100, "Cycles that an L2 miss adds; 64 in the paper's study of block sizes"),
  bytesPerCycle: integerParameter(
    0,
    "If not 0, a miss also waits for its block at this rate; 2 in that study",
  ),
  instructionsPer100: integerParameter(
    250,
    "Instructions assumed for 100 accesses, if there are no fetches",
    {
      from: 1,
    },
  ),
  seed: integerParameter(1, "For random replacement and the naive lookup"),
};

export type Values = ValuesOf<typeof parameters>;
