import { bitCount } from "../parts/bit-masks";

const BY_SITE = [
  "accesses",
  "misses",
  "smallFetches",
  "largeFetches",
  "bytesFetched",
  "bytesUsed",
  "bytesWrittenBack",
  "bytesWrittenThrough",
  "bypasses",
] as const;

const sum = (counts: Float64Array): number => counts.reduce((total, each) => total + each, 0);

/** The counts of one level. A line is charged to the site whose miss brought it in. */
export class Tally {
  readonly bySite: Record<(typeof BY_SITE)[number], Float64Array>;
  /** For each site, its lines that left with one element touched. */
  readonly linesUsedOnce: Float64Array;
  /** Elements are of 8 B, or larger where a line has more than 32 of those. */
  readonly elementShift: number;
  private readonly touched: Float64Array;

  constructor(
    sites: number,
    private readonly lineBytes: number,
  ) {
    const zeros = BY_SITE.map((name) => [name, new Float64Array(sites)]);
    this.bySite = Object.fromEntries(zeros);
    this.linesUsedOnce = new Float64Array(sites);
    this.elementShift = Math.log2(Math.min(lineBytes, Math.max(8, lineBytes / 32)));
    this.touched = new Float64Array((lineBytes >> this.elementShift) + 1);
  }

  depart(touched: number, site: number): void {
    if (touched === 0) return;
    const elements = touched === 1 ? 1 : bitCount(touched);
    this.touched[elements]++;
    this.bySite.bytesUsed[site] += elements << this.elementShift;
    if (elements === 1) this.linesUsedOnce[site]++;
  }

  /** Once every line has left. */
  counters(): Record<string, number> {
    const totals = Object.fromEntries(BY_SITE.map((name) => [name, sum(this.bySite[name])]));
    const touched = [totals.bytesFetched / this.lineBytes - sum(this.touched), ...this.touched.subarray(1)];
    return {
      ...totals,
      bytesUnused: totals.bytesFetched - totals.bytesUsed,
      ...Object.fromEntries(touched.map((lines, elements) => [`touched${elements}`, lines])),
    };
  }
}
