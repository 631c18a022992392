import type { Load } from "../design";

const SPACE_BYTES = 2 ** 48;

/** Gives each core of a mix an address space of its own, by keeping its process id in the top bits of the tag. */
export class AddressSpaces {
  private readonly isMix: boolean;

  constructor({ cores }: Load) {
    this.isMix = cores > 1;
  }

  tagged(address: number, core: number): number {
    return this.isMix ? address + (core - Math.floor(address / SPACE_BYTES)) * SPACE_BYTES : address;
  }

  /** The process id in a tagged address. */
  ownerOf(address: number): number {
    return this.isMix ? Math.floor(address / SPACE_BYTES) : 0;
  }
}

/** XORs a process id into an index. That would leave the range unless `count` is a power of two, so else it adds. */
export function hashedIndex(index: number, id: number, count: number): number {
  return (count & (count - 1)) === 0 ? (index ^ id) & (count - 1) : (index + id) % count;
}

/** The set of a virtual index whose top 8 bits are hashed with the process id. */
export function hashedSet(set: number, id: number, sets: number): number {
  return id === 0 ? set : hashedIndex(set, id * Math.max(1, sets >> 8), sets);
}
