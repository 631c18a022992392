import { FETCH, WRITE } from "../../cache/accesses";
import type { Machine } from "../../cache/machine";
import { withVictimsMerged } from "../../predict/victims";
import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import { takeData } from "../feed";
import type { Workload } from "../workload";
import { type LevelMisses, type Method, wholeMethod } from "./method";
import { setSampleMethod } from "./set-sample";
import { timeSampleMethod, type Windows } from "./time-sample";

export interface SimulateOptions {
  readonly machine: Machine;
  /** Simulate one set in so many. */
  readonly sampleSets?: number;
  readonly sampleTime?: Windows;
  /** Only the first so many data accesses are read. */
  readonly mostAccesses?: number;
}

/** Plain data: `simulate --format json` prints it. */
export interface Simulated {
  readonly workload: string;
  readonly machine: Machine;
  readonly method: "exact" | "set-sample" | "time-sample";
  /** Loads and stores. Instruction fetches are counted apart, and not simulated. */
  readonly accesses: number;
  readonly fetches: number;
  /** Those of the accesses that were in the sample. */
  readonly simulated: number;
  readonly levels: Readonly<Record<string, LevelMisses>>;
  readonly notes: readonly string[];
}

function methodOf({ machine, sampleSets, sampleTime }: SimulateOptions): [Simulated["method"], Method] {
  const levels = withVictimsMerged(machine.levels);
  if (sampleSets && sampleTime) throw new InputError("sample either sets or time, not both");
  if (sampleSets && sampleSets > 1) return ["set-sample", setSampleMethod(levels, sampleSets)];
  return sampleTime ? ["time-sample", timeSampleMethod(levels, sampleTime)] : ["exact", wholeMethod(levels)];
}

/** Runs a workload through ordinary LRU caches, in memory that depends only on those. */
export async function simulate(workload: Workload, options: SimulateOptions): Promise<Simulated> {
  const { machine, mostAccesses = Infinity } = options;
  const [name, method] = methodOf(options);
  let [accesses, fetches, isCut] = [0, 0, false];
  for await (const batch of workload.open()) {
    const { addresses, bytes, kinds } = batch;
    const taken = takeData(batch, mostAccesses - accesses);
    for (let at = 0; at < taken.end; at++) {
      if (kinds[at] !== FETCH) method.access(addresses[at], bytes[at], kinds[at] === WRITE);
    }
    accesses += taken.accesses;
    fetches += taken.end - taken.accesses;
    if ((isCut = taken.end < batch.length)) break;
  }
  const { simulated, levels, notes } = method.finish(accesses);
  return {
    workload: workload.name,
    machine,
    method: name,
    accesses,
    fetches,
    simulated,
    levels: Object.fromEntries(machine.levels.map((level, at) => [level.name, levels[at]])),
    notes: [
      ...(isCut ? [`Only the first ${count(accesses)} accesses are read.`] : []),
      ...workload.assumptions,
      ...notes,
    ],
  };
}
