import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import { BlockTable, GROUP_BLOCKS, grown } from "./block-table";

export const WRITES = 1;
/** The first use of an access. */
export const OPENS = 2;
/** Above the flags is the time of the block's next use, or 0 for none. */
export const NEXT_SHIFT = 2;

const MOST_GROUPS = 2 ** 22;

const WAY_OUT = "simulate fewer accesses, with --max-accesses";

/** The uses of blocks of one size. A replacement policy needs no addresses, only when each block comes back. */
export class BlockTrace {
  /** By time, from 1. */
  uses: Int32Array;
  /** The time of the latest use. */
  now = 0;
  private readonly lastUses = new BlockTable();
  private lastGroup = -1;
  private lastBase = 0;

  constructor(private readonly mostUses: number) {
    this.uses = new Int32Array(Math.min(1024, mostUses + 1));
  }

  /** One access, to the blocks from `first` to `last`. */
  record(first: number, last: number, write: boolean): void {
    let flags = write ? OPENS | WRITES : OPENS;
    for (let block = first; block <= last; block++, flags &= WRITES) {
      const group = Math.floor(block / GROUP_BLOCKS);
      if (group !== this.lastGroup) this.turnTo(group);
      const { cells } = this.lastUses;
      const cell = this.lastBase + (block & (GROUP_BLOCKS - 1));
      const before = cells[cell];
      if (before === this.now && before > 0 && first === last) {
        // The same block again hits under any policy.
        this.uses[before] |= flags & WRITES;
        return;
      }
      const now = ++this.now;
      if (now === this.uses.length) this.lengthen();
      this.uses[now] = flags;
      if (before > 0) this.uses[before] |= now << NEXT_SHIFT;
      cells[cell] = now;
    }
  }

  private turnTo(group: number): void {
    if (this.lastUses.groups > MOST_GROUPS) {
      throw new InputError(
        `it can follow at most ${count(MOST_GROUPS)} separate pieces of memory, of ${GROUP_BLOCKS} words each: ${WAY_OUT}`,
      );
    }
    this.lastGroup = group;
    this.lastBase = this.lastUses.baseOf(group);
  }

  private lengthen(): void {
    if (this.now > this.mostUses) {
      throw new InputError(
        `it keeps its trace, which may hold at most ${count(this.mostUses)} words: ${WAY_OUT}`,
      );
    }
    this.uses = grown(this.uses, Math.min(4 * this.uses.length, this.mostUses) + 1);
  }
}
