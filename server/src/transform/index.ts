import { interchange } from "./interchange";
import type { Transform } from "./transform";

export const TRANSFORMS: readonly Transform[] = [interchange];
