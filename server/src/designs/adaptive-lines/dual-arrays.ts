import { InputError } from "../../runtime/errors";
import type { Bus } from "./bus";
import { LineTaggedArray } from "./line-tagged-array";
import { type DataPath, type Fetch, type Organisation, SPATIAL } from "./organisation";
import { WordTaggedArray } from "./word-tagged-array";

/** Half the capacity in lines and half in words. A word may be in both halves, and then its copies are kept equal. */
export class DualArrays implements Organisation {
  readonly temporalArray;
  private readonly spatial: LineTaggedArray;
  private readonly temporal: WordTaggedArray;
  private readonly words: number;

  constructor(
    lines: number,
    bus: Bus,
    private readonly data?: DataPath,
  ) {
    if (lines < 2) throw new InputError("L1 must have two lines or more, to be split in two");
    const spatialLines = Math.floor(lines / 2);
    this.words = bus.machine.L1.lineBytes / bus.machine.word;
    this.spatial = new LineTaggedArray(spatialLines, bus, data);
    this.temporal = new WordTaggedArray(lines - spatialLines, bus, data, spatialLines * this.words);
    this.temporalArray = this.temporal.temporalArray;
  }

  serve(line: number, first: number, last: number, write: boolean, fetch: Fetch): boolean {
    const { spatial, temporal } = this;
    const slot = spatial.slotOf(line);
    const missed = spatial.tags[slot] !== line;
    if (missed) {
      if (fetch !== SPATIAL || this.isTemporal(line, first, last)) {
        return temporal.serve(line, first, last, write, fetch);
      }
      spatial.fillLine(slot, line);
      if (this.data) this.copyTemporalWords(this.data, slot, line);
    }
    spatial.use(slot, first, last, write);
    if (write) {
      const base = temporal.baseOf(line);
      for (let word = first; word <= last; word++) {
        if (temporal.tags[base + word] === line) temporal.use(base, word, true);
      }
    }
    return missed;
  }

  dirtyBytes(): number {
    return this.spatial.dirtyBytes() + this.temporal.dirtyBytes();
  }

  private isTemporal(line: number, first: number, last: number): boolean {
    const base = this.temporal.baseOf(line);
    for (let word = first; word <= last; word++) if (this.temporal.tags[base + word] !== line) return false;
    return true;
  }

  /** Memory's copy may be stale, and the new line may outlive the temporal word. */
  private copyTemporalWords(data: DataPath, slot: number, line: number): void {
    const { temporal, words } = this;
    const base = temporal.baseOf(line);
    for (let word = 0; word < words; word++) {
      if (temporal.tags[base + word] === line)
        data.copy(temporal.firstCell + base + word, slot * words + word);
    }
  }
}
