import { InputError } from "../../runtime/errors";
import type { Load, Measurements, Model } from "../design";
import type { DataStore } from "../parts/data-places";
import { wholePart } from "../parts/lines";
import { Chip } from "./chip";
import { MEMORY, WRITABLE } from "./data-arrays";
import { REGION_LINES } from "./metadata";
import type { Values } from "./parameters";
import { PlainL1 } from "./plain-l1";
import { Reader } from "./reads";
import { fetchRegion } from "./regions";
import { measurementsOf } from "./report";
import { makeWritable } from "./writes";

export class DirectToMaster implements Model {
  readonly chip: Chip;
  private readonly reader: Reader;
  private readonly linesPerByte: number;
  /** It knows no coherence, so serves one core. */
  private readonly plainL1?: PlainL1;

  constructor(values: Values, load: Load, store?: DataStore) {
    if (values.replication && !values.nearSide) throw new InputError("replication needs nearSide to be on");
    this.chip = new Chip(values, load, store);
    this.reader = new Reader(this.chip);
    this.linesPerByte = 1 / values.L1.lineBytes;
    this.plainL1 = values.scrambling && load.cores === 1 ? new PlainL1(values.L1) : undefined;
  }

  access(address: number, bytes: number, write: boolean, site: number, core: number): void {
    const last = wholePart((address + (bytes - 1)) * this.linesPerByte);
    for (let line = wholePart(address * this.linesPerByte); line <= last; line++) {
      this.accessLine(line, write, site, core);
      this.plainL1?.access(line);
    }
  }

  /** Gives the place where the node then reads or writes the line. */
  accessLine(line: number, write: boolean, site: number, node: number): number {
    const { data, metadata, counts, placement } = this.chip;
    const region = wholePart(line / REGION_LINES);
    counts.accesses++;
    placement.countAccess();
    let entry = metadata.inMd1(node, region);
    let isRegionNew = false;
    if (entry >= 0) counts.md1Hits++;
    else {
      entry = metadata.inMd2(node, region);
      isRegionNew = entry < 0;
      entry = this.missMd1(node, region, entry, site);
    }
    const cell = metadata.entryCell(entry, line & (REGION_LINES - 1));
    const slot = metadata.pointers[cell];
    if (!data.isInL1(slot)) return this.missL1(node, cell, line, write, site, isRegionNew);
    data.touch(slot);
    if (write && data.roles[slot] !== WRITABLE) this.upgrade(node, entry, slot, site);
    return slot;
  }

  finish(): Measurements {
    return measurementsOf(this.chip, this.plainL1?.misses);
  }

  private missMd1(node: number, region: number, entry: number, site: number): number {
    const { chip } = this;
    chip.bySite.md1Misses[site]++;
    chip.counts.missCycles += chip.values.md2Latency;
    if (entry >= 0) chip.counts.md2Hits++;
    else {
      chip.counts.md3Lookups++;
      entry = fetchRegion(chip, node, region);
    }
    chip.metadata.activate(node, region, entry);
    return entry;
  }

  private missL1(
    node: number,
    cell: number,
    line: number,
    write: boolean,
    site: number,
    isRegionNew: boolean,
  ): number {
    const { chip } = this;
    const { counts, metadata } = chip;
    const isPrivate = metadata.isPrivate[metadata.entryOfCell(cell)] === 1;
    counts.l1Misses++;
    chip.bySite.misses[site]++;
    if (isPrivate) counts.privateMisses++;
    if (!isRegionNew) {
      if (!write) counts.eventA++;
      else if (isPrivate) counts.eventB++;
      else counts.eventC++;
    }
    // A node that is the master gets DirectReadEx and sends the data, in place of Inv and Ack.
    if (write && metadata.pointers[cell] < MEMORY) counts.messages -= 2;
    const slot = this.reader.fill(node, cell, line, write, isRegionNew || (write && !isPrivate));
    if (write) makeWritable(chip, node, slot, site);
    return slot;
  }

  private upgrade(node: number, entry: number, slot: number, site: number): void {
    const { counts, metadata, values } = this.chip;
    if (metadata.isPrivate[entry]) counts.silentUpgrades++;
    else {
      counts.sharedUpgrades++;
      counts.upgradeCycles += 3 * values.hopLatency + values.directoryLatency;
    }
    makeWritable(this.chip, node, slot, site);
  }
}
