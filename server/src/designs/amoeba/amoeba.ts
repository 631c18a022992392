import { InputError } from "../../runtime/errors";
import { defineDesign, type Load, type Model } from "../design";
import { cacheParameter, choiceParameter, integerParameter, type ValuesOf } from "../parameters";
import { AmoebaCache } from "./amoeba-cache";
import { FixedCache } from "./fixed-cache";
import { type Level, LOAD, STORE, WORD_BYTES } from "./level";
import { notesOf } from "./notes";
import { Oracle } from "./oracle";
import { type Predictor, PREDICTORS } from "./predictors";

/** A pattern has 32 bits. */
const MOST_REGION_BYTES = 32 * WORD_BYTES;
/** A slot takes about 30 B to simulate. */
const MOST_BYTES = 2 ** 26;

const parameters = {
  L1: cacheParameter("64K:4:64", "The first level. Its line is the region, the largest block"),
  L2: cacheParameter("1M:8:64", "The last level"),
  predictor: choiceParameter(
    "pc",
    "What picks the range to fetch: a table by reference, by region or by both; the future; or always the word or the whole region",
    ["pc", "region", "both", "oracle", "word", "whole"],
  ),
  tagSpace: choiceParameter(
    "shared",
    "Whether tags take their room from the data, or each way gains a slot for the tag array that is saved",
    ["shared", "extra"],
  ),
  replacement: choiceParameter("lru", "Exact over blocks, or a tree over logical ways", [
    "lru",
    "pseudo-lru",
  ]),
  l2Blocks: choiceParameter("variable", "Whether the L2 is an Amoeba cache too", ["variable", "fixed"]),
  oracleLimit: integerParameter(2 ** 24, "The most requests to a level that the oracle holds, at 24 B each", {
    from: 1,
    to: 2 ** 27,
  }),
  l2Latency: integerParameter(14, "Cycles for a miss in the L1. The paper gives none"),
  memoryLatency: integerParameter(200, "Further cycles for a miss in the L2. The paper gives none"),
};

type Values = ValuesOf<typeof parameters>;
type LevelName = "L1" | "L2";

/** Requests go to `front`, which is the cache or its oracle. */
interface Stage {
  readonly front: Level;
  readonly cache: AmoebaCache | FixedCache;
}

function geometryOf(values: Values, name: LevelName): Values["L1"] {
  const { lineBytes, bytes } = values[name];
  if (lineBytes < WORD_BYTES || lineBytes > MOST_REGION_BYTES) {
    throw new InputError(`the ${name} needs lines of ${WORD_BYTES} to ${MOST_REGION_BYTES} B`);
  }
  if (bytes > MOST_BYTES) throw new InputError(`the ${name} can have at most ${MOST_BYTES / 2 ** 20} MB`);
  return values[name];
}

function fixedStage(values: Values, name: LevelName, { sites }: Load, lower?: Level): Stage {
  const cache = new FixedCache(geometryOf(values, name), sites, lower);
  return { front: cache, cache };
}

function amoebaStage(values: Values, name: LevelName, { sites }: Load, lower?: Level): Stage {
  const geometry = geometryOf(values, name);
  const words = geometry.lineBytes / WORD_BYTES;
  const slotsPerSet = geometry.ways * (values.tagSpace === "extra" ? words + 1 : words);
  if (slotsPerSet <= words) {
    throw new InputError(
      `a set of a direct-mapped ${name} cannot hold a line and its tag: set tagSpace=extra`,
    );
  }
  const isPseudoLru = values.replacement === "pseudo-lru";
  const cacheWith = (predictor: Predictor): AmoebaCache =>
    new AmoebaCache({ geometry, slotsPerSet, sites, predictor, isPseudoLru, lower });
  if (values.predictor === "oracle") {
    const oracle = new Oracle(geometry, values.oracleLimit);
    return { front: oracle, cache: (oracle.cache = cacheWith(oracle)) };
  }
  const cache = cacheWith(PREDICTORS[values.predictor](sites, words));
  return { front: cache, cache };
}

function modelOf(values: Values, l1: Stage, l2: Stage): Model {
  const { front } = l1;
  return {
    access: (address, bytes, write, site) => front.access(address, bytes, write ? STORE : LOAD, site),
    finish() {
      front.finish();
      l2.front.finish();
      const [counters, below] = [l1.cache.counters(), l2.cache.counters()];
      const [misses, l2Misses] = [l1.cache.usage.misses, l2.cache.usage.misses];
      return {
        misses,
        bytes: (counters.wordsFetched + counters.wordsWrittenBack) * WORD_BYTES,
        stallCycles: misses * values.l2Latency + l2Misses * values.memoryLatency,
        levels: { L1: { misses }, L2: { misses: l2Misses } },
        counters: {
          ...counters,
          l2Accesses: below.accesses,
          l2PartialMisses: below.partialMisses ?? 0,
          l2WordsFetched: below.wordsFetched,
          l2WordsWrittenBack: below.wordsWrittenBack,
          l2Utilization: below.utilization,
        },
        bySite: l1.cache.usage.bySite,
        notes:
          l1.cache instanceof AmoebaCache
            ? [setNote(values, l1.cache), ...notesOf(counters, front.regionBytes)]
            : [],
      };
    },
  };
}

function setNote({ L1, predictor }: Values, { array: { slotsPerSet } }: AmoebaCache): string {
  const lines = Math.floor(slotsPerSet / (L1.lineBytes / WORD_BYTES + 1));
  return `Predictor: ${predictor}. An L1 set has ${slotsPerSet} slots, which hold ${lines} whole lines with their tags, against the baseline's ${L1.ways}.`;
}

export const amoeba = defineDesign({
  name: "amoeba",
  summary: "Blocks of a predicted size, with their tags in the data array",
  paper: "Kumar 2012",
  level: "L1",
  parameters,
  create(values, load) {
    const l2 = (values.l2Blocks === "fixed" ? fixedStage : amoebaStage)(values, "L2", load);
    return modelOf(values, amoebaStage(values, "L1", load, l2.front), l2);
  },
  baseline: {
    label: "fixed lines",
    create(values, load) {
      const l2 = fixedStage(values, "L2", load);
      return modelOf(values, fixedStage(values, "L1", load, l2.front), l2);
    },
  },
});
