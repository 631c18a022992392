import type { Expression } from "../../../program/expression";
import type { Statement, WrittenLoop } from "../../../program/program";
import type { Span } from "../../../program/span";
import { ONE } from "../integers";
import { reasonOf, refuse } from "../refusal";
import type { Construct } from "../text/constructs";
import {
  after,
  assignmentIn,
  isEmpty,
  leadingName,
  type Piece,
  placeOf,
  requireGroup,
  skip,
  spanOf,
  split,
  syntaxError,
  whole,
  writtenOf,
} from "../text/piece";
import type { Context } from "./context";
import { integerOf, scalarOf } from "./expressions";
import { IterationSpace } from "./masked";
import { isGuarded, lowerItems, mentionsOf, spanOfItem } from "./statements";
import { repetition } from "./while";

const indirect = (span: Span): Span => ({ ...span, indirect: true });

function syntaxOf(construct: Construct, control: Piece, limits: readonly Piece[]): WrittenLoop {
  const { name, terminal, last, clauses } = construct;
  const written = spanOf(clauses[0].head);
  const header = isGuarded(construct) ? indirect(written) : written;
  const closing = spanOf(whole(last));
  const end: Span = last.label && !closing.indirect ? { start: last.label.start, end: closing.end } : closing;
  return {
    kind: "written",
    header,
    control: spanOf(control),
    first: spanOf(limits[0]),
    limit: spanOf(limits[1]),
    ...(limits.length > 2 && { step: spanOf(limits[2]) }),
    body:
      header.indirect || end.indirect
        ? indirect(spanOfItem(construct))
        : { start: header.end, end: end.start },
    end,
    ...(terminal && { label: terminal }),
    ...(name && { constructName: writtenOf(name) }),
  };
}

function countedLoop(
  construct: Construct,
  control: Piece,
  lowerBody: () => Statement[],
  context: Context,
): void {
  const [name, rest] = leadingName(control);
  const limits = split(after(rest, /^=/) ?? syntaxError(control.line));
  if (limits.length < 2 || limits.length > 3) syntaxError(control.line);
  const entity = context.scope.variable(name, true);
  if (entity.kind !== "scalar" || entity.type.category !== "integer")
    refuse(`the index \`${writtenOf(name)}\` is not an integer variable`);
  const index = entity.variable;
  if (context.indices.has(index)) refuse(`\`${writtenOf(name)}\` is the index of two nested loops`);
  const [first, last, step = ONE] = limits.map((limit) => integerOf(context.terms.one(limit), context));
  context.indices.add(index);
  const body = lowerBody();
  context.indices.delete(index);
  const syntax = syntaxOf(construct, control, limits);
  const { directives, parallelRegion } = construct.line;
  context.emit({
    kind: "loop",
    index,
    first,
    last,
    step,
    progression: "add",
    body,
    span: spanOfItem(construct),
    syntax,
    directives,
    ...(parallelRegion && { parallelRegion }),
  });
}

/** Its header says nothing of an index, so every span is indirect, and no rewrite touches it. */
function uncountedLoop(
  construct: Construct,
  test: Piece | undefined,
  lowerBody: () => Statement[],
  context: Context,
): void {
  const { line, terminal, clauses } = construct;
  const [span, header] = [indirect(spanOfItem(construct)), indirect(spanOf(clauses[0].head))];
  let condition: Expression | undefined;
  const preparation = context.collect(() => (condition = test && scalarOf(context.terms.one(test), context)));
  const { before, ...loop } = repetition(condition, preparation, lowerBody(), {
    span: header,
    place: placeOf(line),
  });
  for (const statement of before) context.emit(statement);
  context.emit({
    kind: "loop",
    ...loop,
    first: ONE,
    step: ONE,
    progression: "add",
    span,
    syntax: {
      kind: "written",
      header,
      control: header,
      first: header,
      limit: header,
      body: span,
      label: terminal,
    },
    directives: line.directives,
  });
}

export function lowerDo(construct: Construct, context: Context): void {
  const [{ head, body }] = construct.clauses;
  const control = skip(head, /^do *\d* *,?/);
  const span = spanOfItem(construct);
  const lowerBody = (): Statement[] => context.collect(() => lowerItems(body, context));
  const condition = assignmentIn(control) ? undefined : after(control, /^while(?= *\()/);
  try {
    if (construct.problem) refuse(construct.problem);
    if (condition || isEmpty(control))
      return uncountedLoop(construct, condition && requireGroup(condition)[0], lowerBody, context);
    const concurrent = after(control, /^concurrent(?= *\()/);
    if (!concurrent) return countedLoop(construct, control, lowerBody, context);
    context.span = span;
    new IterationSpace(requireGroup(concurrent)[0], context).run(() => lowerItems(body, context));
  } catch (error) {
    const header = mentionsOf(control, context);
    const inside = lowerBody();
    inside.unshift(header);
    context.emit({
      kind: "unsupported",
      reason: reasonOf(error),
      isLoop: true,
      body: inside,
      unknownEffects: false,
      span,
    });
  }
}
