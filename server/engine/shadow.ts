import { allocateZeroed, GOLDEN, powerOfTwoAtLeast } from "./arena";

/** A line that the real cache has lost while the shadow still holds it. */
@unmanaged
class Ghost {
  line: u64;
  stamp: i64;
  /** The newest stamp that had to move on from this bucket: a search goes on while that one lives. */
  spilled: i64;
}

/** Leaves room under a new epoch's first stamp for all that `recall` can add. */
const EPOCH: i64 = 1 << 28;

/**
 * A fully associative LRU cache of a level's size, which tells conflict misses from capacity misses.
 * Every access takes the next stamp, and the shadow holds the lines whose stamp is at least `tail`.
 * A resident line keeps its stamp in its slot, so a hit needs no search here.
 */
@unmanaged
export class Shadow {
  now: i64;
  tail: i64;
  /** A byte for each recent stamp, set while that stamp is some line's latest. */
  ring: usize;
  ringMask: u32;
  vacancies: u32;
  newestGhost: i64;
  ghosts: usize;
  ghostShift: u64;
  ghostMask: u32;
  capacity: u32;
  /** Older stamps date from before the last reset. */
  born: i64;
  /** Scratch for compaction: the live stamps in each block of 16 and all later ones. */
  ranks: usize;

  init(capacity: u32): void {
    const rounded = powerOfTwoAtLeast(max(capacity, 16));
    const ringBytes = rounded * (rounded <= 4096 ? 32 : rounded <= 65536 ? 16 : 4);
    this.capacity = capacity;
    this.ring = allocateZeroed(ringBytes);
    this.ringMask = ringBytes - 1;
    this.ranks = allocateZeroed(ringBytes / 4);
    this.ghosts = allocateZeroed(2 * rounded * offsetof<Ghost>());
    this.ghostMask = 2 * rounded - 1;
    this.ghostShift = 63 - ctz(rounded);
  }

  reset(): void {
    this.born = this.now + 1;
    this.now += EPOCH;
    this.tail = this.now;
    this.vacancies = this.capacity;
  }

  /** Makes a line the most recent, given its last stamp or 0, and returns its new one. */
  @inline
  touch(stamp: i64): i64 {
    if (stamp >= this.tail) store<u8>(this.ring + (u32(stamp) & this.ringMask), 0);
    else if (this.vacancies) this.vacancies--;
    else this.dropOldest();
    const now = this.now;
    store<u8>(this.ring + (u32(now) & this.ringMask), 0xff);
    this.now = now + 1;
    return now;
  }

  /** Adds a line as the oldest, if there is room for it. */
  @inline
  append(stamp: i64): void {
    if (!this.vacancies) return;
    this.vacancies--;
    this.tail = stamp;
    store<u8>(this.ring + (u32(stamp) & this.ringMask), 0xff);
  }

  @inline
  private marksAt(stamp: i64): u32 {
    return u32(i8x16.bitmask(v128.load(this.ring + (u32(stamp) & this.ringMask & ~15))));
  }

  @inline
  private dropOldest(): void {
    let tail = this.tail;
    let marks = this.marksAt(tail) >> (u32(tail) & 15);
    while (!marks) {
      tail = (tail | 15) + 1;
      marks = this.marksAt(tail);
    }
    this.tail = tail + ctz(marks) + 1;
  }

  @inline
  private ghostAt(bucket: u32): Ghost {
    return changetype<Ghost>(this.ghosts + (bucket & this.ghostMask) * offsetof<Ghost>());
  }

  /** The stamp of a line that only the shadow holds, or 0. With `remove`, the line stops being a ghost. */
  @inline
  findGhost(line: u64, remove: bool): i64 {
    const tail = this.tail;
    let stamp: i64 = 0;
    if (this.newestGhost >= tail) {
      const home = u32((line * GOLDEN) >> this.ghostShift);
      for (let step: u32 = 0; step <= this.ghostMask; step++) {
        const ghost = this.ghostAt(home + step);
        if (ghost.line == line && ghost.stamp >= tail) {
          stamp = ghost.stamp;
          if (remove) ghost.stamp = 0;
          break;
        }
        if (ghost.spilled < tail) break;
      }
    }
    return stamp;
  }

  /** Remembers a line that has left the real cache, if the shadow still holds it. */
  @inline
  addGhost(line: u64, stamp: i64): void {
    const tail = this.tail;
    if (stamp < tail) return;
    let bucket = u32((line * GOLDEN) >> this.ghostShift);
    let ghost = this.ghostAt(bucket);
    while (ghost.stamp >= tail) {
      ghost.spilled = max(ghost.spilled, stamp);
      ghost = this.ghostAt(++bucket);
    }
    ghost.line = line;
    ghost.stamp = stamp;
    this.newestGhost = max(this.newestGhost, stamp);
  }

  @inline
  get ringIsFull(): bool {
    return u32(this.now - this.tail) >= this.ringMask - 32;
  }

  /** Starts to close the gaps between live stamps. Each slot's stamp then goes through `compacted`. */
  beginCompaction(): void {
    for (let stamp = this.now; stamp <= (this.now | 15); stamp++) {
      store<u8>(this.ring + (u32(stamp) & this.ringMask), 0);
    }
    let later: u32 = 0;
    for (let block = this.now & ~15; block + 15 >= this.tail; block -= 16) {
      store<u32>(this.ranks + ((u32(block) & this.ringMask) >> 2), later);
      later += popcnt(this.marksAt(block));
    }
  }

  @inline
  compacted(stamp: i64): i64 {
    if (stamp < this.tail) return stamp;
    const later = load<u32>(this.ranks + ((u32(stamp) & this.ringMask & ~15) >> 2));
    return this.now - later - popcnt(this.marksAt(stamp) >> (u32(stamp) & 15));
  }

  endCompaction(): void {
    if (this.newestGhost >= this.tail) {
      for (let bucket: u32 = 0; bucket <= this.ghostMask; bucket++) {
        const ghost = this.ghostAt(bucket);
        ghost.stamp = this.compacted(ghost.stamp);
        ghost.spilled = this.compacted(ghost.spilled);
      }
      this.newestGhost = this.compacted(this.newestGhost);
    }
    this.tail = this.now - (this.capacity - this.vacancies);
    for (let stamp = this.tail; stamp < this.now; stamp++) {
      store<u8>(this.ring + (u32(stamp) & this.ringMask), 0xff);
    }
  }
}
