import { lowestBit } from "../parts/bit-masks";
import { placeInMemory } from "../parts/data-places";
import type { Chip } from "./chip";
import { FREE, MASTER, MEMORY, REPLICA, RESERVED } from "./data-arrays";
import { REGION_LINES } from "./metadata";

/** Points the cells of some nodes, or the replicas that those lead to, at a line's new master. Gives how many. */
export function announceMaster(
  chip: Chip,
  nodes: number,
  home: number,
  offset: number,
  master: number,
): number {
  const { metadata } = chip;
  let told = 0;
  for (; nodes !== 0; nodes &= nodes - 1, told++) {
    const entry = metadata.inMd2(lowestBit(nodes), metadata.md3.keys[home]);
    metadata.pointers[metadata.masterCell(metadata.entryCell(entry, offset))] = master;
  }
  return told;
}

/** Silent: whatever led to the replica now leads where it did. */
export function dropReplica({ data, metadata: { pointers } }: Chip, slot: number): void {
  let cell = data.trackers[slot];
  while (pointers[cell] !== slot) cell = pointers[cell];
  pointers[cell] = pointers[slot];
  data.free(slot);
}

/** Events E and F, for a master. */
export function evictFromL1(chip: Chip, slot: number): void {
  const { data, metadata, counts } = chip;
  if (data.roles[slot] === FREE) return;
  if (data.roles[slot] === REPLICA) return dropReplica(chip, slot);
  const cell = data.trackers[slot];
  const entry = metadata.entryOfCell(cell);
  const offset = metadata.offsetOfCell(cell);
  const home = metadata.homes[entry];
  const node = metadata.nodeOf(entry);
  const target = metadata.pointers[slot];
  chip.store?.copy(slot, target === MEMORY ? placeInMemory(metadata.lineOf(home, offset)) : target);
  if (target === MEMORY) counts.memoryWriteBacks++;
  else {
    data.roles[target] = MASTER;
    data.isDirty[target] = 1;
  }
  if (!chip.isBeside(node, target)) counts.messages++;
  metadata.pointers[cell] = target;
  data.free(slot);
  if (metadata.isPrivate[entry]) {
    counts.eventE++;
    return;
  }
  metadata.pointers[metadata.homeCell(home, offset)] = target;
  const told = announceMaster(chip, metadata.presence[home] & ~(1 << node), home, offset, target);
  counts.eventF++;
  counts.newMasters += told;
  // EvictReq and Done; NewMaster and Ack.
  counts.messages += 2 + 2 * told;
}

/** Copies in the L1s stay: memory becomes their master. */
function evictFromLlc(chip: Chip, slot: number): void {
  const { data, metadata, counts } = chip;
  if (data.roles[slot] === REPLICA) return dropReplica(chip, slot);
  if (data.roles[slot] === RESERVED) {
    const master = metadata.pointers[slot];
    metadata.pointers[master] = MEMORY;
    countNotices(chip, 1 << metadata.nodeOf(metadata.entryOfCell(data.trackers[master])), slot);
    return data.free(slot);
  }
  const cell = data.trackers[slot];
  const home = metadata.homeOfCell(cell);
  const offset = metadata.offsetOfCell(cell);
  if (data.isDirty[slot]) {
    chip.store?.copy(slot, placeInMemory(metadata.lineOf(home, offset)));
    counts.memoryWriteBacks++;
    if (chip.values.nearSide) counts.messages++;
  }
  metadata.pointers[cell] = MEMORY;
  announceMaster(chip, metadata.presence[home], home, offset, MEMORY);
  countNotices(chip, metadata.presence[home], slot);
  data.free(slot);
}

/** A notice of a change in an LLC slot, and its Ack, for each node that is not beside it. */
export function countNotices(chip: Chip, nodes: number, slot: number): void {
  for (; nodes !== 0; nodes &= nodes - 1) {
    if (chip.isBeside(lowestBit(nodes), slot)) continue;
    chip.counts.llcNotices++;
    chip.counts.messages += 2;
  }
}

export function freeLlcSlot(chip: Chip, slice: number, index: number): number {
  const slot = chip.data.llcVictim(slice, index);
  if (chip.data.roles[slot] !== FREE) {
    chip.placement.countReplacement(slice);
    evictFromLlc(chip, slot);
  }
  return slot;
}

/** Takes a region out of a node, with the lines that nothing else could find. Gives how many those were. */
export function evictEntry(chip: Chip, entry: number): number {
  const { data, metadata, counts } = chip;
  const { pointers, presence } = metadata;
  const home = metadata.homes[entry];
  let forced = 0;
  for (let lines = metadata.fetched[entry]; lines !== 0; lines &= lines - 1) {
    const offset = lowestBit(lines);
    const cell = metadata.entryCell(entry, offset);
    if (data.isInL1(pointers[cell])) {
      evictFromL1(chip, pointers[cell]);
      forced++;
    }
    if (data.isReplica(pointers[cell])) {
      dropReplica(chip, pointers[cell]);
      forced++;
    }
    if (metadata.isPrivate[entry]) pointers[metadata.homeCell(home, offset)] = pointers[cell];
  }
  metadata.removeEntry(entry);
  counts.messages++;
  const others = (presence[home] &= ~(1 << metadata.nodeOf(entry)));
  if (others !== 0 && (others & (others - 1)) === 0) {
    metadata.isPrivate[metadata.inMd2(lowestBit(others), metadata.md3.keys[home])] = 1;
    counts.messages++;
  }
  return forced;
}

/** Takes a region off the chip. */
export function evictHome(chip: Chip, home: number): void {
  const { metadata, counts } = chip;
  counts.md3Evictions++;
  while (metadata.presence[home] !== 0) {
    const entry = metadata.inMd2(lowestBit(metadata.presence[home]), metadata.md3.keys[home]);
    counts.md3ForcedLines += evictEntry(chip, entry);
    counts.messages++;
  }
  for (let offset = 0; offset < REGION_LINES; offset++) {
    const location = metadata.pointers[metadata.homeCell(home, offset)];
    if (location === MEMORY) continue;
    evictFromLlc(chip, location);
    counts.md3ForcedLines++;
  }
}
