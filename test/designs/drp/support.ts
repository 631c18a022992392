import { machineNamed } from "../../../server/src/analysis";
import { drp } from "../../../server/src/designs/drp";
import { Hardware } from "../../../server/src/designs/drp/hardware";
import { valuesOf } from "../../../server/src/designs/parameters";
import { compare } from "../../../server/src/lab/compare";
import { functionWorkload } from "../../../server/src/lab/function-workload";

export const hardwareOf = (settings = {}, sites = 1, data?) =>
  new Hardware(valuesOf(drp, settings), sites, data);

export const workloadOf = (text, path = "f.c") =>
  functionWorkload({ path, text }, { machine: machineNamed("generic") });

export async function resultOf(text, { path = "f.c", ...options } = {}) {
  return (await compare(await workloadOf(text, path), { designs: [drp], ...options })).designs[0];
}

/** Carries a number in each byte: at first its address, then the count of the bytes stored so far, negated. */
export class Bytes {
  loaded: number[] = [];
  private stored = 0;
  private memory = new Map();
  private slots: number[][] = [];
  private assembled: number[] = [];

  constructor(private lineBytes) {}

  private at(slot, address) {
    return slot < 0 ? (this.memory.get(address) ?? address) : this.slots[slot][address % this.lineBytes];
  }
  fill(slot, line) {
    this.slots[slot] = Array.from({ length: this.lineBytes }, (_, at) =>
      this.at(-1, line * this.lineBytes + at),
    );
  }
  writeBack(slot, line) {
    this.slots[slot].forEach((value, at) => this.memory.set(line * this.lineBytes + at, value));
  }
  load(slot, address, bytes) {
    for (let at = 0; at < bytes; at++) this.loaded.push(this.at(slot, address + at));
  }
  store(slot, address, bytes, alsoToMemory) {
    for (let at = address; at < address + bytes; at++) {
      const value = -++this.stored;
      if (slot >= 0) this.slots[slot][at % this.lineBytes] = value;
      if (alsoToMemory) this.memory.set(at, value);
    }
  }
  collect(source, destination, bytes, tags) {
    for (let at = 0; at < bytes; at++) {
      const slot = tags.find(Math.floor((source + at) / this.lineBytes));
      this.assembled[(destination + at) % this.lineBytes] = this.at(slot, source + at);
    }
  }
  install(slot) {
    [this.slots[slot], this.assembled] = [this.assembled, []];
  }
}
