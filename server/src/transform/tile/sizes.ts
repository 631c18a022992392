import type { Loop } from "../../program/program";
import { greatestCommonDivisor, total } from "../../runtime/arithmetic";
import type { Access } from "../dependence/region";
import type { Behaviour, Evidence } from "../transform";

/** Iterations in a tile, for each loop of a band; nothing for a loop that stays whole. */
export type Shape = readonly (number | undefined)[];

type Level = Evidence["levels"][number];
type Use = Access & { readonly behaviour: Behaviour };

const SIZES = [4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4];
/** A shorter contiguous loop spends too much of its time outside the vector body. */
const SHORTEST_VECTOR_LOOP = 128;
/** More rows than this overrun the first-level TLB. */
const MOST_STRIDED_ROWS = 64;
/** The share of a level's misses that must be repeats before tiling is tried. */
const LEAST_REPEATS = 0.25;
const MOST_LEVELS = 2;
const SMALLEST_REAL = 4;

const strideOf = ({ behaviour }: Use, loop: Loop): number => Math.abs(behaviour.strideIn(loop) ?? Infinity);

/** At most one shape for each cache level that loses reuse which the band's outermost loop carries. */
export function promisingShapes(
  evidence: Evidence,
  band: readonly Loop[],
  accesses: readonly Access[],
): Shape[] {
  const uses = accesses.flatMap((access) => {
    const behaviour = evidence.behaviourOf(access.reference);
    return behaviour && access.loops.length >= band.length ? [{ ...access, behaviour }] : [];
  });
  const distinct = [...new Map(uses.map((use) => [use.reference.text, use])).values()];
  const shapes = evidence.levels.flatMap((level, at) => {
    const reusing = uses.filter((use) => comesBack(use, uses, band[0], level));
    const repeats = total(
      reusing.map(({ behaviour: { misses } }) => misses[at].capacity + misses[at].conflict),
    );
    const all = total(uses.map(({ behaviour }) => behaviour.misses[at].all));
    const shape = repeats > LEAST_REPEATS * all ? bestFit(evidence, band, distinct, level) : undefined;
    return shape ? [shape] : [];
  });
  // A transposition uses each line only a few times, so its smallest tile serves every level.
  const most = band.length === 2 && shapes.at(0)?.[0] ? 1 : MOST_LEVELS;
  return [...new Map(shapes.map((shape) => [shape.join(), shape])).values()].slice(0, most);
}

/** Whether later iterations of the loop return to the same lines, by this reference or by a neighbour in a stencil. */
function comesBack(use: Use, uses: readonly Use[], loop: Loop, { lineBytes }: Level): boolean {
  const { name, text } = use.reference;
  return (
    strideOf(use, loop) < lineBytes ||
    uses.some(({ reference }) => reference.name === name && reference.text !== text)
  );
}

/** The largest tile of which one iteration of the outermost loop stays in the level. */
function bestFit(
  evidence: Evidence,
  band: readonly Loop[],
  uses: readonly Use[],
  level: Level,
): Shape | undefined {
  const tripsOf = (loop: Loop): number => evidence.tripsOf(loop) ?? 1;
  const [outermost, ...inner] = band;
  const innermost = band[band.length - 1];
  const isLeaf = uses.every(({ loops }) => loops.length === band.length);
  const transposes = uses.some(
    (use) =>
      strideOf(use, outermost) > 0 &&
      strideOf(use, outermost) < level.lineBytes &&
      strideOf(use, innermost) >= level.lineBytes,
  );
  const contiguous = isLeaf && uses.every((use) => strideOf(use, innermost) <= use.reference.type.bytes);
  const choices = (loop: Loop): number[] => {
    const least = loop === innermost && contiguous ? SHORTEST_VECTOR_LOOP : 0;
    const most = Math.min(tripsOf(loop) / 2, loop === innermost && transposes ? MOST_STRIDED_ROWS : Infinity);
    return [tripsOf(loop), ...SIZES.filter((size) => size >= least && size <= most)];
  };
  const fits = (sizes: readonly number[]): boolean => {
    const count = (loop: Loop): number => sizes[inner.indexOf(loop)] ?? tripsOf(loop);
    const prints = uses.map((use) => footprint(use, count, level));
    return (
      prints.every(({ lines, room }) => lines <= room) &&
      total(prints.map(({ lines }) => lines)) * level.lineBytes <= 0.6 * level.bytes
    );
  };
  // What is fetched again for each tile shrinks with every side, and a long last side vectorises better.
  const overhead = (sizes: readonly number[]): number =>
    total(sizes.map((size, at) => (inner[at] === innermost && contiguous ? 8 : 1) / size));
  const isWhole = (size: number, at: number): boolean => size === tripsOf(inner[at]);
  const best = inner
    .reduce<number[][]>(
      (heads, loop) => heads.flatMap((head) => choices(loop).map((size) => [...head, size])),
      [[]],
    )
    .filter((sizes) => !sizes.every(isWhole) && fits(sizes))
    .sort((a, b) => overhead(a) - overhead(b))
    .at(0);
  if (!best) return undefined;
  const side = Math.min(MOST_STRIDED_ROWS, Math.max(best[best.length - 1], level.lineBytes / SMALLEST_REAL));
  const outer = transposes && tripsOf(outermost) >= 2 * side ? side : undefined;
  return [outer, ...best.map((size, at) => (isWhole(size, at) ? undefined : size))];
}

/** The lines that a reference touches in one iteration of the outermost loop, and how many the sets it reaches hold. */
function footprint(
  use: Use,
  count: (loop: Loop) => number,
  { bytes, ways, lineBytes }: Level,
): { lines: number; room: number } {
  const moves = use.loops
    .slice(1)
    .map((loop) => ({ stride: strideOf(use, loop), trips: count(loop) }))
    .filter(({ stride }) => stride > 0)
    .sort((a, b) => a.stride - b.stride);
  const wayBytes = Math.round(bytes / ways);
  let [run, rows, spacing] = [use.reference.type.bytes, 1, wayBytes];
  for (const { stride, trips } of moves) {
    if (stride <= Math.max(run, lineBytes)) run += stride * (trips - 1);
    else {
      rows *= trips;
      spacing = Number.isInteger(stride) ? greatestCommonDivisor(spacing, stride) : 1;
    }
  }
  const runLines = Math.ceil(run / lineBytes);
  // Rows that lie a multiple of a large power of two apart start in few sets.
  const sets = Math.min(wayBytes / lineBytes, (wayBytes / spacing) * runLines);
  return { lines: rows * runLines, room: sets * ways };
}
