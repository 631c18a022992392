import type { NestProfile, Use } from "../advice/profile";
import { middleIndices, typicalTrips } from "../advice/trips";
import { evaluate, fixedValue, subtract } from "../bind/formula";
import type { ByteRange, LineSample } from "./result";

/** Records that do not divide a line lie differently in each, so several lines are looked at. */
const SAMPLED_LINES = 8;
const MOST_COMPANIONS = 32;
const MOST_ELEMENTS = 512;
const TOLERANCE = 0.05;

const [UNUSED, OTHER, OWN] = [0, 1, 2];

/** A loop that moves a reference, seen from its middle trip. */
interface Axis {
  readonly stride: number;
  readonly before: number;
  readonly after: number;
}

/** A reference that moves in step with the sampled one, `distance` bytes from it. */
interface Companion {
  readonly distance: number;
  readonly bytes: number;
  readonly mark: number;
}

/** A mark for each byte, and how many more are used than the simulation found on average. */
interface Drawn {
  readonly line: Uint8Array;
  readonly excess: number;
}

function companionsOf(use: Use, { uses }: NestProfile): Companion[] {
  const { node, loops } = use.site;
  const near = uses.filter(
    (other) =>
      other !== use &&
      other.accesses > 0 &&
      other.site.node.region === node.region &&
      other.site.loops.at(-1) === loops.at(-1),
  );
  return [...near.slice(0, MOST_COMPANIONS), use].flatMap(({ site, reference }) => {
    const distance = fixedValue(subtract(site.node.offset, node.offset));
    const mark = site === use.site ? OWN : OTHER;
    return distance === undefined ? [] : { distance, bytes: reference.type.bytes, mark };
  });
}

/** Innermost first. */
function axesOf({ site: { node, loops } }: Use): Axis[] {
  const trips = typicalTrips(loops);
  return loops
    .map(({ depth, step }) => {
      const stride = (node.offset.coefficients[depth] ?? 0) * step;
      const sides = [Math.floor((trips[depth] - 1) / 2), Math.floor(trips[depth] / 2)];
      const [before, after] = stride > 0 ? sides : sides.reverse();
      return { stride: Math.abs(stride), before, after };
    })
    .filter(({ stride, before, after }) => stride > 0 && before + after > 0)
    .reverse();
}

/** Marks what falls in a line as the axes, widest first, move an element from `start`. False if that takes too long. */
function paint(line: Uint8Array, start: number, { bytes, mark }: Companion, axes: readonly Axis[]): boolean {
  let starts = [start];
  for (const [at, { stride, before, after }] of axes.entries()) {
    const reach = (side: "before" | "after"): number =>
      axes.slice(at + 1).reduce((total, axis) => total + axis.stride * axis[side], 0);
    const [low, high] = [1 - bytes - reach("after"), line.length - 1 + reach("before")];
    const moved: number[] = [];
    for (const from of starts) {
      const last = Math.min(Math.floor((high - from) / stride), after);
      for (let step = Math.max(Math.ceil((low - from) / stride), -before); step <= last; step++) {
        if (moved.push(from + step * stride) > MOST_ELEMENTS) return false;
      }
    }
    starts = moved;
  }
  for (const from of starts) line.fill(mark, Math.max(from, 0), Math.max(from + bytes, 0));
  return true;
}

function rangesOf(line: Uint8Array, mark: number): ByteRange[] {
  const ranges: ByteRange[] = [];
  for (let start = line.indexOf(mark); start >= 0;) {
    let end = start;
    while (line[end] === mark) end++;
    ranges.push([start, end]);
    start = line.indexOf(mark, end);
  }
  return ranges;
}

/**
 * A line from the middle of a reference's walk, with the bytes that its innermost loops use. As many loops are taken
 * as it needs to agree with the simulated use. Nothing if no number of them does, or if whole lines are used.
 */
export function lineSampleOf(use: Use, nest: NestProfile, lineBytes: number): LineSample | undefined {
  const { usedBytes = lineBytes, site } = use;
  const slack = TOLERANCE * usedBytes;
  if (usedBytes + slack >= lineBytes || site.node.offset.terms.length > 0) return undefined;
  const middle = evaluate(site.node.offset, middleIndices(site.loops));
  const [axes, companions] = [axesOf(use), companionsOf(use, nest)];

  function lineAround(offset: number, moving: readonly Axis[]): Drawn | undefined {
    const line = new Uint8Array(lineBytes);
    const start = middle - Math.floor(offset / lineBytes) * lineBytes;
    if (!companions.every((each) => paint(line, start + each.distance, each, moving))) return undefined;
    let used = 0;
    for (const mark of line) if (mark !== UNUSED) used++;
    return { line, excess: used - usedBytes };
  }

  // With no loop taken, a line leaves before the next iteration.
  for (let taken = 0; taken <= axes.length; taken++) {
    const moving = axes.slice(0, taken).sort((a, b) => b.stride - a.stride);
    const { stride, after } = moving.at(0) ?? { stride: lineBytes, after: 0 };
    const isRegular = stride % lineBytes === 0 || lineBytes % stride === 0;
    const pace = Math.ceil(lineBytes / stride);
    const drawn: Drawn[] = [];
    for (let step = 0; step <= after && drawn.length < (isRegular ? 1 : SAMPLED_LINES); step += pace) {
      const next = lineAround(middle + step * stride, moving);
      if (!next) return undefined;
      drawn.push(next);
      if (Math.abs(next.excess) <= slack) break;
    }
    if (drawn.every(({ excess }) => excess > slack)) return undefined;
    if (drawn.every(({ excess }) => excess < -slack)) continue;
    const [{ line }] = drawn.sort((a, b) => Math.abs(a.excess) - Math.abs(b.excess));
    return { own: rangesOf(line, OWN), others: rangesOf(line, OTHER) };
  }
  return undefined;
}
