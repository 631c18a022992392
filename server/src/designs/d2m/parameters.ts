import {
  cacheParameter,
  choiceParameter,
  integerParameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";

const ENTRIES = { from: 1, to: 2 ** 18 };

/** Those of `d2m`. The paper gives no latencies: these add up to 45 cycles for the baseline's LLC, and 200 for memory. */
export const parameters = {
  L1: cacheParameter("32K:8:64", "Each node's data cache"),
  L2: cacheParameter("256K:8:64", "Each core's second cache, in the baseline base-3l only"),
  L3: cacheParameter("4M:16:64", "The last-level cache (LLC), all slices together"),
  base: choiceParameter("base-2l", "The baseline: without private L2s, or with them", ["base-2l", "base-3l"]),
  md1Entries: integerParameter(128, "Regions of 16 lines in each node's first metadata store", ENTRIES),
  md2Entries: integerParameter(4096, "Regions in each node's second metadata store", ENTRIES),
  md3Entries: integerParameter(16384, "Regions in the shared metadata store", ENTRIES),
  mdWays: integerParameter(8, "Ways of the metadata stores", ENTRIES),
  pruning: switchParameter(true, "An invalidation drops an MD2 entry that has no lines and is not in MD1"),
  nearSide: switchParameter(false, "Cuts the LLC into slices, one beside each node"),
  replication: switchParameter(
    false,
    "Copies the most recent line of a remote slice's set to the reader's slice",
  ),
  scrambling: switchParameter(false, "Gives each region its own six bits to scramble the data caches' index"),
  slices: integerParameter(4, "Near-side slices; more if the input has more cores", { from: 1, to: 16 }),
  sliceWays: integerParameter(4, "Ways of a near-side slice", { from: 1 }),
  pressureWindow: integerParameter(10000, "Accesses between comparisons of the slices' replacements", {
    from: 1,
  }),
  spillEvery: integerParameter(5, "Under higher pressure, one allocation in so many is remote", { from: 1 }),
  hopLatency: integerParameter(10, "Cycles for one message to cross the interconnect"),
  md2Latency: integerParameter(4, "Cycles for a lookup that misses MD1"),
  directoryLatency: integerParameter(10, "Cycles to search MD3, or the baseline's LLC tags and directory"),
  llcLatency: integerParameter(15, "Cycles to read the LLC's data array"),
  nodeLatency: integerParameter(8, "Cycles for another node to find and read a line"),
  l2Latency: integerParameter(14, "Cycles to search the L2 of base-3l"),
  memoryLatency: integerParameter(170, "Cycles for memory to answer"),
};

export type Values = ValuesOf<typeof parameters>;
