import { analyze, parseCache } from "../../server/src/analysis";

export const TWO_LEVELS = "L1=32K:8:64,L2=1M:16:64";
export const THREE_LEVELS = `${TWO_LEVELS},L3=32M:16:64`;

export function analyzeC(text, { cache = TWO_LEVELS, ...options } = {}) {
  return analyze({ path: "a.c", text }, { machine: parseCache(cache), ...options });
}
