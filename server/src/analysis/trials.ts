import { costOf, type Score } from "../advice/cures";
import type { Kernel } from "../bind/kernel";
import { applyEdits, type Edit, type Span } from "../program/span";
import { simulationOf } from "./profiler";
import type { Workbench } from "./workbench";

/** A candidate fix as plain data, which any thread can score. */
export interface Trial {
  readonly routine: Span;
  /** How many of the routine's nests are skipped before the edits. */
  readonly skipped: number;
  /** Whether other files gave the routine sizes. If not, they have none for its rewritten form either. */
  readonly isLinked: boolean;
  readonly edits: readonly Edit[];
  readonly scope: Span;
}

/** Trials that are made in one reading of the file. */
export type Round = readonly Trial[];

/** For each round that a thread took, by its position, a score or nothing for each trial. */
export type RoundScores = Map<number, readonly (Score | undefined)[]>;

/** Rounds that threads take one by one. */
export interface Errand {
  readonly rounds: readonly Round[];
  /** Shared between the threads: its one element counts the rounds that are taken. */
  readonly taken: Int32Array;
}

/** Sets other threads to an errand at once. The function returned waits for what they did. */
export type Helpers = (errand: Errand) => () => Promise<RoundScores>;

export const skippedIn = ({ nests }: Kernel): number =>
  nests.filter((nest) => nest.status === "skipped").length;

/** Where a span lies after edits, taking in what is inserted at its ends. */
function moved({ start, end }: Span, edits: readonly Edit[]): Span {
  const growth = (before: (edit: Edit) => boolean): number =>
    edits.filter(before).reduce((total, edit) => total + edit.text.length - (edit.end - edit.start), 0);
  return {
    start: start + growth((edit) => edit.start < start && edit.end <= start),
    end: end + growth((edit) => edit.start <= end),
  };
}

/** Applies the trials to the text, and reads and simulates the result. One that reads badly gets no score. */
function scoreRound(round: Round, bench: Workbench, beforeSimulating?: () => void): (Score | undefined)[] {
  const edits = [
    ...new Map(round.map((trial) => [JSON.stringify(trial.edits), trial.edits])).values(),
  ].flat();
  const edited = bench.read(applyEdits(bench.text, edits));
  const routines = new Map(edited.program.routines.map((routine) => [routine.span.start, routine]));
  return round.map((trial) => {
    const routine = routines.get(moved(trial.routine, edits).start);
    const rewritten = routine && (trial.isLinked ? edited.bind : edited.bindAlone)(routine);
    if (!rewritten || skippedIn(rewritten) > trial.skipped) return undefined;
    const simulation = simulationOf(rewritten, bench, {
      precision: "rough",
      scope: moved(trial.scope, edits),
    });
    if (!simulation.isKnown()) beforeSimulating?.();
    const profile = simulation.run();
    return costOf(profile.nests, profile);
  });
}

/** Takes rounds until none is left. */
export function runErrand(
  { rounds, taken }: Errand,
  bench: Workbench,
  beforeSimulating?: () => void,
): RoundScores {
  const scores: RoundScores = new Map();
  for (let at; (at = Atomics.add(taken, 0, 1)) < rounds.length;) {
    scores.set(at, scoreRound(rounds[at], bench, beforeSimulating));
  }
  return scores;
}

/** Scores every round, here or in the helpers' threads. What a helper took and lost is done again here. */
export async function scoreRounds(
  rounds: readonly Round[],
  bench: Workbench,
  helpers: Helpers | undefined,
  beforeSimulating: () => void,
): Promise<(readonly (Score | undefined)[])[]> {
  const errand = { rounds, taken: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) };
  let helped: ReturnType<Helpers> | undefined;
  // Rounds whose figures are all in this thread's memory would take longer in another.
  const own = runErrand(errand, bench, () => {
    beforeSimulating();
    if (Atomics.load(errand.taken, 0) < rounds.length) helped ??= helpers?.(errand);
  });
  const others = own.size < rounds.length ? await helped?.() : undefined;
  return rounds.map((round, at) => own.get(at) ?? others?.get(at) ?? scoreRound(round, bench));
}
