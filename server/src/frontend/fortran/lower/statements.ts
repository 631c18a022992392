import { type Expression, type Scalar, valueOf } from "../../../program/expression";
import type { Evaluation, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { opaque } from "../integers";
import type { Entity } from "../names/entity";
import { attempt, reasonOf, refuse } from "../refusal";
import type { Construct, Item } from "../text/constructs";
import { isInclude } from "../text/includes";
import { assignmentIn, NAME, namesIn, type Piece, spanFrom, spanOf, textOf, whole } from "../text/piece";
import { lowerAction } from "./actions";
import { lowerBlockConstruct } from "./blocks";
import type { Context } from "./context";
import { lowerDo } from "./loops";
import { addressOf } from "./views";

/** Whether a preprocessor conditional has a say in any part of it. */
export const isGuarded = (item: Item): boolean =>
  Boolean(item.line.guarded) ||
  (item.kind !== "statement" &&
    (Boolean(item.last.guarded) ||
      item.clauses.some(({ head, body }) => head.line.guarded || body.some(isGuarded))));

export function spanOfItem(item: Item): Span {
  const first = spanOf(whole(item.line));
  if (item.kind === "statement") return first;
  const span = spanFrom(first, spanOf(whole(item.last)));
  return isGuarded(item) ? { ...span, indirect: true } : span;
}

function entitiesIn(piece: Piece, context: Context): Map<string, Entity | undefined> {
  return new Map(namesIn(textOf(piece)).map((name) => [name, attempt(() => context.scope.find(name))]));
}

/** The effects of code that could not be read, judged by the names in it. Sizes that it only uses stay known. */
export function mentionsOf(piece: Piece, context: Context): Evaluation {
  const text = textOf(piece);
  const changesAll = /\b(?:call|read)\b/.test(text);
  const assigned = [...text.matchAll(/([a-z][\w$]*) *=(?!=)/g)].map(([, name]) => name);
  const values: Expression[] = [];
  const clobbers: Scalar[] = [];
  for (const [name, entity] of entitiesIn(piece, context)) {
    if (entity?.kind === "view") values.push(addressOf({ ...entity, axes: [] }));
    if (entity?.kind !== "scalar") continue;
    values.push(valueOf(entity.variable));
    const isFixed = entity.fixed || context.indices.has(entity.variable);
    if (!isFixed && (changesAll || assigned.includes(name))) clobbers.push(entity.variable);
  }
  return { kind: "evaluate", values, clobbers, span: spanOf(piece) };
}

function isArrayStatement(piece: Piece, context: Context): boolean {
  const left = assignmentIn(piece)?.left;
  if (!left) return /^(?:where|forall)\b/.test(textOf(piece));
  const entity = attempt(() => context.scope.find(NAME.exec(textOf(left))?.[0] ?? ""));
  return (
    textOf(left).includes(":") ||
    (entity?.kind === "view" && entity.axes.length > 0 && !textOf(left).includes("("))
  );
}

function giveUp(
  piece: Piece,
  error: unknown,
  context: Context,
  inside?: Statement[],
  span = spanOf(piece),
): void {
  const { file } = context.scope;
  const callsOwn = [...entitiesIn(piece, context)].some(
    ([name, entity]) =>
      file.externals.has(name) ||
      entity?.kind === "generic" ||
      (entity?.kind === "procedure" && entity.scope),
  );
  const unknownEffects = callsOwn || isInclude(piece.line);
  file.incomplete ||= unknownEffects;
  const body = inside ?? [];
  body.unshift(mentionsOf(piece, context));
  context.target = context.destination = undefined;
  context.emit({
    kind: "unsupported",
    reason: reasonOf(error),
    isLoop: isArrayStatement(piece, context),
    body,
    unknownEffects,
    span,
  });
}

/** A test that cannot be read costs the nest around it, and leaves the nests under it alone. */
export function conditionOr(
  head: Piece,
  work: () => Expression | undefined,
  context: Context,
): Expression | undefined {
  try {
    return work();
  } catch (error) {
    giveUp(head, error, context);
    return opaque(textOf(head));
  }
}

function lowerConstruct(construct: Construct, context: Context): void {
  if (construct.kind === "do") return lowerDo(construct, context);
  const { out } = context;
  const emitted = out.length;
  const [{ head }] = construct.clauses;
  try {
    if (construct.problem && construct.kind === "if")
      conditionOr(head, () => refuse(construct.problem ?? ""), context);
    else if (construct.problem) refuse(construct.problem);
    lowerBlockConstruct(construct, context);
  } catch (error) {
    context.out = out;
    out.length = emitted;
    const inside = context.collect(() => construct.clauses.forEach(({ body }) => lowerItems(body, context)));
    giveUp(head, error, context, inside, spanOfItem(construct));
  }
}

function lowerStatement(piece: Piece, context: Context): void {
  const { out } = context;
  const emitted = out.length;
  try {
    if (piece.line.problem) refuse(piece.line.problem);
    lowerAction(piece, context);
  } catch (error) {
    out.length = emitted;
    giveUp(piece, error, context);
  }
}

/** The labels at the end of a loop's body from which nothing more is done. */
function idleLabels({ clauses: [{ body }], end }: Construct): (string | undefined)[] {
  const last = body.at(-1);
  const endsInWork =
    last &&
    (last.kind === "statement" ? last.line : last.last) === end &&
    !/^(?:continue|end *do.*)$/.test(end?.text ?? "");
  const idle =
    last?.kind === "statement" && last.line.text === "continue" ? last.line.label?.name : undefined;
  return [endsInWork ? undefined : end?.label?.name, idle];
}

export function lowerItems(items: readonly Item[], context: Context): void {
  const { jumps } = context;
  for (const [at, item] of items.entries()) {
    const { line } = item;
    context.span = spanOf(whole(line));
    context.directives = line.directives;
    if (line.label) jumps.label(line.label.name, context.span, context.out);
    if (item.kind === "statement") {
      lowerStatement(whole(line), context);
      continue;
    }
    const isLoop = item.kind === "do";
    const following = items[at + 1]?.line.label?.name;
    const leavesAt = following ?? `after line ${item.last.row}`;
    jumps.frames.push({
      name: item.name && textOf(item.name),
      isLoop,
      continuesAt: isLoop ? idleLabels(item) : [],
      leavesAt,
    });
    lowerConstruct(item, context);
    jumps.frames.pop();
    if (isLoop) continue;
    const closing = spanOf(whole(item.last));
    if (item.end?.label) jumps.label(item.end.label.name, closing, context.out);
    if (!following && item.name) jumps.label(leavesAt, closing, context.out);
  }
}
