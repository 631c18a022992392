import { placeInMemory } from "../parts/data-places";
import type { Chip } from "./chip";
import { MASTER, MEMORY, nodeAt, REPLICA } from "./data-arrays";
import { announceMaster, countNotices, evictFromL1, freeLlcSlot } from "./evictions";

/** What the data caches index by: the line, with its low six bits scrambled. */
const indexOf = (line: number, scramble: number): number => line - (line & 63) + ((line & 63) ^ scramble);

/** One L1 miss after another. The data comes from wherever the node's cell points. */
export class Reader {
  constructor(private readonly chip: Chip) {}

  /** Gives the L1 slot, which holds a replica. `viaMd3` if the request goes there first, as in events C and D. */
  fill(node: number, cell: number, line: number, write: boolean, viaMd3: boolean): number {
    const { chip } = this;
    const { data, metadata } = chip;
    const { pointers } = metadata;
    const entry = metadata.entryOfCell(cell);
    const home = metadata.homes[entry];
    const index = indexOf(line, metadata.scrambles[home]);
    const slot = data.l1Victim(node, index);
    evictFromL1(chip, slot);
    const location = pointers[cell];
    this.countTrip(node, location, viaMd3);
    let source = location;
    if (location === MEMORY) source = this.fromMemory(node, cell, home, index, write);
    else if (location < MEMORY) source = this.fromNode(nodeAt(location), home, metadata.offsetOfCell(cell));
    else this.fromLlc(node, cell, index, write);
    chip.store?.copy(source, slot);
    data.occupy(slot, REPLICA, cell);
    pointers[slot] = pointers[cell];
    pointers[cell] = slot;
    metadata.fetched[entry] |= 1 << metadata.offsetOfCell(cell);
    return slot;
  }

  /** The request and the data. MD3 lies beside memory and a far-side LLC, and forwards to the others. */
  private countTrip(node: number, location: number, viaMd3: boolean): void {
    const { counts, values } = this.chip;
    const dataHops = this.chip.isBeside(node, location) ? 0 : 1;
    if (!viaMd3) {
      counts.messages += 2 * dataHops;
      counts.missCycles += 2 * dataHops * values.hopLatency;
      return;
    }
    const forwardHops = location < MEMORY || (location >= 0 && values.nearSide) ? 1 : 0;
    counts.messages += forwardHops + dataHops;
    counts.missCycles += (1 + forwardHops + dataHops) * values.hopLatency + values.directoryLatency;
  }

  /** The line gets a slot in the LLC, which becomes its master. */
  private fromMemory(node: number, cell: number, home: number, index: number, write: boolean): number {
    const { chip } = this;
    const { data, metadata, counts, values } = chip;
    const offset = metadata.offsetOfCell(cell);
    const slice = chip.placement.sliceFor(node);
    const slot = freeLlcSlot(chip, slice, index);
    chip.store?.copy(placeInMemory(metadata.lineOf(home, offset)), slot);
    data.occupy(slot, MASTER, metadata.homeCell(home, offset));
    metadata.pointers[cell] = slot;
    counts.fromMemory++;
    counts.missCycles += values.memoryLatency;
    if (values.nearSide && slice !== node) {
      counts.remoteAllocations++;
      counts.messages++;
    }
    // A writer is about to redirect the others anyway.
    const others = write ? 0 : metadata.presence[home] & ~(1 << node);
    if (others !== 0) {
      metadata.pointers[metadata.homeCell(home, offset)] = slot;
      announceMaster(chip, others, home, offset, slot);
      countNotices(chip, others, slot);
    }
    return slot;
  }

  private fromNode(owner: number, home: number, offset: number): number {
    const { data, metadata, counts, values } = this.chip;
    const slot =
      metadata.pointers[metadata.entryCell(metadata.inMd2(owner, metadata.md3.keys[home]), offset)];
    data.roles[slot] = MASTER;
    counts.fromOtherNode++;
    counts.missCycles += values.nodeLatency;
    return slot;
  }

  private fromLlc(node: number, cell: number, index: number, write: boolean): void {
    const { chip } = this;
    const { data, counts, values } = chip;
    const slot = chip.metadata.pointers[cell];
    counts.missCycles += values.llcLatency;
    if (chip.isBeside(node, slot)) counts.fromLocalSlice++;
    else {
      counts.fromFarLlc++;
      if (values.replication && !write && data.isMostRecent(slot)) this.replicate(node, cell, index);
    }
    data.touch(slot);
  }

  private replicate(node: number, cell: number, index: number): void {
    const { chip } = this;
    const { pointers } = chip.metadata;
    const replica = freeLlcSlot(chip, node, index);
    chip.store?.copy(pointers[cell], replica);
    chip.data.occupy(replica, REPLICA, cell);
    pointers[replica] = pointers[cell];
    pointers[cell] = replica;
    chip.counts.replications++;
  }
}
