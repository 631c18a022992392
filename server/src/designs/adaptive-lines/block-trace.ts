import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import { BlockTable, GROUP_BLOCKS, grown } from "./block-table";

export const WRITES = 1;
/** The first use of an access. */
export const OPENS = 2;
/** Above the flags is the time of the block's next use, or 0 for none. */
export const NEXT_SHIFT = 2;

const MOST_GROUPS = 2 ** 21;

const WAY_OUT = "simulate fewer accesses, with --max-accesses";

export const BATCH = 1024;

/** Accesses that wait to be recorded. Taken many at a time, their table look-ups overlap in the processor. */
export class Pending {
  readonly addresses = new Float64Array(BATCH);
  readonly bytes = new Int32Array(BATCH);
  readonly writes = new Uint8Array(BATCH);
  length = 0;
}

/** The uses of blocks of one size. A replacement policy needs no addresses, only when each block comes back. */
export class BlockTrace {
  /** By time, from 1. */
  uses: Int32Array = new Int32Array(BATCH);
  /** The time of the latest use. */
  now = 0;
  private readonly lastUses = new BlockTable();

  constructor(
    private readonly blockBytes: number,
    private readonly mostUses: number,
  ) {}

  record(pending: Pending): void {
    const start = this.now;
    this.append(pending);
    if (this.lastUses.groups > MOST_GROUPS) {
      const limit = `${count(MOST_GROUPS)} different pieces of memory, of ${GROUP_BLOCKS} words each`;
      throw new InputError(`it keeps its trace, which may touch at most ${limit}: ${WAY_OUT}`);
    }
    this.link(start + 1);
  }

  /** Until it is linked, a use holds its block's cell in place of a time. */
  private append({ addresses, bytes, writes, length }: Pending): void {
    const { lastUses, blockBytes } = this;
    const shift = 31 - Math.clz32(blockBytes);
    const groupBytes = GROUP_BLOCKS << shift;
    const perGroup = 1 / groupBytes;
    let { now, uses } = this;
    for (let at = 0; at < length; at++) {
      const group = Math.floor(addresses[at] * perGroup);
      const offset = (addresses[at] - group * groupBytes) | 0;
      const first = offset >> shift;
      const last = (offset + bytes[at] - 1) >> shift;
      const end = now + 1 + last - first;
      if (end >= uses.length || end > this.mostUses) uses = this.lengthened(end);
      let base = lastUses.baseOf(group);
      uses[++now] = ((base + first) << NEXT_SHIFT) | OPENS | writes[at];
      for (let block = first + 1; block <= last; block++) {
        const place = block & (GROUP_BLOCKS - 1);
        if (place === 0) base = lastUses.baseOf(group + block / GROUP_BLOCKS);
        uses[++now] = ((base + place) << NEXT_SHIFT) | writes[at];
      }
    }
    this.now = now;
  }

  private link(start: number): void {
    const { uses, now: end } = this;
    const { cells } = this.lastUses;
    for (let now = start; now <= end; now++) {
      const cell = uses[now] >> NEXT_SHIFT;
      const before = cells[cell];
      uses[now] &= OPENS | WRITES;
      // The first use of a block writes to time 0, which nothing reads.
      uses[before] |= now << NEXT_SHIFT;
      cells[cell] = now;
    }
  }

  private lengthened(end: number): Int32Array {
    if (end > this.mostUses) {
      const limit = `${count(this.mostUses)} words`;
      throw new InputError(`it keeps its trace, which may hold at most ${limit}: ${WAY_OUT}`);
    }
    return (this.uses = grown(this.uses, Math.min(4 * end, this.mostUses) + 1));
  }
}
