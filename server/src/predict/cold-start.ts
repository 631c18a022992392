/** A window that began with empty frames. */
export interface ColdWindow {
  /** Misses that evicted a line. */
  readonly known: number;
  /** Fills of empty frames, which may have been hits. */
  readonly unknown: number;
  readonly emptyFrames: number;
  /** The share of a line's stay that comes after its last use. */
  readonly deadShare?: number;
}

const USUAL_DEAD_SHARE = 0.7;
/** The worst bias that Kessler found in windows that meet his trust rule. */
const TRUSTED_ERROR = 0.07;

/**
 * INITMR (Kessler 1991): only a share of the unknown accesses count as misses. The two bounds on that share,
 * whose middle is taken, are our reconstruction: live frames are touched first, or all are touched alike.
 */
export function correctedMisses(window: ColdWindow): { misses: number; doubt: number; isTrusted: boolean } {
  const { known, unknown, emptyFrames, deadShare = USUAL_DEAD_SHARE } = window;
  const share =
    unknown > 0 ? (Math.max(0, 1 - ((1 - deadShare) * emptyFrames) / unknown) + deadShare) / 2 : 0;
  const misses = known + share * unknown;
  const isTrusted = unknown >= emptyFrames / 2 && known >= unknown;
  const bound = Math.max(share, 1 - share) * unknown;
  return { misses, doubt: isTrusted ? Math.min(bound, TRUSTED_ERROR * misses) : bound, isTrusted };
}
