/** Student's t for a two-sided 90% interval, by degrees of freedom from 1. */
const STUDENT_90 = [6.314, 2.92, 2.353, 2.132, 2.015, 1.943, 1.895, 1.86, 1.833];

const studentT = (freedom: number): number =>
  STUDENT_90[freedom - 1] ?? 1.645 + 1.524 / freedom + 1.5 / freedom ** 2;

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
