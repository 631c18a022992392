import { allocate } from "./arena";

/** An event is a line number, then the address of its site's counts; 32 bits each. */
export const EVENT_BYTES: u32 = 8;

/** For each of four lanes, the byte order that brings it to the front. */
// prettier-ignore
const PROMOTIONS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
  4, 5, 6, 7, 0, 1, 2, 3, 8, 9, 10, 11, 12, 13, 14, 15,
  8, 9, 10, 11, 0, 1, 2, 3, 4, 5, 6, 7, 12, 13, 14, 15,
  12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
], 16);

/** An LRU level of up to 32 ways that keeps nothing but its lines: by set, from the most recent on. */
@unmanaged
export class Filter {
  sets: u32;
  ways: u32;
  /** Room in a set: 8, 16 or 32 lines. Those past `ways` have been evicted. */
  lanes: u32;
  /** How many bits longer its lines' offsets are than the first level's. */
  shift: u32;
  memory: u32;

  configure(sets: u32, ways: u32, shift: u32): void {
    this.sets = sets;
    this.ways = ways;
    this.lanes = ways <= 8 ? 8 : ways <= 16 ? 16 : 32;
    this.shift = shift;
    this.memory = u32(allocate(4 * sets * this.lanes));
  }

  empty(): void {
    memory.fill(this.memory, 0xff, 4 * this.sets * this.lanes);
  }

  /** Keeps, in place, the events that miss, and returns their end. Each is counted at `countOffset`. */
  pass(start: u32, end: u32, countOffset: u32): u32 {
    // Constant arguments give each common shape a loop of its own.
    const masks = popcnt(this.sets) == 1;
    if (masks && this.lanes == 8) return this.passWith(start, end, countOffset, true, 8);
    if (masks && this.lanes == 16) return this.passWith(start, end, countOffset, true, 16);
    return this.passWith(start, end, countOffset, masks, this.lanes);
  }

  /** A bit for each of eight lanes that holds the line. */
  @inline
  static matches(lanes: u32, lines: v128): u32 {
    const low = i32x4.eq(v128.load(lanes), lines);
    return i16x8.bitmask(i16x8.narrow_i32x4_s(low, i32x4.eq(v128.load(lanes, 16), lines)));
  }

  /** Moves eight lanes one place back behind the last of `before`, and returns what the last four were. */
  @inline
  static age(lanes: u32, before: v128): v128 {
    const low = v128.load(lanes);
    const high = v128.load(lanes, 16);
    v128.store(lanes, i32x4.shuffle(before, low, 3, 4, 5, 6));
    v128.store(lanes, i32x4.shuffle(low, high, 3, 4, 5, 6), 16);
    return high;
  }

  /** As `age`, but lanes after the given one stay. No branch depends on it, for it is hard to predict. */
  @inline
  static ageUpTo(lanes: u32, before: v128, last: i32): v128 {
    const low = v128.load(lanes);
    const high = v128.load(lanes, 16);
    const limit = i32x4.splat(last);
    const lowStays = i32x4.gt_s(i32x4(0, 1, 2, 3), limit);
    const highStays = i32x4.gt_s(i32x4(4, 5, 6, 7), limit);
    v128.store(lanes, v128.bitselect(low, i32x4.shuffle(before, low, 3, 4, 5, 6), lowStays));
    v128.store(lanes, v128.bitselect(high, i32x4.shuffle(low, high, 3, 4, 5, 6), highStays), 16);
    return high;
  }

  @inline
  private passWith(start: u32, end: u32, countOffset: u32, masks: bool, lanes: u32): u32 {
    const base = this.memory;
    const shift = this.shift;
    const sets = masks ? this.sets - 1 : this.sets;
    const ways = ~u32(0) >> (32 - this.ways);
    let kept = start;
    for (let event = start; event < end; event += EVENT_BYTES) {
      const line = load<u32>(event) >> shift;
      const set = base + (masks ? line & sets : line % sets) * 4 * lanes;
      const lines = i32x4.splat(line);
      const front = v128.load(set);
      const recent = i32x4.bitmask(i32x4.eq(front, lines)) & ways;
      if (recent) {
        v128.store(set, i8x16.swizzle(front, v128.load(PROMOTIONS + 16 * ctz(recent))));
        continue;
      }
      let matches = (i32x4.bitmask(i32x4.eq(v128.load(set, 16), lines)) << 4) & ways;
      if (lanes > 8) matches |= (Filter.matches(set + 32, lines) << 8) & ways;
      if (lanes > 16)
        matches |= ((Filter.matches(set + 64, lines) << 16) | (Filter.matches(set + 96, lines) << 24)) & ways;
      if (matches) {
        const way = u32(ctz(matches));
        let before = Filter.ageUpTo(set, lines, way);
        if (lanes > 8) before = Filter.ageUpTo(set + 32, before, way - 8);
        if (lanes > 16) Filter.ageUpTo(set + 96, Filter.ageUpTo(set + 64, before, way - 16), way - 24);
        continue;
      }
      let carried = Filter.age(set, lines);
      if (lanes > 8) carried = Filter.age(set + 32, carried);
      if (lanes > 16) Filter.age(set + 96, Filter.age(set + 64, carried));
      const count = load<u32>(event, 4) + countOffset;
      store<u32>(count, load<u32>(count) + 1);
      store<u64>(kept, load<u64>(event));
      kept += EVENT_BYTES;
    }
    return kept;
  }
}
