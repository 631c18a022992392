import { fixedValue, isAffineIn, subtract } from "../../bind/formula";
import type { PlannedAccess, PlannedLoop } from "../../trace/plan";
import { bufferBytesOf, type Settings } from "./settings";

/** Reads that walk along the same elements, and so share one gathered run. */
export interface Stream {
  /** The first of them starts the run. Each is so many elements ahead of it, in rising order. */
  readonly reads: readonly { readonly access: PlannedAccess; readonly ahead: number }[];
  readonly bytes: number;
}

export interface Layout {
  /** `offset` is from the start of either copy. */
  readonly streams: readonly (Stream & { readonly offset: number })[];
  /** The iterations that one copy holds. */
  readonly trips: number;
  /** The second copy follows the first. */
  readonly copyBytes: number;
}

/** How many iterations `access` is ahead of `first` on the same elements. No whole number if it walks others. */
function leadOf(access: PlannedAccess, first: PlannedAccess, { depth, step }: PlannedLoop): number {
  const gap = fixedValue(subtract(access.address, first.address));
  if (gap === undefined || access.bytes !== first.bytes) return NaN;
  if (gap === 0) return 0;
  return isAffineIn(first.address, depth) ? gap / (first.address.coefficients[depth] * step) : NaN;
}

export const elementsOf = ({ reads }: Stream, trips: number): number => trips + reads[reads.length - 1].ahead;

/** Reads share a stream if their runs of so many trips overlap. */
function streamsOf(accesses: readonly PlannedAccess[], loop: PlannedLoop, trips: number): Stream[] {
  const tracks: Stream["reads"][number][][] = [];
  for (const access of accesses) {
    const track = tracks.find(([first]) => Number.isInteger(leadOf(access, first.access, loop)));
    if (track) track.push({ access, ahead: leadOf(access, track[0].access, loop) });
    else tracks.push([{ access, ahead: 0 }]);
  }
  return tracks.flatMap((track) => {
    track.sort((a, b) => a.ahead - b.ahead);
    const starts = [...track.keys()].filter(
      (at) => at === 0 || track[at].ahead - track[at - 1].ahead >= trips,
    );
    return starts.map((start, at) => {
      const first = track[start];
      const reads = track
        .slice(start, starts[at + 1])
        .map((each) => ({ ...each, ahead: each.ahead - first.ahead }));
      return { reads, bytes: first.access.bytes };
    });
  });
}

/** The largest whole number up to `most` that fits, or 0. */
function largest(most: number, fits: (value: number) => boolean): number {
  let low = 0;
  while (low < most) {
    const middle = Math.ceil((low + most) / 2);
    if (fits(middle)) low = middle;
    else most = middle - 1;
  }
  return low;
}

/** Two copies of every stream in the buffer area, for as many of the loop's trips as fit. Streams that cannot fit are left out. */
export function layOut(
  accesses: readonly PlannedAccess[],
  loop: PlannedLoop,
  mostTrips: number,
  settings: Settings,
): Layout {
  const bufferBytes = bufferBytesOf(settings);
  const room = (settings.L1.bytes * settings.areaPercent) / 100 / 2;
  const bytesOf = (streams: readonly Stream[], trips: number): number =>
    streams.reduce(
      (sum, each) => sum + Math.ceil((elementsOf(each, trips) * each.bytes) / bufferBytes) * bufferBytes,
      0,
    );
  const longestStrip = (streams: readonly Stream[]): number =>
    largest(Math.min(mostTrips, Math.floor(room)), (trips) => bytesOf(streams, trips) <= room);

  let streams = streamsOf(accesses, loop, mostTrips);
  if (longestStrip(streams) < mostTrips) {
    // What overlaps over the whole loop may not within a strip.
    streams = streamsOf(accesses, loop, Math.max(longestStrip(streamsOf(accesses, loop, 1)), 2));
    while (bytesOf(streams, 1) > room) streams.pop();
  }
  const trips = longestStrip(streams);
  return {
    streams: streams.map((stream, at) => ({ ...stream, offset: bytesOf(streams.slice(0, at), trips) })),
    trips,
    copyBytes: bytesOf(streams, trips),
  };
}
