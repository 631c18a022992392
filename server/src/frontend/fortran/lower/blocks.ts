import { binary, type Expression } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import { ONE } from "../integers";
import { type Entity, scalarTypeOf, type View } from "../names/entity";
import { Specification } from "../names/specification";
import { attempt, refuse } from "../refusal";
import type { Clause, Construct, Item } from "../text/constructs";
import {
  after,
  group,
  type Piece,
  placeOf,
  requireGroup,
  skip,
  spanFrom,
  spanOf,
  split,
  syntaxError,
  textOf,
  whole,
  writtenOf,
} from "../text/piece";
import type { Term } from "../text/terms";
import { selectorOf } from "./actions";
import { materialise } from "./arrays";
import type { Context } from "./context";
import { assignable, operandFor, scalarOf } from "./expressions";
import { forall, where } from "./masked";
import { conditionOr, lowerItems, spanOfItem } from "./statements";

/** Emits a chain of branches. A clause without a test takes all that is left. */
function chain(
  construct: Construct,
  clauses: readonly Clause[],
  testOf: (head: Piece) => Expression | undefined,
  context: Context,
): void {
  const outer = context.out;
  const end = spanOfItem(construct);
  for (const { head, body } of clauses) {
    context.span = spanOf(head);
    const condition = conditionOr(head, () => testOf(head), context);
    if (!condition) {
      lowerItems(body, context);
      break;
    }
    const otherwise: Statement[] = [];
    const span = head === clauses[0].head ? end : spanFrom(spanOf(head), end);
    context.emit({
      kind: "branch",
      condition,
      then: context.collect(() => lowerItems(body, context)),
      otherwise,
      span,
    });
    context.out = otherwise;
  }
  context.out = outer;
}

function lowerIf(construct: Construct, context: Context): void {
  const testOf = (head: Piece): Expression | undefined => {
    const test = after(head, /^(?:else *)?if(?![\w$])/);
    return test && scalarOf(context.terms.one(requireGroup(test)[0]), context);
  };
  chain(construct, construct.clauses, testOf, context);
}

function lowerSelect(construct: Construct, context: Context): void {
  const [{ head }, ...cases] = construct.clauses;
  const subject =
    after(head, /^select *case/) ?? refuse(`the SELECT on ${placeOf(head.line)} chooses by type or rank`);
  const selector = selectorOf(requireGroup(subject)[0], context);
  const matches = (term: Term): Expression => {
    if (term.kind !== "range") return binary("==", selector, scalarOf(term, context));
    const above = term.first && binary(">=", selector, scalarOf(term.first, context));
    const below = term.last && binary("<=", selector, scalarOf(term.last, context));
    return above && below ? binary("&&", above, below) : (above ?? below ?? ONE);
  };
  const isDefault = (clause: Piece): boolean => /^case *default/.test(textOf(clause));
  const testOf = (clause: Piece): Expression | undefined => {
    if (isDefault(clause)) return undefined;
    const tests = context.terms.list(requireGroup(skip(clause, /^case/))[0]).map(matches);
    return tests.length === 0 ? syntaxError(clause.line) : tests.reduce((a, b) => binary("||", a, b));
  };
  chain(
    construct,
    cases.toSorted((a, b) => Number(isDefault(a.head)) - Number(isDefault(b.head))),
    testOf,
    context,
  );
}

function associated(selector: Piece, name: string, context: Context): Entity {
  const term = context.terms.one(selector);
  const entity = assignable(term, context);
  const reopened = (view: View): View => ({ ...view, open: view.axes.length, descriptor: undefined });
  if (entity) return entity.kind === "view" ? reopened(pinned(entity, name, context)) : entity;
  const operand = operandFor(entity, term, context);
  if (operand.shape.length > 0) return reopened(materialise(operand, term, context));
  return {
    kind: "value",
    type: operand.type,
    value: context.hold(operand.at([]), name, scalarTypeOf(operand.type)),
  };
}

/** The subscripts of a selector are evaluated once, on entry. */
function pinned(view: View, name: string, context: Context): View {
  const pin = (value: Expression): Expression => {
    const steady =
      value.kind === "constant" ||
      (value.kind === "variable" &&
        (value.variable.storage === "hidden" || context.indices.has(value.variable)));
    return steady ? value : context.hold(value, `a subscript of ${name}`);
  };
  const open = new Set(view.axes.map(({ slot }) => slot));
  const path = view.place.path.map((step, slot) =>
    step.kind === "subscript" && !open.has(slot) ? { ...step, index: pin(step.index) } : step,
  );
  const axes = view.axes.map((axis) =>
    axis.first === axis.lower ? axis : { ...axis, first: pin(axis.first) },
  );
  return { ...view, place: { ...view.place, path }, axes };
}

function lowerAssociate({ clauses: [{ head, body }] }: Construct, context: Context): void {
  const bindings = split(requireGroup(skip(head, /^associate/))[0]).map((item): [string, Entity] => {
    const [name, selector = syntaxError(head.line)] = split(item, "=>");
    return [textOf(name), associated(selector, writtenOf(name), context)];
  });
  context.within(context.inner(bindings), () => lowerItems(body, context));
}

function lowerBlock({ clauses: [{ body }] }: Construct, context: Context): void {
  const specification = new Specification();
  const executable = body.filter((item) => item.kind !== "statement" || !specification.read(item.line));
  const scope = context.inner([], specification);
  for (const declaration of specification.declarations.values()) attempt(() => scope.entity(declaration));
  for (const statement of scope.prologue) context.emit(statement);
  context.within(scope, () => lowerItems(executable, context));
}

const statementsOf = (body: readonly Item[]): Piece[] => body.map(({ line }) => whole(line));

/** Lowers any construct but `DO`. */
export function lowerBlockConstruct(construct: Construct, context: Context): void {
  const [{ head, body }] = construct.clauses;
  switch (construct.kind) {
    case "if":
      return lowerIf(construct, context);
    case "select":
      return lowerSelect(construct, context);
    case "associate":
      return lowerAssociate(construct, context);
    case "where": {
      const maskOf = (clause: Piece): Piece | undefined => group(skip(clause, /^(?:else *)?where/))?.[0];
      return where(
        construct.clauses.map((clause) => ({
          mask: maskOf(clause.head),
          assignments: statementsOf(clause.body),
        })),
        context,
      );
    }
    case "forall":
      context.span = spanOfItem(construct);
      for (const statement of statementsOf(body))
        forall(requireGroup(skip(head, /^forall/))[0], statement, context);
      return;
    default:
      return lowerBlock(construct, context);
  }
}
