import type { Geometry } from "../parameters";
import { EMPTY } from "../parts/tag-array";
import { setOf } from "./data-arrays";

/** The misses of an L1 with plain indexing, which tell what scrambling saves. */
export class PlainL1 {
  misses = 0;
  /** Each set in order, the most recent line first. With no state to keep beside a line, that is quicker than ages. */
  private readonly lines: Float64Array;
  private readonly sets: number;
  private readonly ways: number;

  constructor({ bytes, ways, lineBytes }: Geometry) {
    this.lines = new Float64Array(bytes / lineBytes).fill(EMPTY);
    this.sets = (this.lines.length / ways) | 0;
    this.ways = ways;
  }

  access(line: number): void {
    const { lines, ways } = this;
    let newer = line;
    for (let slot = setOf(line, this.sets) * ways, end = slot + ways; slot < end; slot++) {
      const held = lines[slot];
      lines[slot] = newer;
      if (held === line) return;
      newer = held;
    }
    this.misses++;
  }
}
