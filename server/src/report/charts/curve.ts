// A nest's misses, were one of the machine's levels of another size.
import { simulationOf } from "../../analysis/profiler";
import type { Workbench } from "../../analysis/workbench";
import type { BoundNest, Kernel } from "../../bind/kernel";
import { type CacheLevel, LIMITS, linesOf, setsOf } from "../../cache/machine";
import type { CurvePoint } from "../data";
import { missesOf } from "./misses";

/** The curve starts this many halvings below the first level. */
const HALVINGS_BELOW = 3;

/** Each level with its sets halved down to the level above, and the last one doubled. Smallest first. */
function sizesOf(levels: readonly CacheLevel[]): CacheLevel[] {
  const sizes = levels.flatMap((level, at) => {
    const least = at === 0 ? level.bytes / 2 ** HALVINGS_BELOW : 1.25 * levels[at - 1].bytes;
    const setBytes = level.ways * level.lineBytes;
    const halves: CacheLevel[] = [];
    for (let sets = setsOf(level) >> 1; sets * setBytes >= least; sets >>= 1)
      halves.push({ ...level, bytes: sets * setBytes });
    return [...halves, level];
  });
  const last = levels[levels.length - 1];
  if (2 * linesOf(last) <= LIMITS.lines) sizes.push({ ...last, bytes: 2 * last.bytes });
  return sizes.sort((a, b) => a.bytes - b.bytes);
}

export function curveOf(kernel: Kernel, nest: BoundNest, bench: Workbench): CurvePoint[] {
  const { levels } = bench.machine;
  return sizesOf(levels).map((sized) => {
    const position = levels.findIndex(({ name }) => name === sized.name);
    const hierarchy = [...levels.slice(0, position), sized];
    const machine = { ...bench.machine, levels: hierarchy, tlbs: undefined };
    const options = { precision: "rough", scope: nest.source.span, skipsEvictors: true } as const;
    const { nests } = simulationOf(kernel, { ...bench, machine }, options).run();
    const figures = nests.find((each) => each.nest === nest)!.levels[position];
    const level = levels.includes(sized) ? sized.name : undefined;
    return { bytes: sized.bytes, ways: sized.ways, level, ...missesOf([figures]) };
  });
}
