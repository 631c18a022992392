import type { Load } from "../design";
import type { DataStore } from "../parts/data-places";
import { DataArrays } from "./data-arrays";
import { Metadata } from "./metadata";
import type { Values } from "./parameters";
import { Placement } from "./placement";

/** The events have the letters of the paper's appendix. */
export class Counts {
  accesses = 0;
  l1Misses = 0;
  md1Hits = 0;
  md2Hits = 0;
  md3Lookups = 0;
  eventA = 0;
  eventB = 0;
  eventC = 0;
  eventD1 = 0;
  eventD2 = 0;
  eventD3 = 0;
  eventD4 = 0;
  eventE = 0;
  eventF = 0;
  fromLocalSlice = 0;
  fromFarLlc = 0;
  fromOtherNode = 0;
  fromMemory = 0;
  silentUpgrades = 0;
  sharedUpgrades = 0;
  invalidations = 0;
  falseInvalidations = 0;
  privateMisses = 0;
  md2Evictions = 0;
  md2ForcedLines = 0;
  md3Evictions = 0;
  md3ForcedLines = 0;
  prunedEntries = 0;
  replications = 0;
  remoteAllocations = 0;
  newMasters = 0;
  llcNotices = 0;
  memoryWriteBacks = 0;
  messages = 0;
  missCycles = 0;
  upgradeCycles = 0;
}

/** All the state that the parts of the protocol share. */
export class Chip {
  readonly data: DataArrays;
  readonly metadata: Metadata;
  readonly placement: Placement;
  readonly counts = new Counts();
  readonly bySite: Readonly<Record<"misses" | "md1Misses" | "invalidations", Float64Array>>;

  constructor(
    readonly values: Values,
    { cores, sites }: Load,
    readonly store?: DataStore,
  ) {
    this.data = new DataArrays(values, cores);
    this.metadata = new Metadata(values, cores, this.data);
    this.placement = new Placement(values, this.data.slices);
    const perSite = (): Float64Array => new Float64Array(sites);
    this.bySite = { misses: perSite(), md1Misses: perSite(), invalidations: perSite() };
  }

  /** Whether a node reaches a location of the LLC or memory without the interconnect. */
  isBeside(node: number, location: number): boolean {
    return this.values.nearSide && this.data.isInSlice(location, node);
  }
}
