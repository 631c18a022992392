/** The share of a frame's generation that comes after its last use, where a window cannot measure it. */
export const DEFAULT_DEAD_SHARE = 0.7;

/**
 * The share of a window's fills of empty frames that were true misses: mu_split of Wood, Hill and Kessler
 * (1991). `filledShare` is the share of the empty frames that it filled. The two bounds whose middle this takes
 * are our reconstruction: live frames are touched first, or all are touched alike.
 */
export function unknownMissShare(filledShare: number, deadShare = DEFAULT_DEAD_SHARE): number {
  if (filledShare === 0) return 0;
  return (Math.max(0, 1 - (1 - deadShare) / filledShare) + deadShare) / 2;
}
