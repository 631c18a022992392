const STUDENT_90 = [6.314, 2.92, 2.353, 2.132, 2.015, 1.943, 1.895, 1.86, 1.833];

/** Student's t for a two-sided 90% interval, by degrees of freedom from 1. */
export function studentT(freedom: number): number {
  return STUDENT_90[freedom - 1] ?? 1.645 + 1.524 / freedom + 1.5 / freedom ** 2;
}
