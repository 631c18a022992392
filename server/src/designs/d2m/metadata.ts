import { InputError } from "../../runtime/errors";
import { EMPTY, TagArray } from "../parts/tag-array";
import { type DataArrays, setOf } from "./data-arrays";
import type { Values } from "./parameters";

const REGION_BITS = 4;
export const REGION_LINES = 16;

function setsOf(name: string, entries: number, ways: number): number {
  if (entries % ways === 0) return (entries / ways) | 0;
  throw new InputError(`${name} (${entries}) must be a multiple of mdWays (${ways})`);
}

/**
 * MD1 and MD2 of every node, and MD3. An "entry" is a slot of an MD2, and a "home" one of MD3. Only one of a node's two
 * entries for a region is ever active, so their locations are stored once, and MD1 leads to them.
 */
export class Metadata {
  readonly md1: TagArray;
  readonly md2: TagArray;
  readonly md3: TagArray;
  /**
   * Cells that each hold a location: first the replacement pointer of every data slot, then the lines of every entry,
   * then those of every home. A reserved slot's cell leads back to the master that it waits for.
   */
  readonly pointers: Int32Array;
  /** By entry. */
  readonly homes: Int32Array;
  readonly isPrivate: Uint8Array;
  readonly md1Slots: Int32Array;
  private readonly nodes: Uint8Array;
  /** A bit for each line that the node has fetched. No other can be in the node, or be stale in MD3. */
  readonly fetched: Uint16Array;
  /** By home: a bit for each node whose MD2 has the region. */
  readonly presence: Int32Array;
  readonly scrambles: Uint8Array;
  private readonly entriesOfMd1: Int32Array;
  /** By set: the slot of its latest hit, which spares most searches. */
  private readonly latestOfMd1: Int32Array;
  private readonly md1Sets: number;
  private readonly md2Sets: number;
  private readonly firstEntryCell: number;
  private readonly firstHomeCell: number;

  constructor(
    { md1Entries, md2Entries, md3Entries, mdWays }: Values,
    cores: number,
    private readonly data: DataArrays,
  ) {
    this.md1Sets = setsOf("md1Entries", md1Entries, mdWays);
    this.md2Sets = setsOf("md2Entries", md2Entries, mdWays);
    this.md1 = new TagArray(cores * this.md1Sets, mdWays);
    this.md2 = new TagArray(cores * this.md2Sets, mdWays);
    this.md3 = new TagArray(setsOf("md3Entries", md3Entries, mdWays), mdWays);
    this.firstEntryCell = data.slots;
    this.firstHomeCell = this.firstEntryCell + this.md2.slots * REGION_LINES;
    this.pointers = new Int32Array(this.firstHomeCell + this.md3.slots * REGION_LINES);
    this.homes = new Int32Array(this.md2.slots);
    this.isPrivate = new Uint8Array(this.md2.slots);
    this.md1Slots = new Int32Array(this.md2.slots).fill(-1);
    this.nodes = new Uint8Array(this.md2.slots);
    this.fetched = new Uint16Array(this.md2.slots);
    this.presence = new Int32Array(this.md3.slots);
    this.scrambles = new Uint8Array(this.md3.slots);
    this.entriesOfMd1 = new Int32Array(this.md1.slots);
    this.latestOfMd1 = Int32Array.from({ length: this.md1.sets }, (_, set) => set * mdWays);
  }

  entryCell(entry: number, offset: number): number {
    return this.firstEntryCell + entry * REGION_LINES + offset;
  }

  homeCell(home: number, offset: number): number {
    return this.firstHomeCell + home * REGION_LINES + offset;
  }

  entryOfCell(cell: number): number {
    return (cell - this.firstEntryCell) >> REGION_BITS;
  }

  homeOfCell(cell: number): number {
    return (cell - this.firstHomeCell) >> REGION_BITS;
  }

  offsetOfCell(cell: number): number {
    return (cell - this.firstEntryCell) & (REGION_LINES - 1);
  }

  nodeOf(entry: number): number {
    return this.nodes[entry];
  }

  lineOf(home: number, offset: number): number {
    return this.md3.keys[home] * REGION_LINES + offset;
  }

  /** Follows a node's cell through its replicas, to the cell that names the master. */
  masterCell(cell: number): number {
    while (this.data.isReplica(this.pointers[cell])) cell = this.pointers[cell];
    return cell;
  }

  /** The entry, if the node's MD1 has the region, or -1. A hit refreshes both stores. */
  inMd1(node: number, region: number): number {
    const set = node * this.md1Sets + setOf(region, this.md1Sets);
    let slot = this.latestOfMd1[set];
    if (this.md1.keys[slot] !== region) {
      slot = this.md1.find(region, set);
      if (slot < 0) return -1;
      this.latestOfMd1[set] = slot;
    }
    const entry = this.entriesOfMd1[slot];
    this.md1.touch(slot);
    this.md2.touch(entry);
    return entry;
  }

  inMd2(node: number, region: number): number {
    return this.md2.find(region, this.md2SetOf(node, region));
  }

  md2SetOf(node: number, region: number): number {
    return node * this.md2Sets + setOf(region, this.md2Sets);
  }

  /** Moves an entry into MD1. The one that it displaces stays in MD2, with its lines. */
  activate(node: number, region: number, entry: number): void {
    const slot = this.md1.victim(node * this.md1Sets + setOf(region, this.md1Sets));
    if (this.md1.keys[slot] !== EMPTY) this.md1Slots[this.entriesOfMd1[slot]] = -1;
    this.md1.put(slot, region);
    this.md2.touch(entry);
    this.entriesOfMd1[slot] = entry;
    this.md1Slots[entry] = slot;
  }

  /** Gives a node a copy of a home's locations. */
  addEntry(node: number, entry: number, home: number): void {
    const { pointers, presence } = this;
    const from = this.homeCell(home, 0);
    const to = this.entryCell(entry, 0);
    for (let offset = 0; offset < REGION_LINES; offset++) pointers[to + offset] = pointers[from + offset];
    this.md2.put(entry, this.md3.keys[home]);
    this.homes[entry] = home;
    this.nodes[entry] = node;
    this.fetched[entry] = 0;
    this.isPrivate[entry] = presence[home] === 0 ? 1 : 0;
    presence[home] |= 1 << node;
  }

  removeEntry(entry: number): void {
    if (this.md1Slots[entry] >= 0) this.md1.remove(this.md1Slots[entry]);
    this.md1Slots[entry] = -1;
    this.md2.remove(entry);
  }

  /** The least recent of the homes that no node tracks, or else of all. */
  md3Victim(region: number): number {
    const { md3, presence } = this;
    const set = md3.setOf(region);
    let oldest = -1;
    for (let home = set * md3.ways; home < (set + 1) * md3.ways; home++) {
      if (presence[home] === 0 && (oldest < 0 || md3.ages[home] < md3.ages[oldest])) oldest = home;
    }
    return oldest >= 0 ? oldest : md3.victim(set);
  }
}
