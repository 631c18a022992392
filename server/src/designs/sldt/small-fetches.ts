import type { Geometry } from "../parameters";
import { LineStore } from "./line-store";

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
    this.lineBytes = lineBytes;
    this.linesPerByte = 1 / lineBytes;
  }

  access(address: number, bytes: number, write: boolean): void {
    const { lines, lineBytes } = this;
    const end = address + bytes;
    for (let line = Math.floor(address * this.linesPerByte); line * lineBytes < end; line++) {
      let slot = lines.find(line);
      if (slot < 0) {
        this.misses++;
        if (write && !this.allocatesOnWrite) {
          this.bytes += Math.min(end, (line + 1) * lineBytes) - Math.max(address, line * lineBytes);
          continue;
        }
        slot = lines.victimOf(line);
        this.bytes += lineBytes << lines.dirty[slot];
        lines.keys[slot] = line;
        lines.dirty[slot] = 0;
      }
      lines.touch(slot);
      if (write) lines.dirty[slot] = 1;
    }
  }
}
