import { studentT } from "../runtime/student";

export function variance(values: readonly number[]): number {
  const mean = values.reduce((a, b) => a + b, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}

/** The variance that is left in values along a trend, judged by how much neighbours in each series differ. */
export function varianceAboutTrend(series: readonly (readonly number[])[]): number {
  const steps = series.flatMap((values) => values.slice(1).map((value, at) => value - values[at]));
  return steps.reduce((sum, step) => sum + step ** 2, 0) / (2 * steps.length);
}

/** Half the width of the 90% interval of the mean of `count` observations out of `population` (Kessler 1991, 2.4). */
export function marginOfMean(spread: number, count: number, population = Infinity): number {
  if (count < 2) return 0;
  const unseenShare = Number.isFinite(population) ? (population - count) / (population - 1) : 1;
  return studentT(count - 1) * Math.sqrt((spread / count) * unseenShare);
}
