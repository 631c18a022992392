/** A bump allocator. Whatever came after a mark is freed by moving back to it. */
let top: usize = (__heap_base + 63) & ~63;

export function allocate(bytes: usize): usize {
  const start = top;
  const end = (u64(start) + u64(bytes) + 63) & ~63;
  const missingPages = i32((end + 0xffff) >> 16) - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  top = usize(end);
  return start;
}

export function allocateZeroed(bytes: usize): usize {
  const start = allocate(bytes);
  memory.fill(start, 0, bytes);
  return start;
}

export function mark(): usize {
  return top;
}

export function release(marked: usize): void {
  top = marked;
}

export function powerOfTwoAtLeast(value: u32): u32 {
  return value <= 1 ? 1 : 1 << (32 - clz(value - 1));
}

/** Multiplying by this spreads consecutive numbers over the high bits. */
export const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
