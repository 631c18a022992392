import { type BlockTrace, NEXT_SHIFT, OPENS, WRITES } from "./block-trace";
import { TimeSet } from "./time-set";

/** What a fully associative, write-back, write-allocate cache did with a trace. */
export interface Replay {
  readonly fills: number;
  readonly writeBacks: number;
}

interface OptimalReplay extends Replay {
  /** Accesses with a fill. */
  readonly misses: number;
  readonly dirtyLeft: number;
}

const bitAt = (bits: Int32Array, time: number): number => (bits[time >> 5] >> time) & 1;

/**
 * Belady's replacement. A block in the cache is known by the time of its next use. Those that have none are only
 * counted, and leave first, the clean before the dirty.
 */
export function replayOptimal({ uses, now: end }: BlockTrace, capacity: number): OptimalReplay {
  const awaited = new TimeSet(end);
  const dirtyAt = new Int32Array((end >> 5) + 1);
  let fills = 0;
  let writeBacks = 0;
  let misses = 0;
  let doneClean = 0;
  let doneDirty = 0;
  let hasMissed = false;
  for (let now = 1; now <= end; now++) {
    const use = uses[now];
    let dirty = use & WRITES;
    if (use & OPENS) hasMissed = false;
    if (awaited.has(now)) dirty |= bitAt(dirtyAt, now);
    else {
      if (!hasMissed) misses++;
      hasMissed = true;
      if (++fills > capacity) {
        if (doneClean > 0) doneClean--;
        else if (doneDirty > 0) {
          doneDirty--;
          writeBacks++;
        } else writeBacks += bitAt(dirtyAt, awaited.takeLatest());
      }
    }
    const next = use >> NEXT_SHIFT;
    if (next > 0) {
      awaited.add(next);
      if (dirty) dirtyAt[next >> 5] |= 1 << next;
    } else if (dirty) doneDirty++;
    else doneClean++;
  }
  return { fills, writeBacks, misses, dirtyLeft: doneDirty };
}

/** The least recent block is that of the oldest use which has been neither repeated nor evicted. */
export function replayLeastRecent({ uses, now: end }: BlockTrace, capacity: number): Replay {
  const [PRESENT, DIRTY] = [2, WRITES];
  // For a use to come, the state in which it will find its block. For a past one, the state in which it left it.
  const states = new Uint8Array(end + 1);
  let [fills, writeBacks, oldest] = [0, 0, 0];
  for (let now = 1; now <= end; now++) {
    if (states[now] === 0 && ++fills > capacity) {
      let comeback;
      do comeback = uses[++oldest] >> NEXT_SHIFT;
      while (comeback > 0 && comeback < now);
      writeBacks += states[oldest] & DIRTY;
      states[comeback] = 0;
    }
    const use = uses[now];
    states[use >> NEXT_SHIFT] = states[now] |= PRESENT | (use & WRITES);
  }
  return { fills, writeBacks };
}
