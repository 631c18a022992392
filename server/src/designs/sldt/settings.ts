import {
  cacheParameter,
  choiceParameter,
  integerParameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";

const FETCHES = ["adaptive", "small", "large", "fixed"] as const;
const SIZE = { from: 8, to: 4096, powerOfTwo: true };

export const parameters = {
  L1: cacheParameter("16K:1:32", "The baseline's first level. Its line is the large fetch"),
  L2: cacheParameter("256K:1:64", "The baseline's second level"),
  l1Fetch: choiceParameter(
    "adaptive",
    "What a miss in the L1 fetches; fixed is the baseline's cache",
    FETCHES,
  ),
  l2Fetch: choiceParameter(
    "adaptive",
    "What a miss in the L2 fetches; fixed is the baseline's cache",
    FETCHES,
  ),
  l1SmallBytes: integerParameter(8, "The L1's line and small fetch", SIZE),
  l2SmallBytes: integerParameter(32, "The L2's line and small fetch, raised to the L1's large fetch", SIZE),
  l2LargeBytes: integerParameter(256, "The L2's large fetch", SIZE),
  sldtEntries: integerParameter(32, "Entries of each direct-mapped SLDT", { from: 1, powerOfTwo: true }),
  matEntries: integerParameter(0, "Entries of each direct-mapped MAT, or 0 for no bound"),
  macroblockBytes: integerParameter(1024, "The memory that shares a MAT entry", {
    from: 8,
    powerOfTwo: true,
  }),
  counterBits: integerParameter(4, "The width of a spatial counter", { from: 1, to: 8 }),
  threshold: choiceParameter(
    "above",
    "Fetch large above half the counter's maximum, rounded down, or from half, rounded up. A counter starts at that half",
    ["above", "from"],
  ),
  bypass: switchParameter(
    false,
    "Whether a miss goes to a buffer when its victim's macroblock is the busier",
  ),
  accessCounterBits: integerParameter(8, "The width of an access counter", { from: 1, to: 16 }),
  l1BufferLines: integerParameter(128, "Lines of the L1's bypass buffer", { from: 1 }),
  l2BufferLines: integerParameter(512, "Lines of the L2's bypass buffer", { from: 1 }),
  bufferWays: integerParameter(4, "Ways of both bypass buffers", { from: 1, to: 64 }),
  writeAllocate: switchParameter(false, "Whether a store that misses fetches, in the baseline too"),
  l2Latency: integerParameter(4, "Cycles for a fetch from the L2"),
  memoryLatency: integerParameter(100, "Cycles for a fetch from memory"),
  busBytes: integerParameter(8, "What each bus moves in a cycle", { from: 1, to: 4096 }),
};

export type Settings = typeof parameters;
export type Values = ValuesOf<Settings>;
export type Fetch = (typeof FETCHES)[number];
