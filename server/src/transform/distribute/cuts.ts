import type { Expression, Variable } from "../../program/expression";
import type { Loop, Statement } from "../../program/program";
import { contains } from "../../program/span";
import { childrenOf, expressionsOf, statementsIn, subexpressions } from "../../program/walk";
import { type Conflict, conflictsIn } from "../dependence/conflict";
import { checkControl, checkScalarAliases, obstacleInOwnCode } from "../dependence/effects";
import { LEGAL, type Legality, allOf } from "../dependence/legality";
import { alwaysAssigns, mayBeReadAfter, readsIncoming } from "../dependence/liveness";
import { type Region, baseOf, directionOf } from "../dependence/region";
import { assignedIn, readIn } from "../dependence/syntax";
import { type Part, statementsOf } from "./parts";
import { occurrencesOf } from "./source";

/** Where perfectly nested loops may be cut in two. A cut is named by the part that follows it. */
export interface Cuts {
  /** What every cut rests on. */
  readonly legality: Legality;
  obstacleAt(cut: number): string | undefined;
}

/** The region is the outermost of the loops, and the parts make up the body of the innermost. */
export function judgeCuts(region: Region, loops: readonly Loop[], parts: readonly Part[]): Cuts {
  let conflicts: Conflict[] = [];
  const legality = allOf([
    () => checkControl(statementsOf(parts)),
    () => checkRepeatable(region, loops),
    () => checkScalarAliases(region),
    () => {
      const found = conflictsIn(region);
      conflicts = found.conflicts;
      return found.legality;
    },
  ]);
  const positions = new Map(
    parts.flatMap((part, at) => statementsIn(part.statements).map((each) => [each, at] as const)),
  );
  const backward = conflicts.flatMap((conflict) => {
    const [from = 0, to = 0] = [conflict.first, conflict.second].map((each) => positions.get(each.statement));
    return from < to && runsBackward(conflict, loops, loops) ? [{ from, to, conflict }] : [];
  });
  const obstacleAt = (cut: number): string | undefined => {
    const [before, after] = [parts.slice(0, cut), parts.slice(cut)];
    if (skipsRest(statementsOf(before))) return "a jump may skip the rest of an iteration";
    const crossing = backward.find(({ from, to }) => from < cut && cut <= to)?.conflict;
    return (
      legality.obstacle ??
      sharedScalar(region, loops[0], statementsOf(before), statementsOf(after)) ??
      sharedDeclaration(region, before, after) ??
      (crossing && describe(crossing))
    );
  };
  return { legality, obstacleAt };
}

/** Whether the second access may touch, in an earlier iteration, what the first touches in a later one. */
export function runsBackward(conflict: Conflict, first: readonly Loop[], second: readonly Loop[]): boolean {
  const carriedBy = (level: number): boolean =>
    conflict.mayMeet(
      first
        .slice(0, level + 1)
        .map((loop, at) => ({ first: loop, second: second[at], direction: at < level ? 0 : -1 })),
    );
  return conflict.commutes !== "exactly" && first.some((_, level) => carriedBy(level));
}

/** Whether the loops' headers give the same iterations wherever in the region they are evaluated. */
export function checkRepeatable({ assigned, values }: Region, loops: readonly Loop[]): Legality {
  for (const [at, loop] of loops.entries()) {
    const name = `\`${loop.index.name}\``;
    const own = obstacleInOwnCode(loop);
    if (own) return { obstacle: own };
    if (!directionOf(loop)) return { obstacle: `the loop over ${name} has no fixed step up or down` };
    const outer = loops.slice(0, at).map(({ index }) => index);
    const changes = (each: Expression): boolean =>
      each.kind === "load"
        ? values.mayChange(each.reference)
        : each.kind === "variable" && assigned.has(each.variable) && !outer.includes(each.variable);
    if (subexpressions(expressionsOf(loop)).some(changes))
      return { obstacle: `the bounds of ${name} may change inside the loops` };
  }
  return LEGAL;
}

/** Whether a jump may leave the statements for the next iteration of the loop round them. */
export function skipsRest(body: readonly Statement[], depth = 0): boolean {
  return body.some((each) =>
    each.kind === "jump"
      ? (each.depth ?? 0) >= depth
      : skipsRest(childrenOf(each), depth + Number(each.kind === "loop")),
  );
}

/** Why a scalar makes it matter whether two bodies take turns or run apart. `loop` is where both have ended. */
export function sharedScalar(
  { program, routine }: Region,
  loop: Loop,
  first: readonly Statement[],
  second: readonly Statement[],
): string | undefined {
  const used = [first, second].map((body) => new Set([...assignedIn(body), ...readIn(body)]));
  for (const scalar of assignedIn([...first, ...second])) {
    if (!used.every((each) => each.has(scalar))) continue;
    if (readsIncoming(first, scalar) || readsIncoming(second, scalar))
      return `\`${scalar.name}\` carries a value from one statement to another`;
    if (!alwaysAssigns(second, scalar) && mayBeReadAfter(program, routine, loop, scalar))
      return `the last value given to \`${scalar.name}\` may be read after the loops`;
  }
  return undefined;
}

/** The variables that the parts declare for those that follow. */
export function declaredBy({ accesses }: Region, parts: readonly Part[]): Variable[] {
  const body = statementsOf(parts);
  const roots = accesses.map(({ reference }) => baseOf(reference.place));
  const used = accesses.map(({ statement }) => statement);
  const variables = [
    ...assignedIn([...body, ...used]),
    ...readIn(body),
    ...roots.filter((root) => root.kind === "aggregate"),
  ];
  const declaring = parts.filter(({ statements }) => statements.every((each) => !childrenOf(each).length));
  return variables.filter(
    ({ declaration, storage }) =>
      declaration && storage !== "hidden" && declaring.some(({ code }) => contains(code, declaration)),
  );
}

function sharedDeclaration(region: Region, before: Part[], after: Part[]): string | undefined {
  const rest = statementsOf(after);
  const used = new Set<Variable>([...assignedIn(rest), ...readIn(rest)]);
  const declaredBefore = ({ declaration }: Variable): boolean =>
    before.some(({ code }) => declaration && contains(code, declaration));
  const shared =
    [...used].find(declaredBefore) ??
    declaredBy(region, before).find(({ name }) =>
      after.some(({ code }) => occurrencesOf(region.program, name, code).length > 0),
    );
  return shared && `\`${shared.name}\` is declared in one part of the loop and used in another`;
}

function describe({ first: { reference: later }, second: { reference: earlier } }: Conflict): string {
  const does = later.access === "read" ? "read" : "overwrite";
  const did = earlier.access === "read" ? "read" : "wrote";
  return `\`${later.text}\` may ${does} what \`${earlier.text}\` ${did} in an earlier iteration`;
}
