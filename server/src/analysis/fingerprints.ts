import type { Program } from "../program/program";
import { contains, type Span } from "../program/span";
import type { Memory } from "./memory";
import type { Trial } from "./trials";

/** The spans of the routines that no other holds, in order. */
function outermost({ routines }: Program): Span[] {
  const spans: Span[] = [];
  for (const { span } of routines.toSorted((a, b) => a.span.start - b.span.start)) {
    if (span.start >= (spans.at(-1)?.end ?? 0)) spans.push(span);
  }
  return spans;
}

/**
 * Makes the keys under which scores are kept. They hold nothing that an edit of another routine changes.
 *
 * A rewrite within a routine rearranges that routine's accesses, so its score follows from the routine's text,
 * the key of its simulation and the edits. One that reaches outside alters declarations, so it also depends on
 * the text between the routines, and on `surroundings`: the included files and the options.
 */
export function fingerprinter(
  program: Program,
  surroundings: unknown,
  memory: Memory,
): (trial: Trial, simulationKey: string | undefined) => string {
  const { text, language } = program;
  const routines = outermost(program);
  const textOf = ({ start, end }: Span): string => text.slice(start, end);
  let frame: string | undefined;

  function frameDigest(): string {
    const gaps = [0, ...routines.map(({ end }) => end)].map((from, at) =>
      text.slice(from, routines[at]?.start),
    );
    return memory.digest([gaps, surroundings]);
  }

  function placeOf(span: Span, home: Span): unknown {
    if (contains(home, span)) return [span.start - home.start, span.end - home.start];
    const before = routines.findLastIndex(({ start }) => start <= span.start);
    const { start = 0, end = 0 } = routines[before] ?? {};
    const from = span.start < end ? start : end;
    const crossed = textOf({ start: from, end: Math.max(span.end, end) });
    frame ??= frameDigest();
    return [frame, before, crossed, span.start - from, span.end - from];
  }

  return ({ routine, edits, scope }, simulationKey) =>
    memory.digest([
      language,
      simulationKey,
      textOf(routine),
      [Math.max(scope.start, routine.start), Math.min(scope.end, routine.end)].map(
        (at) => at - routine.start,
      ),
      edits.map((edit) => [placeOf(edit, routine), edit.text]),
    ]);
}
