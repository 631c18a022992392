import { applyEdits, type Span } from "../program/span";
import type { Diagnostic, FileReport, Fix } from "./result";

/** Which fixes may be applied, besides the safe ones of warnings. */
export interface FixPolicy {
  readonly unsafe?: boolean;
  readonly hints?: boolean;
}

export interface ChosenFix {
  readonly function: string;
  readonly fix: Fix;
}

export interface Fixed {
  readonly text: string;
  /** In order. The edits of each refer to the text of its own pass. */
  readonly applied: readonly ChosenFix[];
  /** The analysis of `text`. */
  readonly report: FileReport;
  /** False if fixes were still on offer when the passes ran out. */
  readonly isSettled: boolean;
}

const LEAST_PASSES = 8;
const PASSES_PER_FINDING = 4;

/** The best fix of each finding that has one under the policy. */
function bestFixes(diagnostics: readonly Diagnostic[], policy: FixPolicy): ChosenFix[] {
  return diagnostics
    .filter(({ severity }) => severity === "warning" || policy.hints)
    .flatMap((finding) => {
      const fix = finding.fixes.find(({ safe }) => safe || policy.unsafe);
      return fix ? [{ function: finding.function, fix }] : [];
    });
}

function reachOf({ transform, edits }: Fix): Span {
  const changesLayout = transform === "pad" || transform === "split-struct";
  if (changesLayout) return { start: 0, end: Infinity };
  return {
    start: Math.min(...edits.map(({ start }) => start)),
    end: Math.max(...edits.map(({ end }) => end)),
  };
}

/**
 * Each fix is proved against the text without the others. So two in one function clash even if their edits lie
 * apart: they may reorder the same loops, or declare the same name.
 */
function clash(a: ChosenFix, b: ChosenFix): boolean {
  const [first, second] = [reachOf(a.fix), reachOf(b.fix)];
  return a.function === b.function || (first.start <= second.end && second.start <= first.end);
}

function onePass({ diagnostics }: FileReport, policy: FixPolicy): ChosenFix[] {
  const ranked = bestFixes(diagnostics, policy).sort(
    (a, b) => Number(b.fix.safe) - Number(a.fix.safe) || b.fix.savedShare - a.fix.savedShare,
  );
  const chosen: ChosenFix[] = [];
  for (const candidate of ranked) {
    if (!chosen.some((other) => clash(candidate, other))) chosen.push(candidate);
  }
  return chosen;
}

/** Applies the best fixes and analyses again, until none is left. */
export async function applyFixes(
  original: string,
  policy: FixPolicy,
  analyze: (text: string) => Promise<FileReport>,
): Promise<Fixed> {
  let state: Fixed = { text: original, applied: [], report: await analyze(original), isSettled: true };
  const passes = LEAST_PASSES + PASSES_PER_FINDING * state.report.diagnostics.length;
  const visited = new Map<string, Fixed>();
  for (;;) {
    const chosen = onePass(state.report, policy);
    if (chosen.length === 0) return state;
    if (visited.size === passes) return { ...state, isSettled: false };
    visited.set(state.text, state);
    const edits = chosen.flatMap(({ fix }) => fix.edits);
    const text = applyEdits(state.text, edits);
    // Stopping where a cycle was entered lets a second run, which starts there, stop there too.
    const earlier = visited.get(text);
    if (earlier) return earlier;
    state = { ...state, text, applied: [...state.applied, ...chosen], report: await analyze(text) };
  }
}
