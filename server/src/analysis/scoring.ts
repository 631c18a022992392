import { costOf, overlaps, type Score } from "../advice/cures";
import type { Profile } from "../advice/profile";
import type { Kernel } from "../bind/kernel";
import { applyEdits, contains, type Edit, type Span } from "../program/span";
import type { Rewrite } from "../transform/transform";
import { profileKernel } from "./profiler";
import type { Workbench } from "./workbench";

export interface Candidate {
  readonly profile: Profile;
  readonly rewrite: Rewrite;
}

/** Where a span lies after edits, taking in what is inserted at its ends. */
function moved({ start, end }: Span, edits: readonly Edit[]): Span {
  const growth = (before: (edit: Edit) => boolean): number =>
    edits.filter(before).reduce((total, edit) => total + edit.text.length - (edit.end - edit.start), 0);
  return {
    start: start + growth((edit) => edit.start < start && edit.end <= start),
    end: end + growth((edit) => edit.start <= end),
  };
}

/**
 * Groups candidates that can be tried in one reading of the file: one from each routine. So the number of
 * readings does not grow with the number of routines. One that edits outside its routine goes alone.
 */
function roundsOf(candidates: readonly Candidate[]): Candidate[][] {
  const rounds: Candidate[][] = [];
  const alone: Candidate[][] = [];
  const placed = new Map<Profile, number>();
  for (const candidate of candidates) {
    const { profile, rewrite } = candidate;
    if (rewrite.edits.every((edit) => contains(profile.kernel.routine.span, edit))) {
      const round = placed.get(profile) ?? 0;
      placed.set(profile, round + 1);
      (rounds[round] ??= []).push(candidate);
    } else alone.push([candidate]);
  }
  return [...rounds, ...alone];
}

const skipped = ({ nests }: Kernel): number => nests.filter((nest) => nest.status === "skipped").length;

/** Applies each candidate to the text, and reads and simulates the result. One that reads badly gets no score. */
export function scoreAll(candidates: readonly Candidate[], bench: Workbench): Map<Candidate, Score> {
  const scores = new Map<Candidate, Score>();
  for (const round of roundsOf(candidates)) {
    const edits = round.flatMap(({ rewrite }) => rewrite.edits);
    const edited = bench.read(applyEdits(bench.program.text, edits));
    const routines = new Map(edited.program.routines.map((routine) => [routine.span.start, routine]));
    for (const candidate of round) {
      const { kernel, machine } = candidate.profile;
      const routine = routines.get(moved(kernel.routine.span, edits).start);
      const rewritten = routine && edited.bind(routine);
      if (!rewritten || skipped(rewritten) > skipped(kernel)) continue;
      const profile = profileKernel(rewritten, machine, { precision: "rough", checkpoint: bench.checkpoint });
      const scope = moved(candidate.rewrite.scope, edits);
      const inScope = profile.nests.filter(({ nest }) => overlaps(nest.source.span, scope));
      scores.set(candidate, { scope: costOf(inScope, profile), routine: costOf(profile.nests, profile) });
    }
  }
  return scores;
}
