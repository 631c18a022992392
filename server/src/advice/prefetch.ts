import type { Machine } from "../cache/machine";
import type { Site } from "../trace/plan";
import { typicalTrips } from "./trips";

/** A reference, with the innermost loop that moves it and by how far. */
interface Walk {
  readonly site: Site;
  readonly movingStride?: { readonly loop: Site["loops"][number]; readonly bytes: number };
}

/** A prefetcher needs a few lines to pick a stream up. */
const LEAST_STREAM_LINES = 4;
/** The lines that miss after each boundary, until it has the stream again. */
const RETRAINING_LINES = 2;

function isStream({ movingStride, site }: Walk, { levels: [{ lineBytes }], prefetcher }: Machine): boolean {
  const strideBytes = Math.abs(movingStride?.bytes ?? Infinity);
  if (!movingStride || strideBytes > (prefetcher?.largestStrideBytes ?? lineBytes)) return false;
  const at = site.loops.indexOf(movingStride.loop);
  const runBytes = strideBytes * typicalTrips(site.loops)[at];
  const outerBytes = at > 0 ? Math.abs(site.node.offset.coefficients[at - 1] ?? 0) : 0;
  const isLong = runBytes >= LEAST_STREAM_LINES * Math.max(strideBytes, lineBytes);
  return isLong || (strideBytes <= lineBytes && outerBytes <= runBytes + lineBytes);
}

/** References that move alike through one array, within a few lines of each other, make one stream. */
function countStreams(sites: readonly Site[], lineBytes: number): number {
  const sorted = sites.map(({ node }) => node).sort((a, b) => a.offset.constant - b.offset.constant);
  const latest = new Map<string, number>();
  return sorted.filter(({ region, offset: { constant, coefficients } }) => {
    const key = `${region.name}:${coefficients}`;
    const gap = constant - (latest.get(key) ?? -Infinity);
    latest.set(key, constant);
    return gap > LEAST_STREAM_LINES * lineBytes;
  }).length;
}

/** For each of a nest's references, the share of its misses that the machine's prefetcher sees coming. */
export function prefetchedShares(walks: readonly Walk[], machine: Machine): number[] {
  const {
    prefetcher,
    levels: [{ lineBytes }],
  } = machine;
  const streams = new Set(walks.filter((walk) => isStream(walk, machine)));
  if (!prefetcher) return walks.map((walk) => Number(streams.has(walk)));

  const loops = new Set([...streams].map((walk) => walk.movingStride?.loop));
  const counts = new Map(
    [...loops].map((loop) => {
      const sites = [...streams].flatMap((walk) => (walk.movingStride?.loop === loop ? walk.site : []));
      return [loop, countStreams(sites, lineBytes)];
    }),
  );
  return walks.map((walk) => {
    if (!walk.movingStride || !streams.has(walk)) return 0;
    const { loop, bytes } = walk.movingStride;
    const followed = Math.min(prefetcher.streams / counts.get(loop)!, 1);
    const lost =
      (RETRAINING_LINES * Math.max(Math.abs(bytes), lineBytes)) / (prefetcher.boundaryBytes ?? Infinity);
    return followed * Math.max(1 - lost, 0);
  });
}
