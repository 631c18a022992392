/** Bits `first` to `last` of 32, both included. */
export const bitsFrom = (first: number, last: number): number => (-1 << first) & (-1 >>> (31 - last));

export const lowestBit = (mask: number): number => 31 - Math.clz32(mask & (~mask + 1));

export const highestBit = (mask: number): number => 31 - Math.clz32(mask);

/** `bitCount` of a mask whose bits, one or more, are all adjacent. */
export const runLength = (mask: number): number => Math.clz32(mask & (~mask + 1)) - Math.clz32(mask) + 1;

export function bitCount(mask: number): number {
  const pairs = (mask - ((mask >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The mask that stands for `% count`, or -1 if `count` is no power of two. */
export const maskOf = (count: number): number => ((count & (count - 1)) === 0 ? (count - 1) | 0 : -1);
