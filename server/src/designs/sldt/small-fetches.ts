import type { Geometry } from "../parameters";
import { DIRTY, LineStore } from "./line-store";

/** The misses and bytes of a cache that always fetches small, and no more, since it runs beside every adaptive one. */
export class SmallFetches {
  misses = 0;
  bytes = 0;
  private readonly lines: LineStore;
  private readonly lineBytes: number;
  private readonly linesPerByte: number;

  constructor(
    { bytes, ways, lineBytes }: Geometry,
    private readonly allocatesOnWrite: boolean,
  ) {
    this.lines = new LineStore(bytes / ways / lineBytes, ways, lineBytes);
    this.lineBytes = lineBytes | 0;
    this.linesPerByte = 1 / lineBytes;
  }

  access(address: number, bytes: number, write: boolean): void {
    const { lines, lineBytes } = this;
    const { keys, states } = lines;
    let line = Math.floor(address * this.linesPerByte);
    let offset = (address - line * lineBytes) | 0;
    for (let left = bytes; left > 0; left -= lineBytes - offset, line++, offset = 0) {
      const slot = lines.slotFor(line);
      if (keys[slot] !== line) {
        this.misses++;
        if (write && !this.allocatesOnWrite) {
          this.bytes += Math.min(left, lineBytes - offset);
          continue;
        }
        this.bytes += states[slot] === DIRTY ? 2 * lineBytes : lineBytes;
        keys[slot] = line;
        states[slot] = 0;
      }
      lines.touch(slot);
      if (write) states[slot] = DIRTY;
    }
  }
}
