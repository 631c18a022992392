import type { Measurements } from "../design";
import { choiceParameter, integerParameter, type ValuesOf } from "../parameters";
import { AdaptiveCache } from "./adaptive-cache";
import type { Bus } from "./bus";
import { predictionNotes } from "./notes";
import { BYPASS, type Fetch, type Organisation, TEMPORAL } from "./organisation";
import type { Predictor, PredictorShape } from "./predictor";
import { CoinToss, FourStates, ThreeStates, TwoStates } from "./state-machines";

export const predictorParameters = {
  entries: integerParameter(128, "Entries of the prediction table, direct-mapped by reference", { from: 1 }),
  predictor: choiceParameter("three-state", "What chooses between a line, a word and a bypass", [
    "three-state",
    "two-state",
    "four-state",
    "random",
  ]),
  start: choiceParameter("bypass", "What a new entry of the two- and three-state predictors has saved", [
    "bypass",
    "temporal",
  ]),
  seed: integerParameter(1, "Seed of the random predictor"),
};

type PredictorValues = ValuesOf<typeof predictorParameters>;

function predictorOf({ predictor, start, seed }: PredictorValues, shape: PredictorShape): Predictor {
  if (predictor === "random") return new CoinToss(seed);
  if (predictor === "four-state") return new FourStates(shape, TEMPORAL);
  const Machine = predictor === "two-state" ? TwoStates : ThreeStates;
  return new Machine(shape, start === "bypass" ? BYPASS : TEMPORAL);
}

/** The dual data caches: a reference's strides decide what its misses fetch. */
export class PredictingCache extends AdaptiveCache {
  private readonly predictor: Predictor;
  private prediction: Fetch = TEMPORAL;

  constructor(bus: Bus, arrays: Organisation, values: PredictorValues, sites: number) {
    super(bus, arrays, sites);
    const { temporalArray } = arrays;
    this.predictor = predictorOf(values, {
      entries: values.entries,
      lineBytes: this.lineBytes,
      temporalArray,
    });
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    this.prediction = this.predictor.predict(site, address);
    this.serve(address, bytes, write, site);
  }

  protected serveLine(line: number, first: number, last: number, write: boolean): Fetch | undefined {
    return this.arrays.serve(line, first, last, write, this.prediction) ? this.prediction : undefined;
  }

  override finish(): Required<Measurements> {
    const measured = super.finish();
    return {
      ...measured,
      notes: [...predictionNotes(measured, this.predictor.narrowestRun), ...measured.notes],
    };
  }
}
