import type { Measurements } from "../design";
import type { MachineValues } from "./machine";

/** Counts what passes between a cache and memory. Every transfer carries an address. */
export class Bus {
  fills = 0;
  writeBacks = 0;
  bypasses = 0;
  private fillBytes = 0;
  private writeBackBytes = 0;

  constructor(readonly machine: MachineValues) {}

  fill(bytes: number, times = 1): void {
    this.fills += times;
    this.fillBytes += bytes * times;
  }

  writeBack(bytes: number, times = 1): void {
    this.writeBacks += times;
    this.writeBackBytes += bytes * times;
  }

  /** One word, either way. */
  bypass(): void {
    this.bypasses++;
  }

  private get bypassBytes(): number {
    return this.bypasses * this.machine.word;
  }

  private get addressBytes(): number {
    return (this.fills + this.writeBacks + this.bypasses) * this.machine.addressBytes;
  }

  get traffic(): number {
    return this.fillBytes + this.writeBackBytes + this.bypassBytes + this.addressBytes;
  }

  measurements(accesses: number, misses: number, dirtyBytesLeft: number): Measurements {
    const { fills, writeBacks, bypasses, fillBytes, writeBackBytes, bypassBytes, addressBytes, traffic } =
      this;
    const { word, hitCycles, missCycles } = this.machine;
    const stallCycles = (fills + bypasses) * missCycles + (fillBytes + bypassBytes) / word;
    const delayCycles = accesses * hitCycles + stallCycles;
    return {
      misses,
      bytes: traffic,
      stallCycles,
      levels: { L1: { misses } },
      counters: {
        fills,
        writeBacks,
        bypasses,
        fillBytes,
        writeBackBytes,
        bypassBytes,
        addressBytes,
        dirtyBytesLeft,
        delayCycles,
        trafficTimesDelay: traffic * delayCycles,
      },
    };
  }
}
