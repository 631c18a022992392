import { expect } from "vitest";
import { analyze, parseCache, readText } from "../../server/src/analysis";

/** The lines of stack and descriptors that compiled code touches besides its arrays. */
const STACK_LINES = 32;

/** The report on the routine named `kernel`, with its misses summed over its nests. */
export async function analyzeKernel(path, { cache, ...options }) {
  const { nests, diagnostics } = await analyze(
    { path, text: readText(path) },
    { machine: parseCache(cache), function: "kernel", ...options },
  );
  expect(nests.flatMap((nest) => nest.reason ?? [])).toEqual([]);
  const sum = (level) => nests.reduce((total, nest) => total + nest.levels[level].misses, 0);
  return { nests, diagnostics, misses: { L1: sum("L1"), L2: sum("L2") } };
}

export function expectWithin(share, found, measured) {
  for (const level of ["L1", "L2"]) {
    expect(
      Math.abs(found[level] - measured[level]),
      `${level}: ${found[level]} misses against Cachegrind's ${measured[level]}`,
    ).toBeLessThanOrEqual(share * measured[level] + STACK_LINES);
  }
}
