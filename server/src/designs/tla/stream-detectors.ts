import { TagArray } from "../parts/tag-array";

const PAGE_BYTES = 4096;

/** Each detector follows the L2 misses in one page. Two neighbouring lines make a stream, up or down. */
export class StreamDetectors {
  /** 1 or -1: the direction of the stream that `train` last found. */
  step = 1;
  private readonly pages: TagArray;
  /** The line in each page that last missed or was prefetched. */
  private readonly heads: Float64Array;
  private readonly pageLines: number;

  constructor(
    streams: number,
    private readonly depth: number,
    lineBytes: number,
  ) {
    this.pages = new TagArray(1, streams);
    this.heads = new Float64Array(streams);
    this.pageLines = PAGE_BYTES / lineBytes;
  }

  /** How many lines to prefetch beyond one that missed. They stay within its page. */
  train(line: number): number {
    const { pages, heads, pageLines } = this;
    const page = Math.floor(line / pageLines);
    const slot = pages.find(page, 0);
    if (slot < 0) {
      const oldest = pages.victim(0);
      pages.put(oldest, page);
      heads[oldest] = line;
      return 0;
    }
    pages.touch(slot);
    const distance = line - heads[slot];
    heads[slot] = line;
    if (distance !== 1 && distance !== -1) return 0;
    const offset = line - page * pageLines;
    const lines = Math.min(this.depth, distance > 0 ? pageLines - 1 - offset : offset);
    this.step = distance > 0 ? 1 : -1;
    heads[slot] += lines * distance;
    return lines;
  }
}
