import { bitsFrom } from "../parts/bit-masks";
import { IntegerMap } from "../parts/integer-map";

/** Patterns are masks of the words of a region. */
export interface Predictor {
  /** The words that will be touched, or 0 if there is no entry. */
  predict(site: number, region: number, wanted: number): number;
  /** A block that a miss of this site brought in is evicted. */
  train?(site: number, region: number, touched: number): void;
}

function bySite(sites: number): Predictor {
  const patterns = new Int32Array(sites);
  return {
    predict: (site) => patterns[site],
    train: (site, _region, touched) => void (patterns[site] = touched),
  };
}

function byRegion(): Required<Predictor> {
  const table = new IntegerMap();
  return {
    predict: (_site, region) => table.get(region),
    train: (_site, region, touched) => table.set(region, touched),
  };
}

function byBoth(sites: number): Predictor {
  const tables = new Array<Required<Predictor> | undefined>(sites).fill(undefined);
  return {
    predict: (site, region, wanted) => tables[site]?.predict(site, region, wanted) ?? 0,
    train: (site, region, touched) => (tables[site] ??= byRegion()).train(site, region, touched),
  };
}

/** Those that need no knowledge of the future. */
export const PREDICTORS = {
  pc: bySite,
  region: byRegion,
  both: byBoth,
  word: () => ({ predict: (_site, _region, wanted) => wanted }),
  whole: (_sites, regionWords) => ({ predict: () => bitsFrom(0, regionWords - 1) }),
} satisfies Record<string, (sites: number, regionWords: number) => Predictor>;
