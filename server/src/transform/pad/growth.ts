/** A distance this close to a multiple of so many lines uses a quarter of the sets at best. */
const CROWDING_LINES = 4;
/** No dimension grows by more than this share of itself. */
const MOST_GROWTH = 1 / 4;

/** The least growth that makes a dimension an odd number of lines long, if its length crowds the sets. */
function growthOf(extent: number, stride: number, lineBytes: number): number {
  const period = CROWDING_LINES * lineBytes;
  const excess = (extent * stride) % period;
  if (Math.min(excess, period - excess) >= lineBytes / 2) return 0;
  for (let growth = 1; growth <= Math.min(extent * MOST_GROWTH, 2 * lineBytes); growth++) {
    if (((extent + growth) * stride) % (2 * lineBytes) === lineBytes) return growth;
  }
  return 0;
}

/**
 * What to add to each extent, fastest first, so that rows an odd number of lines apart visit every set.
 * With `apart` the slowest grows too, which moves whatever follows the array.
 */
export function growthsOf(
  extents: readonly number[],
  elementBytes: number,
  lineBytes: number,
  apart: boolean,
): number[] {
  let stride = elementBytes;
  return extents.map((extent, at) => {
    const growth = apart || at < extents.length - 1 ? growthOf(extent, stride, lineBytes) : 0;
    stride *= extent + growth;
    return growth;
  });
}
