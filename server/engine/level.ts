import { allocateZeroed, GOLDEN } from "./arena";
import { Seen } from "./seen";
import { Shadow } from "./shadow";

export const DIRTY: u32 = 1;
const LANES: u32 = 16;
const SLOT_SHIFT: u32 = 5;
/** Takes the age updates of levels that have no age vector. */
const NO_AGES = memory.data(16, 16);

@unmanaged
export class Slot {
  line: u64;
  stamp: i64;
  /** A bit for each byte used, or for each 64th of a longer line. First level only. */
  used: u64;
  /** The counts of the site that fetched the line, or 0, with `DIRTY` in the lowest bit. */
  owner: u32;
  /** Its byte in the set's vector of ages. */
  age: usize;
}

/**
 * One set-associative LRU cache. A set's header holds a one-byte print of each resident line, so one
 * SIMD comparison searches 16 ways. Up to 16 ways, a vector of ages follows; wider sets go by stamps.
 */
@unmanaged
export class Level extends Shadow {
  lineShift: u64;
  sets: u64;
  setsArePowerOfTwo: bool;
  wide: bool;
  /** Only some sets are simulated from this level on, and it is the first such level. */
  gated: bool;
  /** It asks `seen` itself. Otherwise the next level has the same lines, and answers for both. */
  tracksSeen: bool;
  ways: u32;
  headers: usize;
  headerBytes: u32;
  slots: usize;
  /** Where its counts lie after a site's own. */
  countsOffset: u32;
  next: Level | null;
  seen: Seen;
  /** How many lines `recall` has put in sets, and how many it has met that were not resident. */
  recalled: u32;
  met: u32;

  configure(sets: u32, ways: u32, lineShift: u32): void {
    this.init(sets * ways);
    this.lineShift = lineShift;
    this.sets = sets;
    this.setsArePowerOfTwo = popcnt(sets) == 1;
    this.ways = ways;
    this.wide = ways > LANES;
    this.headerBytes = this.wide ? (ways + LANES - 1) & ~(LANES - 1) : 2 * LANES;
    this.headers = allocateZeroed(sets * this.headerBytes);
    this.slots = allocateZeroed((sets * ways) << SLOT_SHIFT);
    this.seen = changetype<Seen>(allocateZeroed(offsetof<Seen>()));
  }

  /** Slots keep their bytes: a stamp from before `born` marks one as empty. */
  empty(): void {
    this.reset();
    this.recalled = this.met = 0;
    memory.fill(this.headers, 0, u32(this.sets) * this.headerBytes);
    if (this.wide) return;
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const ages = v128.bitselect(lanes, i8x16.splat(127), i8x16.lt_s(lanes, i8x16.splat(i8(this.ways))));
    for (let set: u32 = 0; set < u32(this.sets); set++) v128.store(this.headerOf(set), ages, LANES);
  }

  @inline
  setOf(line: u64): u32 {
    return this.setsArePowerOfTwo ? u32(line & (this.sets - 1)) : u32(line % this.sets);
  }

  @inline
  private headerOf(set: u32): usize {
    return this.headers + set * this.headerBytes;
  }

  @inline
  slotAt(set: u32, way: u32): Slot {
    return changetype<Slot>(this.slots + ((set * this.ways + way) << SLOT_SHIFT));
  }

  /** Never 0, which marks an empty way. */
  @inline
  static printOf(line: u64): v128 {
    return i8x16.max_u(i8x16.splat(i8((line * GOLDEN) >> 56)), i8x16.splat(1));
  }

  @inline
  private findAmong(set: u32, firstWay: u32, line: u64, print: v128): Slot | null {
    let matches = i8x16.bitmask(i8x16.eq(v128.load(this.headerOf(set) + firstWay), print));
    while (matches) {
      const slot = this.slotAt(set, firstWay + ctz(matches));
      if (slot.line == line) return slot;
      matches &= matches - 1;
    }
    return null;
  }

  private findBeyondFirstLanes(set: u32, line: u64): Slot | null {
    for (let firstWay = LANES; firstWay < this.ways; firstWay += LANES) {
      const slot = this.findAmong(set, firstWay, line, Level.printOf(line));
      if (slot) return slot;
    }
    return null;
  }

