import { type Baseline, defineDesign, type Design } from "../design";
import { choiceParameter, integerParameter, switchParameter } from "../parameters";
import { Bus } from "./bus";
import { ConflictCache } from "./conflict-cache";
import { DualArrays } from "./dual-arrays";
import { LineTaggedArray } from "./line-tagged-array";
import { checkMachine, machineParameters, type MachineValues } from "./machine";
import { MinimalTrafficCache } from "./minimal-traffic-cache";
import { BYPASS, type DataPath, type Fetch, type Organisation, TEMPORAL } from "./organisation";
import { PlainCache } from "./plain-cache";
import { PredictingCache, predictorParameters } from "./predicting-cache";
import { WordTaggedArray } from "./word-tagged-array";

const THESIS = { paper: "de Langen 2003", level: "L1" };

const directMapped: Baseline<typeof machineParameters> = {
  label: "direct-mapped",
  create: (values, { sites }) => new PlainCache(values, { ...values.L1, ways: 1 }, sites),
};

function partsOf<Arrays extends Organisation>(
  Kind: new (lines: number, bus: Bus, data?: DataPath) => Arrays,
  values: MachineValues,
  data?: DataPath,
): [Bus, Arrays] {
  checkMachine(values);
  const bus = new Bus(values);
  return [bus, new Kind(values.L1.bytes / values.L1.lineBytes, bus, data)];
}

const ddcParameters = { ...machineParameters, ...predictorParameters };

export const ddc: Design<typeof ddcParameters> = {
  ...THESIS,
  name: "ddc",
  summary: "Dual data cache: a half for lines and a half for words, chosen by each reference's stride",
  parameters: ddcParameters,
  baseline: directMapped,
  create: (values, { sites }, data?: DataPath) =>
    new PredictingCache(...partsOf(DualArrays, values, data), values, sites),
};

const uddcParameters = {
  ...ddcParameters,
  type: choiceParameter("A", "A has a tag for each line, and B one for each word", ["A", "B"]),
};

export const uddc: Design<typeof uddcParameters> = {
  ...THESIS,
  name: "uddc",
  summary: "Unified dual data cache: one array that takes lines or words, chosen by each reference's stride",
  parameters: uddcParameters,
  baseline: directMapped,
  create(values, { sites }, data?: DataPath) {
    const Kind = values.type === "A" ? LineTaggedArray : WordTaggedArray;
    return new PredictingCache(...partsOf<Organisation>(Kind, values, data), values, sites);
  },
};

const conflictParameters = {
  ...machineParameters,
  entries: integerParameter(128, "Entries of the table of last addresses, direct-mapped by reference", {
    from: 1,
  }),
};

const conflictDesign = (
  name: string,
  summary: string,
  onConflict: Fetch,
): Design<typeof conflictParameters> => ({
  ...THESIS,
  name,
  summary,
  parameters: conflictParameters,
  baseline: directMapped,
  create: (values, { sites }, data?: DataPath) =>
    new ConflictCache(...partsOf(LineTaggedArray, values, data), onConflict, values.entries, sites),
});

export const bcc = conflictDesign(
  "bcc",
  "Bypass in case of conflict: a reference that lost its line goes round the cache",
  BYPASS,
);

export const tcc = conflictDesign(
  "tcc",
  "Temporal in case of conflict: a reference that lost its line fetches single words",
  TEMPORAL,
);

export const mtc = defineDesign({
  ...THESIS,
  name: "mtc",
  summary: "Minimal-traffic cache: how far a cache is from an ideal one of its size, and why",
  parameters: {
    ...machineParameters,
    wordLines: switchParameter(false, "Also measure the baseline with lines of one word"),
    traceWords: integerParameter(2 ** 26, "The longest trace to keep, in words", { from: 1, to: 2 ** 28 }),
  },
  baseline: { label: "L1 as it is", create: (values, { sites }) => new PlainCache(values, values.L1, sites) },
  create: (values) => new MinimalTrafficCache(values, values.traceWords, values.wordLines),
});
