import { allocateZeroed, GOLDEN } from "./arena";

const PAGE_SHIFT: u64 = 9;
/** A page's number plus one, then a bit for each of its 512 lines. */
const ENTRY_BYTES: u32 = 72;
const INITIAL_BITS: u32 = 8;

/** The set of lines ever touched, which tells compulsory misses from the rest. */
@unmanaged
export class Seen {
  table: usize;
  bits: u32;
  pages: u32;

  /** Its old table is the arena's to free. */
  reset(): void {
    this.bits = INITIAL_BITS;
    this.pages = 0;
    this.table = allocateZeroed(ENTRY_BYTES << INITIAL_BITS);
  }

  @inline
  private entryFor(key: u64): usize {
    let bucket = u32((key * GOLDEN) >> (64 - this.bits));
    let entry = this.table + bucket * ENTRY_BYTES;
    while (load<u64>(entry) != key && load<u64>(entry) != 0) {
      bucket = (bucket + 1) & ((1 << this.bits) - 1);
      entry = this.table + bucket * ENTRY_BYTES;
    }
    return entry;
  }

  private addPage(key: u64): usize {
    if (++this.pages > (u32(1) << this.bits) / 2) {
      const old = this.table;
      const end = old + (ENTRY_BYTES << this.bits);
      this.table = allocateZeroed(ENTRY_BYTES << ++this.bits);
      for (let entry = old; entry < end; entry += ENTRY_BYTES) {
        if (load<u64>(entry)) memory.copy(this.entryFor(load<u64>(entry)), entry, ENTRY_BYTES);
      }
    }
    const entry = this.entryFor(key);
    store<u64>(entry, key);
    return entry;
  }

  /** Adds lines of the word that holds `line`, and returns those that are new. */
  @inline
  private addBits(line: u64, bits: u64): u64 {
    const key = (line >> PAGE_SHIFT) + 1;
    let entry = this.entryFor(key);
    if (!load<u64>(entry)) entry = this.addPage(key);
    const word = entry + 8 + ((usize(line >> 6) & 7) << 3);
    const before = load<u64>(word);
    store<u64>(word, before | bits);
    return bits & ~before;
  }

  /** Whether the line is new. */
  @inline
  add(line: u64): bool {
    return this.addBits(line, u64(1) << (line & 63)) != 0;
  }

  /** How many of the lines from `first` to `last` are new. */
  addRange(first: u64, last: u64): u64 {
    let added: u64 = 0;
    for (let line = first; line <= last; line = (line | 63) + 1) {
      const upTo = ~u64(0) >> (63 - (min(last, line | 63) & 63));
      added += popcnt(this.addBits(line, upTo & (~u64(0) << (line & 63))));
    }
    return added;
  }
}
