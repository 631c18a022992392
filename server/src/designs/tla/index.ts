import { InputError } from "../../runtime/errors";
import { defineDesign, type Load, type Model } from "../design";
import { choiceParameter, integerParameter, type Parameter, switchParameter } from "../parameters";
import { Hierarchy } from "./hierarchy";
import { CACHES, MACHINE, type MachineValues, type Policy } from "./settings";

const CACHE_NAMES = Object.keys(CACHES) as (keyof typeof CACHES)[];
const MOST_QUERIES = 1024;

/** A baseline that suits every design of the family, whatever parameters it adds. */
interface Plain {
  readonly label: string;
  readonly create: (values: MachineValues, load: Load) => Model;
}

const plain = (inclusion: Policy["inclusion"]): Plain => ({
  label: `${inclusion} L3`,
  create: (values, load) => new Hierarchy(values, { inclusion }, load),
});

const FAMILY = { paper: "Jaleel et al. 2010", level: "L3", multicore: true, baseline: plain("inclusive") };

const CURE = {
  ...MACHINE,
  inclusion: choiceParameter("inclusive", "The L3 that the policy is added to", [
    "inclusive",
    "non-inclusive",
  ]),
};

const queryLimit: Parameter<number | "ways"> = {
  description: "Queries on one miss, after which the next candidate is evicted unasked",
  default: "ways",
  takes: `ways, or a whole number from 0 to ${MOST_QUERIES}`,
  parse(text) {
    if (text === "ways") return text;
    if (/^\d+$/.test(text) && Number(text) <= MOST_QUERIES) return Number(text);
    throw new InputError(`it takes ${queryLimit.takes}`);
  },
};

const WITH_VICTIM_CACHE = {
  ...MACHINE,
  victimEntries: integerParameter(0, "Lines of a victim cache behind the L3; the paper tries 32", {
    to: 1024,
  }),
};

export const inclusive = defineDesign({
  ...FAMILY,
  name: "inclusive",
  summary: "A shared L3 that takes each line that it evicts from the cores too",
  ships: true,
  parameters: WITH_VICTIM_CACHE,
  create: (values, load) =>
    new Hierarchy(values, { inclusion: "inclusive", victimEntries: values.victimEntries }, load),
  baseline: plain("non-inclusive"),
});

export const nonInclusive = defineDesign({
  ...FAMILY,
  name: "non-inclusive",
  summary: "A shared L3 that is filled on every miss, and evicts without disturbing the cores",
  ships: true,
  parameters: MACHINE,
  create: plain("non-inclusive").create,
});

export const exclusive = defineDesign({
  ...FAMILY,
  name: "exclusive",
  summary: "A shared L3 that holds only what the cores have evicted",
  ships: true,
  parameters: MACHINE,
  create: plain("exclusive").create,
});

const WITH_HINTS = {
  ...CURE,
  hintsFrom: choiceParameter("L1", "The caches whose hits send hints", CACHE_NAMES),
  hintEvery: integerParameter(1, "One hit in so many sends a hint; the paper tries 5, 10, 50 and 100", {
    from: 1,
  }),
  hintMostRecent: switchParameter(true, "Whether a hit on the most recent line of a set sends a hint"),
};

export const tlh = defineDesign({
  ...FAMILY,
  name: "tlh",
  summary: "Temporal locality hints: a hit in a core refreshes the line in the inclusive L3",
  parameters: WITH_HINTS,
  create(values, load) {
    const { inclusion, hintsFrom, hintEvery, hintMostRecent } = values;
    const hints = { caches: CACHES[hintsFrom], every: hintEvery, skipsMostRecent: !hintMostRecent };
    return new Hierarchy(values, { inclusion, hints }, load);
  },
});

export const eci = defineDesign({
  ...FAMILY,
  name: "eci",
  summary: "Early core invalidation: the L3 takes its next victim from the cores, to see if they ask for it",
  parameters: CURE,
  create: (values, load) =>
    new Hierarchy(values, { inclusion: values.inclusion, invalidatesEarly: true }, load),
});

const WITH_QUERIES = {
  ...CURE,
  queried: choiceParameter("L1-L2", "The caches that are asked about a victim", CACHE_NAMES),
  queryLimit,
  queryInvalidates: switchParameter(false, "Whether a line that is spared still leaves the cores"),
};

export const qbs = defineDesign({
  ...FAMILY,
  name: "qbs",
  summary: "Query based selection: the inclusive L3 spares a victim that a core still holds",
  parameters: WITH_QUERIES,
  create(values, load) {
    const limit = values.queryLimit === "ways" ? values.L3.ways : values.queryLimit;
    const queries = { caches: CACHES[values.queried], limit, invalidates: values.queryInvalidates };
    return new Hierarchy(values, { inclusion: values.inclusion, queries }, load);
  },
});
