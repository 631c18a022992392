/** A state is a set of marks. Of a line's copies in a complex, at most one is dirty, and at most one is `ONLY_HERE`. */
export const DIRTY = 1;
/** No other complex has a copy. */
export const ONLY_HERE = 2;
/** Nor has any other cache of this complex. */
export const SOLE = 4;
const WRITTEN = 8;

/** What an L3 line keeps of a state, and what passes from a copy that goes to one that stays. */
export const MARKS = DIRTY | ONLY_HERE;

export const S = 0;
export const O = DIRTY;
export const Fe = ONLY_HERE;
export const Od = ONLY_HERE | DIRTY;
export const E = ONLY_HERE | SOLE;
export const D = E | DIRTY;
export const M = D | WRITTEN;

/** Only the shadow knows Fe and Od. The L2 sees S and O. */
export const seenByL2 = (state: number): number => (state & SOLE ? state : state & DIRTY);
