import { concerns, cureOf, type Score } from "../advice/cures";
import { evidenceOf } from "../advice/evidence";
import type { Rule } from "../advice/rule";
import type { Program, Routine } from "../program/program";
import { contains } from "../program/span";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";
import { TRANSFORMS } from "../transform";
import type { ConditionKind, Refusal, Rewrite } from "../transform/transform";
import { isLinked } from "./linking";
import type { Study } from "./report";
import { skippedIn, type Trial } from "./trials";

export interface Candidate {
  readonly routine: Routine;
  readonly rewrite: Rewrite;
  readonly trial: Trial;
  /** Absent until it is tried; without a score if the edited text read badly. */
  result?: { readonly score?: Score };
}

type Findings = Pick<Study, "profile" | "findings">;

/** What the transforms say to a routine's findings. */
export function consider(
  { profile, findings }: Findings,
  program: Program,
): { candidates: Candidate[]; refusals: Refusal[] } {
  const { kernel } = profile;
  const { routine } = kernel;
  const evidence = evidenceOf(profile);
  const rulesOn = (at: number): Rule[] =>
    findings.flatMap(({ nest, rule }) => (nest === profile.nests[at] ? rule : []));
  const verdicts = profile.nests
    .flatMap(({ nest: { source } }, at) =>
      // Fusion is offered by the first of two nests, and cures the second.
      TRANSFORMS.filter(({ name }) =>
        [...rulesOn(at), ...(name === "fuse" ? rulesOn(at + 1) : [])].some((rule) =>
          rule.cures.includes(name),
        ),
      ).flatMap((transform) => transform.consider({ program, routine, nest: source, evidence })),
    )
    .filter((verdict) => findings.some((finding) => concerns(verdict, finding)));
  const rewrites = new Map(
    verdicts.flatMap((each) => (each.kind === "rewrite" ? [[JSON.stringify(each.edits), each]] : [])),
  );
  const before = { routine: routine.span, skipped: skippedIn(kernel), isLinked: isLinked(kernel) };
  const candidates = [...rewrites.values()].map((rewrite) => {
    const { edits, scope } = rewrite;
    return { routine, rewrite, trial: { ...before, edits, scope } };
  });
  return { candidates, refusals: verdicts.filter((verdict) => verdict.kind === "refusal") };
}

/** Nothing until every candidate has been tried. */
export function curesAmong(
  candidates: readonly Candidate[],
  { profile }: Findings,
  vouched: readonly ConditionKind[] = [],
): Study["cures"] {
  if (!candidates.every(({ result }) => result)) return undefined;
  return candidates.flatMap(
    ({ rewrite, result }) => (result?.score && cureOf(profile, rewrite, result.score, vouched)) ?? [],
  );
}

/** Measures the longest chain of calls that starts in a routine. Two of one height do not call each other. */
function heightsIn({ routines }: Program): (routine: Routine) => number {
  const named = new Map(routines.map((routine) => [routine.name, routine]));
  const heights = new Map<Routine, number>();
  return function heightOf(routine: Routine): number {
    if (!heights.has(routine)) {
      heights.set(routine, 0);
      const callees = subexpressions(statementsIn(routine.body).flatMap(expressionsOf)).flatMap((each) =>
        each.kind === "call" ? (named.get(each.callee) ?? []) : [],
      );
      heights.set(
        routine,
        callees.reduce((height, callee) => Math.max(height, heightOf(callee) + 1), 0),
      );
    }
    return heights.get(routine)!;
  };
}

/**
 * Groups candidates that can be tried in one reading of the file: one from each routine, among routines that do
 * not call each other. So the number of readings does not grow with the number of routines, and no score depends
 * on its company. Those that edit outside their routines go together only if they make the same edits.
 */
export function roundsOf(candidates: readonly Candidate[], program: Program): Candidate[][] {
  const heightOf = heightsIn(program);
  const rounds = new Map<string, Candidate[]>();
  const placed = new Map<Routine, number>();
  for (const candidate of candidates) {
    const { routine, rewrite } = candidate;
    let key = JSON.stringify(rewrite.edits);
    if (rewrite.edits.every((edit) => contains(routine.span, edit))) {
      placed.set(routine, (placed.get(routine) ?? 0) + 1);
      key = `${heightOf(routine)}:${placed.get(routine)}`;
    }
    if (!rounds.has(key)) rounds.set(key, []);
    rounds.get(key)!.push(candidate);
  }
  return [...rounds.values()];
}
