import { InputError } from "../../runtime/errors";
import {
  cacheParameter,
  integerParameter,
  type Parameter,
  switchParameter,
  type ValuesOf,
} from "../parameters";

const BYPASS_TAKES = "none, all, or numbers joined by +";

const bypass: Parameter<"all" | readonly number[]> = {
  description:
    "The sites whose lines skip the L3 (L3Alloc 00): a function's loads and stores, counted from 0",
  default: "none",
  takes: BYPASS_TAKES,
  parse(text) {
    if (text === "all") return text;
    if (text === "none") return [];
    if (!/^\d+(\+\d+)*$/.test(text)) throw new InputError(`it takes ${BYPASS_TAKES}`);
    return text.split("+").map(Number);
  },
};

/** The document gives no sizes or latencies. The sizes are those of the first Zen processors. */
export const parameters = {
  L1: cacheParameter("32K:8:64", "Each core's data cache, which its L2 includes"),
  L2: cacheParameter("512K:8:64", "Each core's second cache, and the shape of its shadow bank"),
  L3: cacheParameter("8M:16:64", "Each complex's cache of L2 victims"),
  withL1: switchParameter(true, "Off, accesses go straight to the L2"),
  complexCores: integerParameter(4, "Cores that share an L3; further cores form further complexes", {
    from: 1,
    to: 16,
  }),
  probeFilter: switchParameter(true, "Probes go only to L2s that the shadow tags name; off, to all"),
  localOwnership: switchParameter(true, "The states Fe and Od let the L3 grant ownership; off, memory does"),
  noticeSuppression: switchParameter(true, "Memory is not told of an L3 victim that an L2 still holds"),
  bypass,
  l2Latency: integerParameter(14, "Cycles for a line from the core's L2"),
  l3Latency: integerParameter(45, "Cycles for a line from the L3, or for ownership that it grants"),
  transferLatency: integerParameter(70, "Cycles for a line from another L2 of the complex"),
  memoryLatency: integerParameter(200, "Cycles for a line or for ownership from outside the complex"),
};

export type Values = ValuesOf<typeof parameters>;
