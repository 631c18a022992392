import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import type { Geometry } from "../parameters";
import { bitsFrom } from "../parts/bit-masks";
import { TagArray } from "../parts/tag-array";
import { Level, type Request, WRITE_BACK } from "./level";
import type { Predictor } from "./predictors";

const CHUNK_BITS = 15;
const CHUNK = 2 ** CHUNK_BITS;

/** So many requests, in order. */
class Chunk {
  readonly regions = new Float64Array(CHUNK);
  /** `from`, `to` and the kind of request, in ten bits each. */
  readonly shapes = new Int32Array(CHUNK);
  readonly sites = new Int32Array(CHUNK);
  /** The number of the request that began this one's stay. */
  readonly stays = new Int32Array(CHUNK);
  /** For a request that began a stay, the words touched during it. */
  readonly patterns = new Int32Array(CHUNK);
}

/**
 * Stands in front of a cache and holds its requests back, while an ordinary cache shows which words each stay of a line
 * touches. At the end it plays them to the cache, and predicts just those words.
 */
export class Oracle extends Level implements Predictor {
  private readonly chunks: Chunk[] = [];
  private readonly tags: TagArray;
  private readonly stayInSlot: Int32Array;
  private length = 0;
  private pattern = 0;
  cache?: Level;

  constructor(
    geometry: Geometry,
    private readonly limit: number,
  ) {
    super(geometry.lineBytes);
    this.tags = TagArray.of(geometry);
    this.stayInSlot = new Int32Array(this.tags.slots);
  }

  accessRegion(region: number, from: number, to: number, request: Request, site: number): void {
    const { chunks, tags, limit } = this;
    if (this.length === limit) {
      throw new InputError(
        `the oracle holds at most ${count(limit)} requests to a level: raise oracleLimit, or choose another predictor`,
      );
    }
    const number = this.length++;
    const at = number & (CHUNK - 1);
    if (at === 0) chunks.push(new Chunk());
    const chunk = chunks[number >> CHUNK_BITS];
    chunk.regions[at] = region;
    chunk.shapes[at] = from | (to << 10) | (request << 20);
    chunk.sites[at] = site;
    if (request === WRITE_BACK) return;

    let slot = tags.find(region);
    if (slot < 0) {
      slot = tags.victim(tags.setOf(region));
      this.stayInSlot[slot] = number;
    }
    tags.put(slot, region);
    const stay = (chunk.stays[at] = this.stayInSlot[slot]);
    chunks[stay >> CHUNK_BITS].patterns[stay & (CHUNK - 1)] |= bitsFrom(from >> 3, (to - 1) >> 3);
  }

  predict(): number {
    return this.pattern;
  }

  finish(): void {
    const { chunks, cache } = this;
    for (let number = 0; number < this.length; number++) {
      const { regions, shapes, sites, stays } = chunks[number >> CHUNK_BITS];
      const at = number & (CHUNK - 1);
      const shape = shapes[at];
      this.pattern = chunks[stays[at] >> CHUNK_BITS].patterns[stays[at] & (CHUNK - 1)];
      cache?.accessRegion(
        regions[at],
        shape & 1023,
        (shape >> 10) & 1023,
        (shape >> 20) as Request,
        sites[at],
      );
    }
    chunks.length = 0;
    cache?.finish();
  }
}
