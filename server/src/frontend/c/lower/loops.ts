import { constantValue } from "../../../program/arithmetic";
import {
  binary,
  type BinaryOperator,
  constant,
  type Expression,
  type Scalar,
  valueOf,
} from "../../../program/expression";
import type { Statement, WrittenLoop } from "../../../program/program";
import { expressionsOf } from "../../../program/walk";
import { indirect } from "../syntax/source";
import { child, type Node, part, parts, withoutParentheses } from "../syntax/tree";
import type { Context } from "./context";
import { type Count, countOf, mentions } from "./counting";
import { lowerDeclaration } from "./declarations";
import type { Test } from "./derived";
import { scalarsRead, touchesMemory } from "./effects";
import { lowerEffect, lowerValue } from "./expressions";
import { directivesOf, emitIrregular, emitSkipped } from "./irregular";
import { divert } from "./jumps";
import { lowerBlock } from "./statements";
import { attempt, Unreadable } from "./types";

const COMPARISON = /^(?:[<>]=?|!=)$/;

function lowerTest(context: Context, node: Node): Test {
  const condition = child(node, "condition");
  return context.collect(() => (condition ? lowerValue(context, condition).expression : constant(1)));
}

/** Splits the condition of `for (k = n; k-- > 0;)` into a test of `k` and the step that follows it. */
function lowerSteppingTest(
  context: Context,
  node: Node,
): { result: Expression; updates: Statement[] } | undefined {
  const written = child(node, "update") ? undefined : child(node, "condition");
  if (!written) return undefined;
  const condition = withoutParentheses(written);
  const compares = condition.type === "binary_expression";
  const stepper = compares ? part(condition, "left") : condition;
  const operator = compares ? context.source.word(stepper.last + 1) : "!=";
  if (stepper.type !== "update_expression" || !COMPARISON.test(operator)) return undefined;
  const index = part(stepper, "argument");
  if (index.first !== stepper.first || !context.source.isName(index)) return undefined;
  const { result, statements } = context.collect(() => {
    const limit = compares ? lowerValue(context, part(condition, "right")).expression : constant(0);
    return binary(operator as BinaryOperator, lowerValue(context, index).expression, limit);
  });
  if (statements.length > 0) return undefined;
  return { result, updates: context.collect(() => lowerEffect(context, stepper)).statements };
}

function lowerBody(context: Context, node: Node): Statement[] {
  const { breakLabel } = context;
  context.breakLabel = undefined;
  const body = lowerBlock(context, part(node, "body"));
  context.breakLabel = breakLabel;
  return body;
}

/** Takes the index's first value out of the header's assignments, if nothing after it minds. */
function takeFirst(index: Scalar, initial: Statement[]): Expression | undefined {
  const at = initial.findLastIndex((each) => each.kind === "assign" && each.target === index);
  const assignment = initial[at];
  if (assignment?.kind !== "assign") return undefined;
  const { value } = assignment;
  const inputs = scalarsRead([value]);
  const isIndependent = (later: Statement): boolean =>
    later.kind === "assign" &&
    !inputs.includes(later.target) &&
    !mentions(expressionsOf(later), index) &&
    !touchesMemory(later.value, value);
  if (!initial.slice(at + 1).every(isIndependent)) return undefined;
  initial.splice(at, 1);
  return value;
}

/** The value in `i = 0` or `int i = 0`, where that is all of the header's first part. */
function writtenFirst(initializer: Node | undefined): Node | undefined {
  if (initializer?.type === "assignment_expression") return part(initializer, "right");
  const declarators = initializer?.type === "declaration" ? parts(initializer, "declarator") : [];
  return declarators.length === 1 ? child(declarators[0], "value") : undefined;
}

