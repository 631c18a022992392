import { AmoebaCache } from "../../../server/src/designs/amoeba/amoeba-cache";
import { RANGE } from "../../../server/src/designs/amoeba/block-records";
import { LOAD } from "../../../server/src/designs/amoeba/level";
import { range } from "../support";

/** By default one set of 32 slots. */
export const cacheOf = (options) =>
  new AmoebaCache({
    geometry: { bytes: 256, ways: 4, lineBytes: 64 },
    slotsPerSet: 32,
    sites: 4,
    ...options,
  });

export class Memory {
  bytes = new Map();

  access(address, bytes, request, _site, data) {
    for (let at = 0; at < bytes; at++) {
      if (request === LOAD) data[at] = this.bytes.get(address + at) ?? 0;
      else this.bytes.set(address + at, data[at]);
    }
  }
}

/** As the T? bitmap shows them. */
export const blocksOf = ({ array }) =>
  range(array.slots)
    .filter((slot) => array.hasTag(slot))
    .map((slot) => {
      const words = range(32).filter((word) => (array.records.get(slot, RANGE) >>> word) & 1);
      return { slot, region: array.records.regionOf(slot), first: words[0], last: words.at(-1) };
    });
