import { EMPTY } from "../parts/tag-array";

const PAGE_BYTES = 4096;

/** Each detector follows the L2 misses in one page. Two neighbouring lines make a stream, up or down. */
export class StreamDetectors {
  /** 1 or -1: the direction of the stream that `train` last found. */
  step = 1;
  private readonly pages: Float64Array;
  /** The line in each page that last missed or was prefetched. */
  private readonly heads: Float64Array;
  /** Detectors are reused in turn, but one that has seen a miss since its last turn is passed over. */
  private readonly isActive: Uint8Array;
  private turn = 0;
  private readonly pageLines: number;

  constructor(
    streams: number,
    private readonly depth: number,
    lineBytes: number,
  ) {
    this.pages = new Float64Array(streams).fill(EMPTY);
    this.isActive = new Uint8Array(streams);
    this.heads = new Float64Array(streams);
    this.pageLines = PAGE_BYTES / lineBytes;
  }

  /** How many lines to prefetch beyond one that missed. They stay within its page. */
  train(line: number): number {
    const { pages, heads, pageLines } = this;
    const page = Math.floor(line / pageLines);
    let slot = pages.length - 1;
    while (slot >= 0 && pages[slot] !== page) slot--;
    if (slot < 0) {
      const idle = this.nextIdle();
      pages[idle] = page;
      heads[idle] = line;
      return 0;
    }
    this.isActive[slot] = 1;
    const distance = line - heads[slot];
    heads[slot] = line;
    if (distance !== 1 && distance !== -1) return 0;
    const offset = line - page * pageLines;
    const lines = Math.min(this.depth, distance > 0 ? pageLines - 1 - offset : offset);
    this.step = distance > 0 ? 1 : -1;
    heads[slot] += lines * distance;
    return lines;
  }

  private nextIdle(): number {
    const { isActive } = this;
    for (;;) {
      if (++this.turn === isActive.length) this.turn = 0;
      if (!isActive[this.turn]) return this.turn;
      isActive[this.turn] = 0;
    }
  }
}
