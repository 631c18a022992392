import { constantValue } from "../../program/arithmetic";
import type { Loop } from "../../program/program";
import type { Edit } from "../../program/span";
import { conflictsIn } from "../dependence/conflict";
import { type Legality, allOf } from "../dependence/legality";
import { atom, equal, shifted } from "../dependence/polynomial";
import { Region } from "../dependence/region";
import { loopsIn, sameType } from "../dependence/syntax";
import { type Cuts, declaredBy, sharedScalar, skipsRest } from "../distribute/cuts";
import { type Part, statementsOf } from "../distribute/parts";
import { type Piece, copiesOf, withReplaced } from "../distribute/pieces";
import { mentionsIn } from "../distribute/renaming";
import { edited, occurrencesOf } from "../distribute/source";
import { type Written, isWritten, obstacleToMoving } from "./controls";
import { placeControls } from "./edits";
import { judgeOrders } from "./legality";

/**
 * A triangular solve by columns. `for j { for k < j: update(j, k); finish(j) }` becomes
 * `for k { finish(k); for j > k: update(j, k) }`, which keeps the order of each element's updates.
 */
export interface Sweep {
  readonly inner: Written;
  readonly pieces: readonly Piece[];
  /** They leave it to the caller to give the parts after the inner loop its index. */
  readonly edits: readonly Edit[];
  readonly legality: Legality;
}

/** The region is the outer loop, the parts make up its body, and the one `at` is the inner loop. */
export function sweepOf(
  region: Region,
  outer: Written,
  parts: readonly Part[],
  at: number,
  cuts: Cuts,
): Sweep | undefined {
  const { program, routine } = region;
  const [inner, ...others] = parts[at].statements;
  if (inner.kind !== "loop" || !isWritten(inner) || others.length > 0 || loopsIn(inner.body).length > 0)
    return undefined;
  const [before, after] = [parts.slice(0, at), parts.slice(at + 1)];
  const [start, finish] = [statementsOf(before), statementsOf(after)];
  const endsOnStatement = (outer.syntax.end?.start ?? Infinity) < parts[parts.length - 1].code.end;
  const isNamedIn = (name: string, { code }: Part): boolean => occurrencesOf(program, name, code).length > 0;
  const possible =
    finish.length > 0 &&
    stopsAtDiagonal(region, outer, inner) &&
    !cuts.legality.obstacle &&
    !(start.length > 0 && cuts.obstacleAt(at)) &&
    !endsOnStatement &&
    !skipsRest([inner, ...finish]) &&
    !sharedScalar(region, outer, [inner], finish) &&
    !obstacleToMoving(program, routine, [outer, inner]) &&
    mentionsIn(finish, inner.index) === 0 &&
    !after.some((part) => isNamedIn(inner.index.name, part)) &&
    !declaredBy(region, after).some(({ name }) => isNamedIn(name, parts[at])) &&
    !finishesTooEarly(region, outer, inner, after);
  const controls = possible ? controlsOf(region, outer, inner) : undefined;
  if (!controls) return undefined;

  const [updates] = copiesOf([outer], [inner]);
  const alone = new Region(program, withReplaced(routine, outer, [updates]), [updates]);
  const legality = allOf([() => cuts.legality, () => judgeOrders(alone, [updates, inner])([inner, updates])]);
  if (legality.obstacle) return undefined;
  const swept = [...after, parts[at]];
  const pieces =
    start.length > 0
      ? [{ parts: before }, { parts: swept, controls }]
      : [{ parts: [...before, ...swept], controls }];
  return { inner, pieces, edits: placeControls(program, [inner], controls.slice(1)), legality };
}

/** Whether the inner loop runs through the values that the outer has left behind. */
function stopsAtDiagonal({ values, indices }: Region, outer: Loop, inner: Loop): boolean {
  const step = constantValue(outer.step);
  const index = atom(indices.get(outer) ?? "");
  const known = new Map([[outer.index, index]]);
  return (
    (step === 1 || (step === -1 && outer.index.type.kind === "integer")) &&
    constantValue(inner.step) === step &&
    inner.progression === "add" &&
    sameType(inner.index.type, outer.index.type) &&
    equal(values.of(inner.first, known), values.of(outer.first, known)) &&
    equal(values.of(inner.last, known), shifted(index, -step))
  );
}

/** `finish(x)` and `update(j, k)` trade places exactly where `x` lies between `k` and `j`. */
function finishesTooEarly(region: Region, outer: Loop, inner: Loop, after: readonly Part[]): boolean {
  return conflictsIn(region).conflicts.some(
    ({ first, second, mayMeet }) =>
      first.loops.includes(inner) &&
      second.statement.span.start >= after[0].code.start &&
      mayMeet([
        { first: outer, second: outer, direction: -1 },
        { first: inner, second: outer, direction: 1 },
      ]),
  );
}

function controlsOf(
  { program }: Region,
  { index, step, syntax: j }: Written,
  inner: Written,
): string[] | undefined {
  const { text } = program;
  const k = inner.syntax;
  if (
    [j, k].some(
      ({ first, limit, control }) =>
        first.indirect || limit.indirect || text.slice(control.start, control.end).includes("\n"),
    )
  )
    return undefined;
  const { name } = inner.index;
  const rest = { start: j.first.end, end: j.control.end };
  const renamings = occurrencesOf(program, index.name, rest).map((span) => ({ ...span, text: name }));
  // In C the test and the step name the index, unless a macro does it for them.
  if (j.comparison && renamings.length < 2) return undefined;
  return [
    text.slice(k.control.start, k.first.end) + edited(program, rest, renamings),
    `${text.slice(j.control.start, j.first.start)}${name} ${constantValue(step) === 1 ? "+" : "-"} 1${text.slice(rest.start, rest.end)}`,
  ];
}
