import { evaluate } from "../bind/formula";
import {
  ACCESSES,
  column,
  LEVEL_FIELDS,
  MISSES,
  rowLength,
  USED_BYTES,
  type SiteRange,
} from "../cache/counts";
import type { Engine } from "../cache/engine";
import { linesOf } from "../cache/machine";
import { RunEmitter } from "../trace/runs";
import { correctedMisses } from "./cold-start";
import { EFFORT } from "./effort";
import { Rewinder, type Grain } from "./rewind";
import type { Stratum } from "./strata";
import type { Tracks } from "./track";
import type { Window } from "./windows";

/** What one window counted. */
export interface Probe {
  readonly window: Window;
  /** A row for each of the nest's sites. */
  readonly rows: Float64Array;
  /** By site, the bytes used so far of the lines that it fetched and that were still resident at the end. */
  readonly residentBytes: Float64Array;
  /** By level, the misses that may be off either way because the contents could not be rebuilt in full. */
  readonly doubts: readonly number[];
  readonly effort: number;
}

export interface Bench {
  readonly engine: Engine;
  /** How many of its levels are simulated. */
  readonly depth: number;
  readonly tracks: Tracks;
  readonly grain: Grain;
  /** By level, the lines that the kernel has touched by the end of the nest, or more. */
  readonly footprintLines: readonly number[];
  readonly sites: SiteRange;
}

export function columnSum(rows: Float64Array, at: number, levels: number): number {
  let sum = 0;
  for (let cell = at; cell < rows.length; cell += rowLength(levels)) sum += rows[cell];
  return sum;
}

/** Scales a level's counts down for the frames that the rebuild left empty, and returns the doubt left. */
function correctColdStart(rows: Float64Array, engine: Engine, level: number, filledBefore: number): number {
  const { sample, levels } = engine;
  const factor = sample && level >= sample.firstLevel ? sample.factor : 1;
  const frames = linesOf(levels[level]) / factor;
  const counted = columnSum(rows, column(level, MISSES), levels.length);
  const unknown = (engine.filledShare(level) - filledBefore) * frames;
  const { misses, doubt } = correctedMisses({
    known: counted - unknown,
    unknown,
    emptyFrames: (1 - filledBefore) * frames,
  });
  for (let row = 0; counted > 0 && row < rows.length; row += rowLength(levels.length)) {
    for (let field = 0; field < LEVEL_FIELDS; field++) rows[row + column(level, field)] *= misses / counted;
  }
  return doubt * factor;
}

/** Rebuilds the caches as they stand before a window, and simulates it. */
export function probe(
  bench: Bench,
  stratum: Stratum,
  window: Window,
  evictionWeight: number,
  seed: number,
): Probe {
  const { engine, depth, tracks, sites } = bench;
  const links = stratum.ways.map((way) => way.link);
  const position = { links, indices: window.indices, tracksBefore: tracks.before.get(stratum.parts[0]) ?? 0 };
  let effort = 0;
  engine.beginWindow(depth, evictionWeight, seed);
  const filledWhereCold = Array.from({ length: depth }, (_, level) => {
    const rewinder = new Rewinder(engine, level, position, bench.footprintLines[level], bench.grain);
    const isComplete = rewinder.rebuild(tracks.all);
    effort += rewinder.effort;
    return isComplete ? undefined : engine.filledShare(level);
  });

  const emitter = new RunEmitter(engine, window.indices.slice());
  const loop = links.at(-1);
  if (loop?.kind === "loop" && window.trips > 1) {
    const from = (window.indices[loop.depth] - evaluate(loop.first, window.indices)) / loop.step;
    emitter.emitTrips(loop, from, from + window.trips);
  } else emitter.emit(stratum.parts);

  const levels = engine.levels.length;
  const rows = engine.takeCounts(sites);
  engine.retireResidents();
  const residents = engine.takeCounts(sites);
  const residentBytes = Float64Array.from(
    { length: sites.count },
    (_, site) => residents[site * rowLength(levels) + USED_BYTES],
  );
  effort +=
    EFFORT.walkStep * emitter.steps +
    EFFORT.access * columnSum(rows, ACCESSES, levels) +
    EFFORT.miss * columnSum(rows, column(0, MISSES), levels);
  const doubts = filledWhereCold.map((filled, level) =>
    filled === undefined ? 0 : correctColdStart(rows, engine, level, filled),
  );
  return { window, rows, residentBytes, doubts, effort };
}
