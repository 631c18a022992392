// Kessler's static model of page conflicts (1991, 6.2.2). It imports nothing, so that a hover can afford it.

/** `pages` of one address space, over the `bins` of a cache with so many `ways`. */
export interface Placement {
  readonly pages: number;
  readonly bins: number;
  readonly ways: number;
  /** The frames of memory. If absent, there is no end to them. */
  readonly frames?: number;
}

interface Level {
  readonly bytes: number;
  readonly ways: number;
}

/** A bin is the group of sets that one page covers. With no more than one, placement has no effect. */
export const binsOf = ({ bytes, ways }: Level, pageBytes: number): number =>
  Math.max(1, bytes / ways / pageBytes);

function logFactorial(n: number): number {
  if (n < 30) return n < 2 ? 0 : Math.log(n) + logFactorial(n - 1);
  const correction = 1 / (12 * n) - 1 / (360 * n ** 3) + 1 / (1260 * n ** 5);
  return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + correction;
}

const logChoose = (n: number, k: number): number =>
  k < 0 || k > n ? -Infinity : logFactorial(n) - logFactorial(k) - logFactorial(n - k);

/** That random placement puts exactly `held` pages in a given bin, of two or more (Equations 6.1 and 6.2). */
function chanceOf(held: number, { pages, bins, frames }: Placement): number {
  if (frames === undefined) {
    return Math.exp(logChoose(pages, held) - held * Math.log(bins) + (pages - held) * Math.log1p(-1 / bins));
  }
  const own = Math.round(frames / bins);
  return Math.exp(logChoose(own, held) + logChoose(frames - own, pages - held) - logChoose(frames, pages));
}

/** The expected sum of `weight` over the bins that are not overfull: few terms, whatever the footprint. */
function overFittingBins(placement: Placement, weight: (held: number) => number): number {
  let sum = 0;
  for (let held = 0; held <= placement.ways; held++) sum += weight(held) * chanceOf(held, placement);
  return placement.bins * sum;
}

/** The pages beyond what their bins can hold. */
export const conflictsOf = (pagesByBin: Iterable<number>, ways: number): number =>
  [...pagesByBin].reduce((sum, held) => sum + Math.max(0, held - ways), 0);

/** Equation 6.5. */
export const fewestConflicts = ({ pages, bins, ways }: Placement): number => Math.max(0, pages - bins * ways);

/** Equation 6.4, with the number of full bins rounded down. */
export function mostConflicts({ pages, bins, ways, frames }: Placement): number {
  if (frames === undefined) return Math.max(0, pages - ways);
  const room = Math.ceil(frames / bins);
  return Math.floor(pages / room) * Math.max(0, room - ways) + Math.max(0, (pages % room) - ways);
}

/** Under random placement (Equation 6.3). Each way that stays empty pushes one more page into conflict. */
export function expectedConflicts(placement: Placement): number {
  const { pages, bins, ways } = placement;
  if (bins <= 1 || pages <= ways) return fewestConflicts(placement);
  return Math.max(0, pages - bins * ways + overFittingBins(placement, (held) => ways - held));
}

/** The most that careful placement can save in a cache of many bins, as a share of its pages (Equation 6.6). */
export const peakAvoidableShare = (ways: number): number =>
  Math.exp(ways * Math.log(ways) - ways - logFactorial(ways));

/** The paper's quick fit to `peakAvoidableShare` (Equation 6.7). */
export const fittedPeakShare = (ways: number): number => ways * Math.exp(-(Math.log2(ways) + 1));

/** The share of its line visits that a repeated sweep misses in an LRU level with a virtual index, once warm. */
export function virtualSweepMissShare(footprintBytes: number, { bytes, ways }: Level): number {
  return footprintBytes <= bytes ? 0 : Math.min(1, ((ways + 1) * (footprintBytes - bytes)) / footprintBytes);
}

/** The same, expected when pages get random frames: the sweep then misses on every page of an overfull bin. */
export function randomSweepMissShare(footprintBytes: number, level: Level, pageBytes: number): number {
  const { ways } = level;
  const [pages, bins] = [Math.ceil(footprintBytes / pageBytes), binsOf(level, pageBytes)];
  if (bins <= 1) return virtualSweepMissShare(footprintBytes, level);
  if (pages <= ways) return 0;
  return Math.max(0, 1 - overFittingBins({ pages, bins, ways }, (held) => held) / pages);
}