function syntaxOf({ source }: Context, node: Node, count: Count, isPlainStart: boolean): WrittenLoop {
  const body = part(node, "body");
  const initializer = child(node, "initializer");
  const condition = withoutParentheses(part(node, "condition"));
  const update = child(node, "update");
  const first = isPlainStart ? writtenFirst(initializer) : undefined;
  const limit = count.limitSide && child(condition, count.limitSide);
  const control = source.spanOf({ first: node.first + 2, last: body.first - 2 });
  const hasDirective = /[\r\n]\s*#/.test(source.text.slice(control.start, control.end));
  const isPlain = first && limit && count.extraUpdates.length === 0 && !hasDirective;
  const limitSpan = source.spanOf(limit ?? condition);
  const declarator = initializer?.type === "declaration" ? child(initializer, "declarator") : undefined;
  return {
    kind: "written",
    header: source.spanOf({ first: node.first, last: body.first - 1 }),
    control: isPlain ? control : indirect(control),
    first: first ? source.spanOf(first) : indirect(initializer ? source.spanOf(initializer) : control),
    limit: isPlain && update ? limitSpan : indirect(limitSpan),
    comparison: count.comparison,
    step: update && source.spanOf(update),
    ...(declarator && { declaredType: source.spanOf({ first: node.first + 2, last: declarator.first - 1 }) }),
    body: source.spanOf(body),
  };
}

export function lowerFor(context: Context, node: Node): void {
  const span = context.source.spanOf(node);
  const [initial, updates, test] = lowerHeader(context, node);
  const stepping = lowerSteppingTest(context, node);
  const body = lowerBody(context, node);
  const count =
    test.statements.length > 0 && !stepping
      ? undefined
      : attempt(() => countOf(context, (stepping ?? test).result, stepping?.updates ?? updates, body));
  if (!count || count instanceof Unreadable) {
    const loopParts = { test, body, updates, testsFirst: true };
    // These come from the header of a loop that no fix may take apart.
    context.emitAll(initial.map((each) => ({ ...each, span: indirect(each.span) })));
    return count
      ? emitSkipped(context, node, loopParts, count.message)
      : emitIrregular(context, node, loopParts);
  }
  const { index, last, step, progression, extraUpdates } = count;
  const first = takeFirst(index, initial);
  const isCompound =
    child(node, "initializer")?.type === "assignment_expression" && first && mentions([first], index);
  const syntax = syntaxOf(context, node, count, first !== undefined && initial.length === 0 && !isCompound);
  const directives = directivesOf(context, node);
  context.emitAll(initial);
  const inBody = (tested: Expression): Expression => (stepping ? binary("+", tested, step) : tested);
  const counting = { index, first: inBody(first ?? valueOf(index)), last: inBody(last), step, progression };
  const loop: Statement = {
    kind: "loop",
    ...counting,
    body: [...body, ...extraUpdates],
    span,
    syntax,
    directives,
    ...(context.parallelRegion && { parallelRegion: context.parallelRegion }),
  };
  if (count.guards.length === 0) return context.emit(loop);
  const condition = count.guards.reduce((all, guard) => binary("&&", all, guard));
  const start: Statement = {
    kind: "assign",
    target: index,
    value: counting.first,
    span: indirect(syntax.header),
  };
  context.emit({
    kind: "branch",
    condition,
    then: [loop],
    otherwise: syntax.declaredType ? [] : [start],
    span,
  });
}

function lowerHeader(context: Context, node: Node): [Statement[], Statement[], Test] {
  const lowerPart = (role: string): Statement[] => {
    const found = child(node, role);
    const lower = found?.type === "declaration" ? lowerDeclaration : lowerEffect;
    return found ? context.collect(() => lower(context, found)).statements : [];
  };
  const initial = lowerPart("initializer");
  const failed = initial.find((each) => each.kind === "unsupported");
  if (failed) throw new Unreadable(failed.reason);
  return [initial, lowerPart("update"), lowerTest(context, node)];
}

export function lowerWhile(context: Context, node: Node): void {
  const test = lowerTest(context, node);
  const body = lowerBody(context, node);
  const testsFirst = node.type === "while_statement";
  const runsOnce = !testsFirst && test.statements.length === 0 && constantValue(test.result) === 0;
  if (!runsOnce) return emitIrregular(context, node, { test, body, updates: [], testsFirst });
  const span = indirect(context.source.spanOf(node));
  const continued = divert(context, body, "continue", span);
  const ended = divert(context, continued.body, "break", span);
  context.emitAll([...ended.body, ...continued.landing, ...ended.landing]);
}
