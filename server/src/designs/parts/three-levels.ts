import { InputError } from "../../runtime/errors";
import type { Load } from "../design";
import { type Geometry, integerParameter, type ValuesOf } from "../parameters";
import { commonLineNotes, shapeWithLine } from "./common-line";

/** An L3 line has a presence bit for each core, in one word. */
const MOST_CORES = 32;

export interface ThreeLevels {
  readonly L1: Geometry;
  readonly L2: Geometry;
  readonly L3: Geometry;
}

/** Private L1 and L2 caches and a shared L3, all with the L1's line size. `notes` say what that changed. */
export function threeLevelsOf(given: ThreeLevels, { cores }: Load): ThreeLevels & { notes: string[] } {
  if (cores > MOST_CORES) throw new InputError(`it simulates at most ${MOST_CORES} cores, not ${cores}`);
  const { lineBytes } = given.L1;
  const adapted = (name: "L2" | "L3"): Geometry => {
    const { sets, ways } = shapeWithLine(name, given[name], lineBytes);
    return { bytes: sets * ways * lineBytes, ways, lineBytes };
  };
  const notes = commonLineNotes([given.L2, given.L3], lineBytes);
  return { L1: given.L1, L2: adapted("L2"), L3: adapted("L3"), notes };
}

/** Those of Jaleel et al. 2010. */
export const LATENCY_PARAMETERS = {
  l1Latency: integerParameter(1, "Cycles from load to use on an L1 hit"),
  l2Latency: integerParameter(10, "Cycles from load to use on an L2 hit"),
  l3Latency: integerParameter(24, "Cycles from load to use on an L3 hit"),
  memoryLatency: integerParameter(150, "Further cycles on an L3 miss"),
};

/** The cycles beyond L1 hits, given how many requests had to go as far as each level and no further. */
export function stallCyclesOf(
  { l1Latency, l2Latency, l3Latency, memoryLatency }: ValuesOf<typeof LATENCY_PARAMETERS>,
  served: { readonly l2: number; readonly l3: number; readonly memory: number },
): number {
  const beyond = (latency: number): number => Math.max(0, latency - l1Latency);
  return (
    served.l2 * beyond(l2Latency) +
    served.l3 * beyond(l3Latency) +
    served.memory * beyond(l3Latency + memoryLatency)
  );
}
