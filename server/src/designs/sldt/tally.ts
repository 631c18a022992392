import { total } from "../../runtime/arithmetic";
import { bitCount } from "../parts/bit-masks";

/**
 * The counts of one level, by site. A line is charged to the site whose miss brought it in. An event adds to as few of
 * them as it can, and the rest are worked out at the end.
 */
export class Tally {
  readonly hits: Float64Array;
  /** Stores that missed and fetched nothing. */
  readonly writesThrough: Float64Array;
  readonly bytesWrittenThrough: Float64Array;
  readonly smallFetches: Float64Array;
  readonly largeFetches: Float64Array;
  readonly linesOfLargeFetches: Float64Array;
  readonly linesWrittenBack: Float64Array;
  readonly bypasses: Float64Array;
  /** Elements are of 8 B, or larger where a line has more than 32 of those. */
  readonly elementShift: number;
  /** The lines that left: a row of sites for one element touched, a row for two, and so on. */
  private readonly departures: Float64Array;

  constructor(
    private readonly sites: number,
    private readonly lineBytes: number,
  ) {
    this.hits = new Float64Array(sites);
    this.writesThrough = new Float64Array(sites);
    this.bytesWrittenThrough = new Float64Array(sites);
    this.smallFetches = new Float64Array(sites);
    this.largeFetches = new Float64Array(sites);
    this.linesOfLargeFetches = new Float64Array(sites);
    this.linesWrittenBack = new Float64Array(sites);
    this.bypasses = new Float64Array(sites);
    this.elementShift = Math.log2(Math.min(lineBytes, Math.max(8, lineBytes / 32))) | 0;
    this.departures = new Float64Array((lineBytes >> this.elementShift) * sites);
  }

  /** `touched` has a bit for each element, and is not 0. */
  depart(touched: number, site: number): void {
    this.departures[touched === 1 ? site : (bitCount(touched) - 1) * this.sites + site]++;
  }

  /** For each site, its lines that left with so many elements touched. */
  linesWith(elements: number): Float64Array {
    return this.departures.slice((elements - 1) * this.sites, elements * this.sites);
  }

  /** Once every line has left. */
  bySite(): Record<string, Float64Array> {
    const { smallFetches, largeFetches, lineBytes } = this;
    const misses = this.writesThrough.map((stores, site) => stores + smallFetches[site] + largeFetches[site]);
    const bytesUsed = new Float64Array(this.sites);
    for (const elements of this.elementCounts()) {
      this.linesWith(elements).forEach(
        (lines, site) => (bytesUsed[site] += lines * (elements << this.elementShift)),
      );
    }
    return {
      accesses: this.hits.map((hits, site) => hits + misses[site]),
      misses,
      smallFetches,
      largeFetches,
      bytesFetched: this.linesOfLargeFetches.map((lines, site) => (lines + smallFetches[site]) * lineBytes),
      bytesUsed,
      bytesWrittenBack: this.linesWrittenBack.map((lines) => lines * lineBytes),
      bytesWrittenThrough: this.bytesWrittenThrough,
      bypasses: this.bypasses,
    };
  }

  /** Once every line has left. */
  counters(): Record<string, number> {
    const totals = Object.fromEntries(
      Object.entries(this.bySite()).map(([name, counts]) => [name, total(counts)]),
    );
    const touched = this.elementCounts().map((elements) => [
      `touched${elements}`,
      total(this.linesWith(elements)),
    ]);
    return {
      ...totals,
      bytesUnused: totals.bytesFetched - totals.bytesUsed,
      touched0: totals.bytesFetched / this.lineBytes - total(this.departures),
      ...Object.fromEntries(touched),
    };
  }

  private elementCounts(): number[] {
    return Array.from({ length: this.lineBytes >> this.elementShift }, (_, at) => at + 1);
  }
}