  @inline
  find(set: u32, line: u64, print: v128): Slot | null {
    const slot = this.findAmong(set, 0, line, print);
    return slot || !this.wide ? slot : this.findBeyondFirstLanes(set, line);
  }

  /** Makes a resident line the most recent. */
  @inline
  refresh(slot: Slot): void {
    const vector = slot.age & ~15;
    const ages = v128.load(vector);
    const age = v128.load8_splat(slot.age);
    v128.store(vector, v128.andnot(i8x16.sub(ages, i8x16.lt_s(ages, age)), i8x16.eq(ages, age)));
    slot.stamp = this.touch(slot.stamp);
    if (this.ringIsFull) this.compact();
  }

  /** Gives the least recent way to a new line as the most recent. The slot still describes the victim. */
  @inline
  claim(set: u32, print: v128): Slot {
    const header = this.headerOf(set);
    if (this.wide) return this.claimWide(set, u8(i8x16.extract_lane_u(print, 0)));
    const ages = v128.load(header, LANES);
    const oldest = i8x16.splat(i8(this.ways - 1));
    const victim = i8x16.eq(ages, oldest);
    v128.store(header, v128.andnot(i8x16.sub(ages, i8x16.lt_s(ages, oldest)), victim), LANES);
    v128.store(header, v128.bitselect(print, v128.load(header), victim));
    const way = u32(ctz(i8x16.bitmask(victim)));
    const slot = this.slotAt(set, way);
    slot.age = header + LANES + way;
    return slot;
  }

  private claimWide(set: u32, print: u8): Slot {
    let oldest: u32 = 0;
    for (let way: u32 = 1; way < this.ways; way++) {
      if (this.slotAt(set, way).stamp < this.slotAt(set, oldest).stamp) oldest = way;
    }
    store<u8>(this.headerOf(set) + oldest, print);
    this.slotAt(set, oldest).age = NO_AGES;
    return this.slotAt(set, oldest);
  }

  /** Puts a line in the claimed slot, and tells whether a fully associative cache would have held it. */
  @inline
  install(slot: Slot, line: u64, owner: u32): bool {
    const ghostStamp = this.findGhost(line, true);
    const stamp = this.touch(ghostStamp);
    this.addGhost(slot.line, slot.stamp);
    slot.line = line;
    slot.stamp = stamp;
    slot.owner = owner;
    if (this.ringIsFull) this.compact();
    return ghostStamp != 0;
  }

  compact(): void {
    this.beginCompaction();
    for (let index: u32 = 0; index < this.capacity; index++) {
      const slot = this.slotAt(0, index);
      slot.stamp = this.compacted(slot.stamp);
    }
    this.endCompaction();
  }

  /** Adds a line as older than all recalled so far. Only an emptied level can be filled this way. */
  @inline
  recall(line: u64, dirty: u32): void {
    const set = this.setOf(line);
    const print = Level.printOf(line);
    const resident = this.find(set, line, print);
    if (resident) {
      resident.owner |= dirty;
      return;
    }
    const header = this.headerOf(set);
    const isFull = load<u8>(header + this.ways - 1) != 0;
    if (isFull && this.vacancies && this.findGhost(line, false)) return;
    const stamp = this.now - ++this.met;
    this.append(stamp);
    if (isFull) {
      this.addGhost(line, stamp);
      return;
    }
    // Empty ways start with ascending ages, so filling them in order keeps the ages right.
    let way: u32 = 0;
    let empties = i8x16.bitmask(i8x16.eq(v128.load(header), i8x16.splat(0)));
    while (!empties) {
      way += LANES;
      empties = i8x16.bitmask(i8x16.eq(v128.load(header + way), i8x16.splat(0)));
    }
    way += ctz(empties);
    v128.store8_lane(header + way, print, 0);
    const slot = this.slotAt(set, way);
    slot.line = line;
    slot.stamp = stamp;
    slot.owner = dirty;
    slot.age = this.wide ? NO_AGES : header + LANES + way;
    this.recalled++;
  }
}
