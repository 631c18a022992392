import { dependsOn, evaluate, isAffineIn } from "../bind/formula";
import { tripsOf } from "../trace/bounds";
import type { PlannedLoop } from "../trace/plan";
import type { Track, Trips } from "./track";

export interface Axis {
  readonly stride: number;
  readonly count: number;
}

export const POINT: Axis = { stride: 0, count: 1 };

/** The addresses `base + k * stride` over each axis, the widest first. */
export interface Lattice {
  readonly base: number;
  readonly axes: readonly Axis[];
}

/** Each loop from a link on, with the loop whose tiles it walks, if any; nothing if they make no box. */
type Layout = readonly { readonly loop: PlannedLoop; readonly tiles?: PlannedLoop }[] | undefined;

const layouts = new WeakMap<Track, Map<number, Layout>>();

function layoutOf({ links, access: { address } }: Track, link: number): Layout {
  const loops = links.slice(link).filter((each) => each.kind === "loop");
  if (loops.length < links.length - link) return undefined;
  const layout = [];
  for (const loop of loops) {
    const [tiles, another] = loops.filter(({ depth }) => dependsOn(loop.last, depth));
    const isAnchored = loops.every(({ depth }) => !dependsOn(loop.first, depth));
    const factor = ({ depth }: PlannedLoop): number => address.coefficients[depth] ?? 0;
    if (another || !isAnchored || !isAffineIn(address, loop.depth)) return undefined;
    if (tiles && factor(tiles) !== factor(loop)) return undefined;
    layout.push({ loop, tiles });
  }
  return layout;
}

/** Joins axes of which one carries on where another ends. */
function joined(axes: readonly Axis[]): Axis[] {
  const result: Axis[] = [];
  for (const axis of axes.toSorted((a, b) => Math.abs(a.stride) - Math.abs(b.stride))) {
    const last = result.at(-1);
    const steps = last ? axis.stride / last.stride : 0;
    if (last && Number.isInteger(steps) && steps > 0 && steps <= last.count) {
      result[result.length - 1] = { stride: last.stride, count: last.count + steps * (axis.count - 1) };
    } else result.push(axis);
  }
  return result.reverse();
}

/** What a track touches in some trips of a loop, where that loop and those inside make a box or its tiles. */
export function latticeOf(
  track: Track,
  link: number,
  [oldest, newest]: Trips,
  indices: Float64Array,
): Lattice | undefined {
  const known = layouts.get(track) ?? new Map<number, Layout>();
  if (!known.has(link)) layouts.set(track, known.set(link, layoutOf(track, link)));
  const layout = known.get(link);
  if (!layout) return undefined;

  const counts = new Map<PlannedLoop, number>();
  for (const { loop, tiles } of layout) {
    const isTop = loop === layout[0].loop;
    indices[loop.depth] = evaluate(loop.first, indices) + (isTop ? oldest * loop.step : 0);
    let count = isTop ? newest - oldest + 1 : tripsOf(loop, indices);
    const tileCount = tiles ? (counts.get(tiles) ?? 0) : 1;
    if (tiles && tileCount > 1) {
      const start = indices[tiles.depth];
      const [beforeLast, last] = [2, 1].map((back) => {
        indices[tiles.depth] = start + (tileCount - back) * tiles.step;
        return tripsOf(loop, indices);
      });
      indices[tiles.depth] = start;
      if (count * loop.step !== tiles.step || beforeLast !== count) return undefined;
      count = count * (tileCount - 1) + last;
      // Its tiles are now its own trips. A second loop over them would need them back, and finds no box.
      counts.delete(tiles);
    }
    if (count === 0 || tileCount === 0) return undefined;
    counts.set(loop, count);
  }
  const { address } = track.access;
  const axes = [...counts].map(([{ depth, step }, count]) => ({
    stride: (address.coefficients[depth] ?? 0) * step,
    count,
  }));
  return {
    base: evaluate(address, indices),
    axes: joined(axes.filter(({ stride, count }) => stride !== 0 && count > 1)),
  };
}
