import { lowestBit } from "../parts/bit-masks";
import { EMPTY } from "../parts/tag-array";
import type { Chip } from "./chip";
import { locationOfNode, MEMORY } from "./data-arrays";
import { evictEntry, evictHome } from "./evictions";
import { REGION_LINES } from "./metadata";

/** Event D4. A hash stands for the paper's random bits, so that a run repeats. */
function createHome(chip: Chip, region: number): number {
  const { metadata } = chip;
  const home = metadata.md3Victim(region);
  if (metadata.md3.keys[home] !== EMPTY) evictHome(chip, home);
  metadata.md3.put(home, region);
  // For so few cells, `fill` is slower than a loop.
  const first = metadata.homeCell(home, 0);
  for (let cell = first; cell < first + REGION_LINES; cell++) metadata.pointers[cell] = MEMORY;
  metadata.scrambles[home] = chip.values.scrambling ? Math.imul(region, 0x9e3779b1) >>> 26 : 0;
  return home;
}

/** GetMD, in event D2: MD3's locations are stale while a region is private, so its owner hands them over. */
function endPrivacy({ data, metadata, counts, values }: Chip, home: number): void {
  const owner = lowestBit(metadata.presence[home]);
  const entry = metadata.inMd2(owner, metadata.md3.keys[home]);
  metadata.isPrivate[entry] = 0;
  for (let offset = 0; offset < REGION_LINES; offset++) {
    const master = metadata.pointers[metadata.masterCell(metadata.entryCell(entry, offset))];
    metadata.pointers[metadata.homeCell(home, offset)] = data.isInL1(master) ? locationOfNode(owner) : master;
  }
  counts.messages += 2;
  counts.missCycles += 2 * values.hopLatency + values.nodeLatency;
}

/** Event D: brings a region's metadata from MD3 into a node's MD2. Gives the entry. */
export function fetchRegion(chip: Chip, node: number, region: number): number {
  const { metadata, counts } = chip;
  const { md2, md3, presence } = metadata;
  const entry = md2.victim(metadata.md2SetOf(node, region));
  if (md2.keys[entry] !== EMPTY) {
    counts.md2Evictions++;
    counts.md2ForcedLines += evictEntry(chip, entry);
  }
  let home = md3.find(region);
  if (home < 0) {
    counts.eventD4++;
    home = createHome(chip, region);
  } else if (presence[home] === 0) counts.eventD1++;
  else if ((presence[home] & (presence[home] - 1)) === 0) {
    counts.eventD2++;
    endPrivacy(chip, home);
  } else counts.eventD3++;
  md3.touch(home);
  metadata.addEntry(node, entry, home);
  // ReadMM, the metadata, and Done.
  counts.messages += 3;
  return entry;
}
