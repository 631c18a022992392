import {
  cacheParameter,
  choiceParameter,
  integerParameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";

const ENTRIES = { from: 1, to: 4096 };

export const PARAMETERS = {
  L1: cacheParameter("8K:1:16", "The data cache"),
  writePolicy: choiceParameter(
    "no-allocate",
    "Write-back without or with a fill on a write miss, or write-through without one",
    ["no-allocate", "allocate", "write-through"],
  ),
  bufferBytes: integerParameter(128, "What one precollect can fill; never less than a line", {
    from: 8,
    powerOfTwo: true,
  }),
  areaPercent: integerParameter(100, "The buffer area, as a share of the cache", { from: 1, to: 100 }),
  assumeNoOverlap: switchParameter(false, "Take pointers that might overlap to be apart"),
  queueEntries: integerParameter(32, "Instruction Queue: precollects not yet started", ENTRIES),
  statusEntries: integerParameter(32, "Precollect Status Store: precollects not yet finished", ENTRIES),
  requestEntries: integerParameter(10, "Outstanding Memory Request Store: elements in flight", ENTRIES),
  assemblyEntries: integerParameter(5, "Block Assembly Cache: lines being filled", ENTRIES),
  writeBufferEntries: integerParameter(8, "Writes that can wait for the bus", ENTRIES),
  busBytes: integerParameter(8, "Bytes a cycle on the bus, and the widest element", {
    from: 1,
    to: 256,
    powerOfTwo: true,
  }),
  memoryLatency: integerParameter(10, "Cycles; a miss costs two more, for its request and its first word"),
  accessCycles: integerParameter(1, "Cycles of work for each load, store or precollect", { from: 1 }),
};

export type Settings = ValuesOf<typeof PARAMETERS>;

/** Lines are installed whole, so two buffers must never share one. */
export const bufferBytesOf = ({ bufferBytes, L1 }: Settings): number => Math.max(bufferBytes, L1.lineBytes);

export const widestElementOf = ({ busBytes, L1 }: Settings): number => Math.min(busBytes, L1.lineBytes);
