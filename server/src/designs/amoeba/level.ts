import { wholePart } from "../parts/lines";

export const WORD_BYTES = 8;

export const LOAD = 0;
export const STORE = 1;
/** From the level above. It updates the words that are present, passes on the others, and disturbs nothing. */
export const WRITE_BACK = 2;
export type Request = typeof LOAD | typeof STORE | typeof WRITE_BACK;

/** A level of the hierarchy, as the one above sees it. A region is what an ordinary cache calls a line. */
export abstract class Level {
  private readonly regionsPerByte: number;

  constructor(readonly regionBytes: number) {
    this.regionsPerByte = 1 / regionBytes;
  }

  /** In a hierarchy that carries values, a load fills `data` and the other requests read it. */
  access(address: number, bytes: number, request: Request, site: number, data?: Uint8Array): void {
    const { regionBytes } = this;
    let region = wholePart(address * this.regionsPerByte);
    let offset = (address - region * regionBytes) | 0;
    if (offset + bytes <= regionBytes)
      return this.accessRegion(region, offset, offset + bytes, request, site, data);
    for (let done = 0; done < bytes; region++, offset = 0) {
      const length = Math.min(bytes - done, regionBytes - offset);
      this.accessRegion(region, offset, offset + length, request, site, data?.subarray(done));
      done += length;
    }
  }

  /** Bytes `from` up to `to` of one region. `data` starts at `from`. */
  abstract accessRegion(
    region: number,
    from: number,
    to: number,
    request: Request,
    site: number,
    data?: Uint8Array,
  ): void;

  /** Called once, after the last access, on the nearest level first. */
  abstract finish(): void;
}

/** Marks bytes `from` up to `to` in an array of one bit a byte, counting from its word `base`. */
export function markBytes(marks: Uint8Array, base: number, from: number, to: number): void {
  const last = (to - 1) >> 3;
  let bits = 0xff << (from & 7);
  for (let word = from >> 3; word < last; word++, bits = 0xff) marks[base + word] |= bits;
  marks[base + last] |= bits & (0xff >> (7 - ((to - 1) & 7)));
}
