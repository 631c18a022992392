import { profileNest, type Profile } from "../advice/profile";
import type { Kernel } from "../bind/kernel";
import type { Machine } from "../cache/machine";
import { predict, type PredictOptions } from "../predict";
import type { Placement } from "../trace/placement";
import { planOf } from "../trace/plan";

export interface ProfileOptions extends PredictOptions {
  readonly placement?: Placement;
}

export function profileKernel(kernel: Kernel, machine: Machine, options: ProfileOptions): Profile {
  const plan = planOf(kernel, Math.max(...machine.levels.map((level) => level.lineBytes)), options.placement);
  const predictions = predict(plan, machine.levels, options);
  const nests = plan.nests.map((nest, at) => profileNest(plan, nest, predictions[at], machine));
  return { kernel, machine, nests };
}
