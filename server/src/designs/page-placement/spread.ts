import { studentT } from "../../runtime/student";

export interface Spread {
  readonly mean: number;
  readonly median: number;
  readonly least: number;
  readonly most: number;
  /** Half the width of the mean's 90% interval. One run gives none. */
  readonly margin?: number;
}

export function spreadOf(figures: readonly number[]): Spread {
  const sorted = figures.toSorted((a, b) => a - b);
  const runs = sorted.length;
  const mean = sorted.reduce((a, b) => a + b) / runs;
  const squares = sorted.reduce((sum, figure) => sum + (figure - mean) ** 2, 0);
  return {
    mean,
    median: (sorted[(runs - 1) >> 1] + sorted[runs >> 1]) / 2,
    least: sorted[0],
    most: sorted[runs - 1],
    margin: runs > 1 ? studentT(runs - 1) * Math.sqrt(squares / (runs - 1) / runs) : undefined,
  };
}
