/**
 * Work is counted, never timed, so that the same input always gives the same figures.
 * The unit is about a nanosecond on a fast core.
 */
export const EFFORT = {
  access: 2,
  miss: 35,
  /** A run, a reference of one, or an iteration of an outer loop. */
  walkStep: 20,
  recalledLine: 10,
  block: 400,
} as const;
