import { tryDrp } from "../../lab";
import { chartNest } from "../../report/charts";
import { compareDesigns } from "../../report/designs";
import { analyzeExactly } from "./exact";

/** Slow work on one nest. Each takes a source, options with `nestAt`, and `NestHooks`, and gives plain data. */
export const TASKS = { analyzeExactly, chartNest, compareDesigns, tryDrp };

export type TaskName = keyof typeof TASKS;
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
