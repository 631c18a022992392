import { Lots } from "../parts/generator";
import { BYPASS, type Fetch, SPATIAL, TEMPORAL } from "./organisation";
import { CONFIRMED, INITIAL, type Predictor, STEADY, StrideTable, TRANSIENT } from "./predictor";

/** González's predictor. It judges a large stride only when its run ends. */
export class ThreeStates extends StrideTable {
  protected step(entry: number, stride: number): void {
    const { states, strides, lengths, saved } = this;
    if (stride === strides[entry] && stride !== 0) {
      if (states[entry] !== STEADY && this.isSmall(entry)) saved[entry] = SPATIAL;
      states[entry] = STEADY;
      lengths[entry]++;
    } else if (states[entry] === STEADY) {
      if (!this.isSmall(entry)) saved[entry] = this.interferesWithItself(entry) ? BYPASS : TEMPORAL;
      states[entry] = INITIAL;
      lengths[entry] = 1;
    } else {
      strides[entry] = stride;
      this.stayUnsteady(entry);
    }
  }

  protected stayUnsteady(entry: number): void {
    if (this.states[entry] === INITIAL) this.lengths[entry]++;
    this.states[entry] = TRANSIENT;
  }

  protected output(entry: number): Fetch {
    return this.states[entry] === STEADY ? (this.saved[entry] as Fetch) : TEMPORAL;
  }
}

/** The same with no Transient state, which the thesis proves to change nothing. */
export class TwoStates extends ThreeStates {
  protected override stayUnsteady(entry: number): void {
    this.lengths[entry] = 2;
  }
}

/** Judges a run while it lasts, and keeps its verdict from one row of an array to the next. */
export class FourStates extends StrideTable {
  protected step(entry: number, stride: number): void {
    const { states, strides, lengths, saved } = this;
    const state = states[entry];
    const matches = stride === strides[entry];
    if (state === INITIAL && lengths[entry] === 1) {
      strides[entry] = stride;
      lengths[entry] = 2;
    } else if (matches && (state === INITIAL || state === STEADY)) {
      states[entry] = STEADY;
      lengths[entry]++;
      saved[entry] = this.verdict(entry);
    } else if (matches) states[entry] = CONFIRMED;
    else if (state === INITIAL) {
      strides[entry] = stride;
      saved[entry] = BYPASS;
    } else if (state === TRANSIENT) {
      states[entry] = INITIAL;
      strides[entry] = stride;
      lengths[entry] = 2;
      saved[entry] = this.verdict(entry);
    } else {
      if (state === STEADY) lengths[entry] = 1;
      states[entry] = TRANSIENT;
    }
  }

  private verdict(entry: number): Fetch {
    if (this.strides[entry] === 0) return TEMPORAL;
    if (this.isSmall(entry)) return SPATIAL;
    return this.interferesWithItself(entry) ? BYPASS : TEMPORAL;
  }

  protected output(entry: number): Fetch {
    return this.saved[entry] as Fetch;
  }
}

export class CoinToss implements Predictor {
  private readonly lots: Lots;

  constructor(seed: number) {
    this.lots = new Lots(seed);
  }

  predict(): Fetch {
    return this.lots.below(2) === 0 ? SPATIAL : TEMPORAL;
  }
}
