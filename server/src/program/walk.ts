import type { Expression, Place, Reference } from "./expression";
import type { Statement } from "./program";

export function childrenOf(statement: Statement): readonly Statement[] {
  if (statement.kind === "branch") return [...statement.then, ...statement.otherwise];
  return statement.kind === "loop" || statement.kind === "unsupported" ? statement.body : [];
}

/** Every statement at any depth, parents first. */
export function statementsIn(body: readonly Statement[], found: Statement[] = []): Statement[] {
  for (const statement of body) {
    found.push(statement);
    statementsIn(childrenOf(statement), found);
  }
  return found;
}

/** What a statement evaluates itself, in order, leaving out the statements inside it. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case "loop":
      return [statement.first, statement.last, statement.step];
    case "branch":
      return [statement.condition];
    case "assign":
      return [statement.value];
    case "store":
      return [statement.value, ...expressionsOfPlace(statement.target.place)];
    case "evaluate":
      return statement.values;
    case "jump":
      return statement.value ? [statement.value] : [];
    default:
      return [];
  }
}

export function expressionsOfPlace({ root, path }: Place): Expression[] {
  const found = root.kind === "aggregate" ? [] : [root];
  for (const step of path) if (step.kind === "subscript") found.push(step.index, step.lower, step.stride);
  return found;
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "load":
      return expressionsOfPlace(expression.reference.place);
    case "address":
      return expressionsOfPlace(expression.place);
    case "binary":
      return [expression.left, expression.right];
    case "select":
      return [expression.condition, expression.then, expression.otherwise];
    case "convert":
      return [expression.operand];
    case "allocate":
      return [expression.bytes];
    case "opaque":
      return expression.operands;
    case "call":
      return expression.arguments;
    default:
      return [];
  }
}

/** Every expression at any depth, in the order of evaluation: operands first. */
export function subexpressions(roots: readonly Expression[], found: Expression[] = []): Expression[] {
  for (const root of roots) {
    subexpressions(operandsOf(root), found);
    found.push(root);
  }
  return found;
}

export const loadsIn = (expressions: readonly Expression[]): Reference[] =>
  subexpressions(expressions).flatMap((each) => (each.kind === "load" ? [each.reference] : []));

/** A statement's own references: reads in source order, then the write. */
export function referencesOf(statement: Statement): Reference[] {
  const reads = loadsIn(expressionsOf(statement));
  return statement.kind === "store" ? [...reads, statement.target] : reads;
}
