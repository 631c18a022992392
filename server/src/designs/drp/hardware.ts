import type { Measurements, Model } from "../design";
import { ratio } from "../parts/lines";
import { DataCache, type DataStore } from "./cache";
import type { Settings } from "./settings";
import { PrecollectUnit } from "./unit";

/** The cache with its unit. Until something precollects, it is the plain cache. */
export class Hardware implements Model {
  readonly cache: DataCache;
  readonly unit: PrecollectUnit;

  constructor(
    private readonly settings: Settings,
    sites: number,
    data?: DataStore,
  ) {
    this.cache = new DataCache(settings, sites, data);
    this.unit = new PrecollectUnit(settings, this.cache);
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    this.cache.access(address, bytes, write, site);
  }

  finish(): Measurements {
    const { cache, unit } = this;
    const { reads, writes, readMisses, storeBytes, clock } = cache;
    const { elements, elementRequests, elementBytes } = unit;
    const fillBytes = cache.fills * cache.lineBytes;
    const writeBackBytes = cache.writeBacks * cache.lineBytes;
    const cycles = clock.end(unit.idleAt);
    return {
      misses: cache.fills,
      bytes: fillBytes + elementBytes + writeBackBytes + storeBytes,
      stallCycles: cycles - (reads + writes) * this.settings.accessCycles,
      levels: { L1: { misses: cache.fills } },
      counters: {
        elementRequests,
        reads,
        readMisses,
        readMissRate: ratio(readMisses, reads),
        writes,
        writeMisses: cache.writeMisses,
        precollects: unit.precollects,
        elements,
        sourceHits: elements - elementRequests,
        linesInstalled: cache.linesInstalled,
        linesEvictedByInstalls: cache.linesEvictedByInstalls,
        bufferWriteBacks: cache.bufferWriteBacks,
        bufferReadMisses: cache.bufferReadMisses,
        fillBytes,
        elementBytes,
        writeBackBytes,
        storeBytes,
        estimatedCycles: cycles,
        estimatedPrecollectStallCycles: cache.precollectStallCycles,
        estimatedQueueStallCycles: unit.queueStallCycles,
        estimatedBusUtilisation: ratio(clock.cacheBusCycles + unit.busCycles, cycles),
      },
      bySite: { misses: cache.missesBySite, elementRequests: unit.requestsBySite },
    };
  }
}
