// All that the faces may know of the designs and their workloads.
export { allDesigns, designNamed, registerDesign } from "../designs/registry";
export type { Design } from "../designs/design";
export { compare, type CompareOptions } from "./compare";
export type * from "./comparison";
export { type FunctionOptions, functionWorkload } from "./function-workload";
export { mixedWorkload, type Workload } from "./workload";
export { simulate, type Simulated, type SimulateOptions } from "./simulate";
export { type DinOptions, dinOf, traceWorkload } from "./trace-workload";
export {
  compareNest,
  type DrpTrial,
  type NestComparison,
  type NestHooks,
  type NestOptions,
  tryDrp,
} from "./nest";
