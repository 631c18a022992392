import { dependsOn, evaluate } from "../../bind/formula";
import type { Formula } from "../../bind/kernel";
import type { PlannedLoop } from "../../trace/plan";

/** Whether the formula has one stride throughout a run of the loop at `depth`. Outer indices may set it, as in `a[i * j]`. */
export function isLinearIn({ terms }: Formula, depth: number): boolean {
  return terms.every(({ operator, left, right }) => {
    const moving = [left, right].filter((side) => dependsOn(side, depth));
    return moving.length === 0 || (operator === "*" && moving.length === 1 && isLinearIn(moving[0], depth));
  });
}

/** How far such a formula moves in the loop's next iteration. */
export function strideOf(address: Formula, { depth, step }: PlannedLoop, indices: Float64Array): number {
  if (address.terms.length === 0) return (address.coefficients[depth] ?? 0) * step;
  indices[depth] += step;
  const next = evaluate(address, indices);
  indices[depth] -= step;
  return next - evaluate(address, indices);
}
