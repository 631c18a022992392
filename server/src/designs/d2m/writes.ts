import { lowestBit } from "../parts/bit-masks";
import type { Chip } from "./chip";
import { locationOfNode, MEMORY, nodeAt, REPLICA, RESERVED, WRITABLE } from "./data-arrays";
import { dropReplica, evictEntry } from "./evictions";
import { REGION_LINES } from "./metadata";

function hasLines({ data, metadata }: Chip, entry: number): boolean {
  for (let offset = 0; offset < REGION_LINES; offset++) {
    const location = metadata.pointers[metadata.entryCell(entry, offset)];
    if (data.isInL1(location) || data.isReplica(location)) return true;
  }
  return false;
}

/** What a node does on Inv or DirectReadEx. */
function invalidate(chip: Chip, entry: number, offset: number, writer: number): void {
  const { data, metadata, counts } = chip;
  const { pointers } = metadata;
  const cell = metadata.entryCell(entry, offset);
  counts.invalidations++;
  if (!data.isInL1(pointers[cell]) && !data.isReplica(pointers[cell])) counts.falseInvalidations++;
  while (data.isReplica(pointers[cell])) dropReplica(chip, pointers[cell]);
  if (data.isInL1(pointers[cell])) data.free(pointers[cell]);
  pointers[cell] = locationOfNode(writer);
  if (chip.values.pruning && metadata.md1Slots[entry] < 0 && !hasLines(chip, entry)) {
    counts.prunedEntries++;
    evictEntry(chip, entry);
  }
}

/** The old master's LLC slot, or the one that was reserved for it, becomes this slot's place to go. */
function inheritTarget(chip: Chip, slot: number, region: number, offset: number): void {
  const { data, metadata } = chip;
  const { pointers } = metadata;
  if (data.isReplica(pointers[slot])) dropReplica(chip, pointers[slot]);
  if (pointers[slot] < MEMORY) {
    const oldMaster = pointers[metadata.entryCell(metadata.inMd2(nodeAt(pointers[slot]), region), offset)];
    pointers[slot] = pointers[oldMaster];
  }
  const target = pointers[slot];
  if (target === MEMORY) return;
  data.roles[target] = RESERVED;
  pointers[target] = slot;
}

/** Makes an L1 slot its line's master and only copy. In a private region nobody is told. */
export function makeWritable(chip: Chip, node: number, slot: number, site: number): void {
  const { data, metadata, counts } = chip;
  const entry = metadata.entryOfCell(data.trackers[slot]);
  const offset = metadata.offsetOfCell(data.trackers[slot]);
  const region = metadata.md2.keys[entry];
  if (data.roles[slot] === REPLICA) inheritTarget(chip, slot, region, offset);
  data.roles[slot] = WRITABLE;
  if (metadata.isPrivate[entry]) return;
  const home = metadata.homes[entry];
  metadata.md3.touch(home);
  metadata.pointers[metadata.homeCell(home, offset)] = locationOfNode(node);
  // ReadEx and Done; then Inv and Ack for each other node.
  counts.messages += 2;
  for (let others = metadata.presence[home] & ~(1 << node); others !== 0; others &= others - 1) {
    invalidate(chip, metadata.inMd2(lowestBit(others), region), offset, node);
    counts.messages += 2;
    chip.bySite.invalidations[site]++;
  }
}
