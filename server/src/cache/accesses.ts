export const READ = 0;
export const WRITE = 1;
/** An instruction fetch. Only trace files have them. */
export const FETCH = 2;

/** Single accesses, for the simulators that cannot take runs. Each array has `length` entries in use. */
export class AccessBatch {
  length = 0;
  /** Whole numbers below 2^53. */
  readonly addresses: Float64Array;
  readonly bytes: Uint16Array;
  readonly kinds: Uint8Array;
  /** The source reference or the instruction, numbered from 0. */
  readonly sites: Uint32Array;
  readonly cores: Uint8Array;

  constructor(readonly capacity = 2 ** 14) {
    this.addresses = new Float64Array(capacity);
    this.bytes = new Uint16Array(capacity);
    this.kinds = new Uint8Array(capacity);
    this.sites = new Uint32Array(capacity);
    this.cores = new Uint8Array(capacity);
  }

  push(address: number, bytes: number, kind: number, site: number, core: number): void {
    const at = this.length++;
    this.addresses[at] = address;
    this.bytes[at] = bytes;
    this.kinds[at] = kind;
    this.sites[at] = site;
    this.cores[at] = core;
  }
}

/** A batch may be empty, and is overwritten once the next is asked for. */
export type AccessStream = Iterable<AccessBatch> | AsyncIterable<AccessBatch>;
