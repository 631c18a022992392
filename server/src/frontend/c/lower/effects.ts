import { addressedScalar, type Expression, type Scalar } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import { expressionsOf, statementsIn, subexpressions } from "../../../program/walk";
import type { Range } from "../syntax/source";
import type { Context } from "./context";

const CHANGES = /^(?:\+\+|--|(?:[-+*/%&|^]|<<|>>)?=)$/;
const lastChanges = new WeakMap<Range, Map<string, number>>();

export function touchesMemory(...expressions: Expression[]): boolean {
  return subexpressions(expressions).some(({ kind }) => kind === "load" || kind === "call");
}

export function scalarsRead(expressions: readonly Expression[]): Scalar[] {
  return subexpressions(expressions).flatMap((each) => (each.kind === "variable" ? [each.variable] : []));
}

/** What the statements assign, hand out the address of, or write through a pointer that was given its address. */
export function scalarsAssigned(context: Context, body: readonly Statement[]): Set<Scalar> {
  const assigned = new Set<Scalar>();
  for (const statement of statementsIn(body)) {
    if (statement.kind === "assign") assigned.add(statement.target);
    if (statement.kind === "loop") assigned.add(statement.index);
    if (statement.kind === "evaluate") statement.clobbers?.forEach((scalar) => assigned.add(scalar));
    for (const expression of subexpressions(expressionsOf(statement))) {
      const addressed = addressedScalar(expression);
      if (addressed) assigned.add(addressed);
    }
    const root = statement.kind === "store" ? statement.target.place.root : undefined;
    if (root?.kind === "variable")
      context.pointees.get(root.variable)?.forEach((scalar) => assigned.add(scalar));
  }
  return assigned;
}

/** For each name that the function at hand seems to assign, the last token where it does. */
function changesIn({ source }: Context, routine: Range): Map<string, number> {
  const changes = lastChanges.get(routine) ?? new Map<string, number>();
  if (lastChanges.has(routine)) return changes;
  for (let at = routine.first; at <= routine.last; at++) {
    if (source.tokens[at].kind !== "name") continue;
    let pairs = 1;
    while (source.word(at - pairs) === "(" && source.word(at + pairs) === ")") pairs++;
    if (CHANGES.test(source.word(at + pairs)) || ["++", "--", "&"].includes(source.word(at - pairs))) {
      changes.set(source.word(at), at);
    }
  }
  lastChanges.set(routine, changes);
  return changes;
}

/** The expression may have another value later in the function than at the token `at`. */
export function mayChangeAfter(context: Context, expression: Expression, at: number): boolean {
  const { routine } = context;
  if (!routine) return false;
  const changes = ({ name, aliased, storage }: Scalar): boolean =>
    aliased ||
    storage === "global" ||
    storage === "static" ||
    (changesIn(context, routine).get(name) ?? -1) > at;
  const isDeclared = (scalar: Scalar): boolean => context.undeclared.get(scalar.name) !== scalar;
  return touchesMemory(expression) || scalarsRead([expression]).filter(isDeclared).some(changes);
}
