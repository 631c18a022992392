import { greatestCommonDivisor } from "../../runtime/arithmetic";
import { EMPTY, indexer } from "../parts/tag-array";
import type { Fetch, Organisation } from "./organisation";

export interface Predictor {
  /** Learns from an access, and then says what to do if it misses. */
  predict(site: number, address: number): Fetch;
  /** Of the runs that swept themselves out of a small part of the cache, the one with the smallest. */
  readonly narrowestRun?: NarrowRun;
}

export interface NarrowRun {
  readonly stride: number;
  /** It can use so many of the array's `places`. */
  readonly reach: number;
  readonly places: number;
}

export interface PredictorShape {
  readonly entries: number;
  /** A stride below this is small. */
  readonly lineBytes: number;
  readonly temporalArray: Organisation["temporalArray"];
}

export const INITIAL = 0;
export const TRANSIENT = 1;
export const STEADY = 2;
export const CONFIRMED = 3;

/** The direct-mapped table of the stride predictors. Its subclasses are the state machines. */
export abstract class StrideTable implements Predictor {
  narrowestRun?: NarrowRun;
  protected readonly states: Uint8Array;
  protected readonly strides: Float64Array;
  protected readonly lengths: Float64Array;
  protected readonly saved: Uint8Array;
  private readonly entryOf: (site: number) => number;
  private readonly sites: Int32Array;
  private readonly addresses: Float64Array;
  /** The stride whose reach each entry worked out last, and that reach. */
  private readonly reachStrides: Float64Array;
  private readonly reaches: Float64Array;

  constructor(
    private readonly shape: PredictorShape,
    private readonly start: Fetch,
  ) {
    const { entries } = shape;
    this.entryOf = indexer(entries);
    this.sites = new Int32Array(entries).fill(EMPTY);
    this.addresses = new Float64Array(entries);
    this.states = new Uint8Array(entries);
    this.strides = new Float64Array(entries);
    this.lengths = new Float64Array(entries);
    this.saved = new Uint8Array(entries);
    this.reachStrides = new Float64Array(entries);
    this.reaches = new Float64Array(entries);
  }

  protected abstract step(entry: number, stride: number): void;
  protected abstract output(entry: number): Fetch;

  predict(site: number, address: number): Fetch {
    const entry = this.entryOf(site);
    if (this.sites[entry] === site) this.step(entry, address - this.addresses[entry]);
    else {
      this.sites[entry] = site;
      this.states[entry] = INITIAL;
      this.strides[entry] = 0;
      this.lengths[entry] = 1;
      this.saved[entry] = this.start;
    }
    this.addresses[entry] = address;
    return this.output(entry);
  }

  protected isSmall(entry: number): boolean {
    return Math.abs(this.strides[entry]) < this.shape.lineBytes;
  }

  /** Whether a run with a large stride is longer than the number of places that it can reach. */
  protected interferesWithItself(entry: number): boolean {
    const { bytes, tagBytes } = this.shape.temporalArray;
    const stride = Math.abs(this.strides[entry]);
    if (this.reachStrides[entry] !== stride) {
      this.reachStrides[entry] = stride;
      this.reaches[entry] = bytes / Math.max(tagBytes, greatestCommonDivisor(bytes, (stride % bytes) | 0));
    }
    const reach = this.reaches[entry];
    if (this.lengths[entry] <= reach) return false;
    // Two accesses are no evidence of a stride, and padding gains little where most lines are reached.
    const isNarrow = this.lengths[entry] > 2 && reach <= bytes / this.shape.lineBytes / 4;
    if (isNarrow && reach < (this.narrowestRun?.reach ?? Infinity)) {
      this.narrowestRun = { stride, reach, places: bytes / tagBytes };
    }
    return true;
  }
}
