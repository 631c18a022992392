import { compareNest, tryDrp } from "../../lab";

/** Slow work on one nest. Each takes a source, options with `nestAt`, and `NestHooks`, and gives plain data. */
export const TASKS = { compareNest, tryDrp };

export type TaskName = keyof typeof TASKS;
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
