import { IntegerMap } from "../parts/integer-map";

export interface MatOptions {
  /** 0 for one entry for every macroblock. */
  readonly entries: number;
  readonly blocksPerMacroblock: number;
  readonly counterBits: number;
  /** Whether a counter that stands at its first value selects the large fetch. */
  readonly isLargeAtThreshold: boolean;
  /** 0 without bypassing. */
  readonly accessCounterBits: number;
}

// An entry has its spatial counter in the low byte, and its access counter above.
const SPATIAL = 0xff;
const ONE_ACCESS = 0x100;

/** The Memory Address Table: for each macroblock, what fetch size suits it and how busy it is. */
export class Mat {
  increments = 0;
  decrements = 0;
  /** The slot of the latest access. */
  private latest = 0;
  private readonly table: IntegerMap;
  private readonly macroblocksPerBlock: number;
  private readonly most: number;
  private readonly threshold: number;
  private readonly leastLarge: number;
  private readonly mostAccesses: number;
  /** If not, every resident line has an entry, and a hit has nothing to add to it. */
  readonly needsHits: boolean;

  constructor({
    entries,
    blocksPerMacroblock,
    counterBits,
    isLargeAtThreshold,
    accessCounterBits,
  }: MatOptions) {
    this.table = new IntegerMap(entries);
    this.macroblocksPerBlock = 1 / blocksPerMacroblock;
    this.most = (1 << counterBits) - 1;
    this.leastLarge = 1 << (counterBits - 1);
    this.threshold = isLargeAtThreshold ? this.leastLarge : this.leastLarge - 1;
    this.mostAccesses = (1 << accessCounterBits) - 1;
    this.needsHits = entries > 0 || accessCounterBits > 0;
  }

  get replacements(): number {
    return this.table.replacements;
  }

  /** Counts an access, and says whether a miss would fetch large. */
  access(block: number): boolean {
    const { table } = this;
    const macroblock = Math.floor(block * this.macroblocksPerBlock);
    const found = table.find(macroblock);
    const slot = found < 0 ? table.add(macroblock, this.threshold) : found;
    const entry = table.values[slot];
    this.latest = slot;
    if (entry >> 8 < this.mostAccesses) table.values[slot] = entry + ONE_ACCESS;
    return found < 0 || (entry & SPATIAL) >= this.leastLarge;
  }

  /** The paper's `sctr`, or nothing if the macroblock has no entry. */
  spatialCounter(block: number): number | undefined {
    const slot = this.slotOf(block);
    return slot < 0 ? undefined : this.table.values[slot] & SPATIAL;
  }

  /** Raises the spatial counter of the latest access. */
  raise(): void {
    if ((this.table.values[this.latest] & SPATIAL) === this.most) return;
    this.table.values[this.latest]++;
    this.increments++;
  }

  lower(block: number): void {
    const slot = this.slotOf(block);
    if (slot < 0 || (this.table.values[slot] & SPATIAL) === 0) return;
    this.table.values[slot]--;
    this.decrements++;
  }

  /** Whether the latest access should leave its victim in place. Each challenge costs the victim a count, so that stale data yields. */
  keepsVictim(victimBlock: number): boolean {
    const { values } = this.table;
    const victim = this.slotOf(victimBlock);
    if (victim < 0 || values[victim] < ONE_ACCESS) return false;
    values[victim] -= ONE_ACCESS;
    return values[this.latest] >> 8 < values[victim] >> 8;
  }

  private slotOf(block: number): number {
    return this.table.find(Math.floor(block * this.macroblocksPerBlock));
  }
}
