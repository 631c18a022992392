/** Bits `first` to `last` of 32, both included. */
export const bitsFrom = (first: number, last: number): number => (-1 << first) & (-1 >>> (31 - last));

export const lowestBit = (mask: number): number => 31 - Math.clz32(mask & (~mask + 1));

export const highestBit = (mask: number): number => 31 - Math.clz32(mask);

export function bitCount(mask: number): number {
  const pairs = (mask - ((mask >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
