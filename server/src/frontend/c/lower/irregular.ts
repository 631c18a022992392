import { constantValue } from "../../../program/arithmetic";
import { constant, type Expression, valueOf } from "../../../program/expression";
import type { Loop, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { indirect } from "../syntax/source";
import { child, type Node, part } from "../syntax/tree";
import type { Context } from "./context";
import { derivedSyntax, hiddenScalar, type LoopParts } from "./derived";
import { type HiddenCount, hiddenCountOf } from "./hidden-count";
import { divert } from "./jumps";
import { linkFollowed } from "./pointers";
import { attempt, Unreadable } from "./types";

export function directivesOf({ source }: Context, node: Node): Loop["directives"] {
  return source.pragmasBefore(node.first).filter(({ text }) => !/^(?:end)?scop\b/.test(text));
}

function leaveUnless(condition: Expression, span: Span): Statement[] {
  if (constantValue(condition)) return [];
  const leave: Statement = { kind: "jump", to: "break", depth: 0, span };
  return [{ kind: "branch", condition, then: [], otherwise: [leave], span }];
}

/** One trip, which ends the loop where one of the conditions fails. */
function iterationOf(
  context: Context,
  parts: LoopParts,
  conditions: readonly Expression[],
  span: Span,
): Statement[] {
  const test = [...parts.test.statements, ...conditions.flatMap((each) => leaveUnless(each, span))];
  const [before, after] = parts.testsFirst ? [test, parts.updates] : [[], test];
  if (after.length === 0) return [...before, ...parts.body];
  const { body, landing } = divert(context, parts.body, "continue", span);
  return [...before, ...body, ...landing, ...after];
}

/** Counts to a variable that nothing sets, so that a value is assumed for it and stated. */
function assumedCount({ source }: Context, node: Node, { test }: LoopParts): HiddenCount {
  const keyword = source.word(node.first);
  const trips = hiddenScalar(`trips of the ${keyword} loop on line ${source.lineOf(node)}`);
  const range = { first: constant(1), last: valueOf(trips), step: constant(1) };
  return {
    index: hiddenScalar(keyword),
    ...range,
    progression: "add",
    setup: [],
    opening: [],
    rest: [test.result],
  };
}

export function emitSkipped(context: Context, node: Node, parts: LoopParts, reason: string): void {
  const span = context.source.spanOf(node);
  const body = iterationOf(context, parts, [parts.test.result], span);
  context.emit({ kind: "unsupported", reason, isLoop: true, body, unknownEffects: false, span });
}

/** Emits a loop that is not a plain `for`: one that counts in another way, or does not count. */
export function emitIrregular(context: Context, node: Node, parts: LoopParts): void {
  const { source } = context;
  const { test, testsFirst } = parts;
  const written = part(node, "body");
  const whole = source.spanOf(node);
  const header = source.spanOf({ first: node.first, last: written.first - 1 });
  const condition = child(node, "condition");
  const control = condition ? source.spanOf(condition) : header;
  const span = indirect(control);

  const found = attempt(() => hiddenCountOf(context, parts, span));
  if (found instanceof Unreadable) return emitSkipped(context, node, parts, found.message);
  const link = !found && linkFollowed(test.result, [...test.statements, ...parts.body, ...parts.updates]);
  if (link) return emitSkipped(context, node, parts, `the loop follows the links \`${link}\``);

  const { setup, opening, rest, ...range } = found ?? assumedCount(context, node, parts);
  const iteration = [...opening, ...iterationOf(context, parts, rest, span)];
  // The test that ends a counted loop still has its side effects, unless a `break` came first.
  const closing = found && testsFirst ? test.statements : [];
  const { body, landing } =
    closing.length > 0 ? divert(context, iteration, "break", span) : { body: iteration, landing: [] };
  const place = derivedSyntax(whole, header, control, source.spanOf(written));
  context.emitAll(setup);
  context.emit({ kind: "loop", ...range, body, ...place, directives: directivesOf(context, node) });
  context.emitAll([...closing.map((each) => ({ ...each, span })), ...landing]);
}
