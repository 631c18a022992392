import { binary, constant, type Expression, valueOf } from "../../../program/expression";
import type { Jump, Statement } from "../../../program/program";
import { ZERO } from "../integers";
import { scalarTypeOf } from "../names/entity";
import { attempt, refuse } from "../refusal";
import {
  assignmentIn,
  group,
  isEmpty,
  type Piece,
  placeOf,
  requireGroup,
  skip,
  slice,
  split,
  syntaxError,
  textOf,
} from "../text/piece";
import type { Term } from "../text/terms";
import { allocate, deallocate, pointAt } from "./allocation";
import { assign } from "./arrays";
import { callSubroutine } from "./calls";
import type { Context } from "./context";
import { entryOn } from "./entries";
import { operandOf, scalarOf } from "./expressions";
import { inputOutput } from "./input-output";
import { forall, where } from "./masked";

const KEYWORD =
  /^(?:continue$|call|if(?= *\()|go *to|exit\b|cycle\b|return\b|(?:error *)?stop\b|pause\b|allocate|deallocate|nullify|where|forall|entry\b|assign\b|print|read|write|open|close|inquire|rewind|backspace|end *file|flush)/;

export function returnFrom(context: Context): Jump {
  const { result } = context.scope.outline.unit;
  const entity = result && attempt(() => context.scope.find(textOf(result)));
  return {
    kind: "jump",
    to: "return",
    ...(entity?.kind === "scalar" && { value: valueOf(entity.variable) }),
    span: context.span,
  };
}

function jumpTo(label: Piece, context: Context): Jump {
  if (!/^\d+$/.test(textOf(label))) {
    if (isEmpty(label)) syntaxError(label.line);
    refuse(`${placeOf(label.line)} jumps to a label held in a variable`);
  }
  return context.jumps.to(String(Number(textOf(label))), context.span);
}

function jumpIf(condition: Expression, label: Piece, context: Context): void {
  context.emit({
    kind: "branch",
    condition,
    then: [jumpTo(label, context)],
    otherwise: [],
    span: context.span,
  });
}

/** Evaluates the value that a statement tests several times. */
export function selectorOf(piece: Piece, context: Context): Expression {
  const { type, at } = operandOf(context.terms.one(piece), context);
  const value = at([]);
  return value.kind === "variable" ? value : context.hold(value, textOf(piece), scalarTypeOf(type));
}

function goTo(rest: Piece, context: Context): void {
  const [labels, index] = group(rest) ?? [];
  if (!labels || !index) return context.emit(jumpTo(rest, context));
  const value = selectorOf(skip(index, /^,/), context);
  for (const [at, label] of split(labels).entries())
    jumpIf(binary("==", value, constant(at + 1)), label, context);
}

function conditional(rest: Piece, context: Context): void {
  const [test, action] = requireGroup(rest);
  if (/^\d/.test(textOf(action))) {
    const labels = split(action);
    if (labels.length !== 3) syntaxError(rest.line);
    const value = selectorOf(test, context);
    jumpIf(binary("<", value, ZERO), labels[0], context);
    jumpIf(binary("==", value, ZERO), labels[1], context);
    return context.emit(jumpTo(labels[2], context));
  }
  if (isEmpty(action)) syntaxError(rest.line);
  const condition = scalarOf(context.terms.one(test), context);
  const then: Statement[] = context.collect(() => lowerAction(action, context));
  context.emit({ kind: "branch", condition, then, otherwise: [], span: context.span });
}

function call(rest: Piece, statement: Piece, context: Context): void {
  if (/[(,] *[*&] *\d/.test(textOf(rest))) refuse(`${placeOf(rest.line)} has an alternate return`);
  const term = context.terms.one(rest);
  const [designator, terms]: [Term, readonly Term[]] =
    term.kind === "apply" ? [term.base, term.arguments] : [term, []];
  if (designator.kind !== "name" && designator.kind !== "member") syntaxError(rest.line);
  callSubroutine(designator, terms, statement, context);
}

/** Lowers a statement that holds no block. */
export function lowerAction(statement: Piece, context: Context): void {
  if (isEmpty(statement)) return;
  const { terms, span } = context;
  const assignment = assignmentIn(statement);
  if (assignment)
    return (assignment.pointer ? pointAt : assign)(
      terms.one(assignment.left),
      terms.one(assignment.right),
      context,
    );
  const word = KEYWORD.exec(textOf(statement))?.[0] ?? syntaxError(statement.line);
  const rest = slice(statement, word.length);
  const keyword = word.replaceAll(" ", "");
  switch (keyword) {
    case "continue":
    case "nullify":
      return;
    case "call":
      return call(rest, statement, context);
    case "if":
      return conditional(rest, context);
    case "goto":
      return goTo(rest, context);
    case "exit":
    case "cycle": {
      const jump = context.jumps.leave(keyword === "exit" ? "break" : "continue", textOf(rest), span);
      return context.emit(jump ?? syntaxError(rest.line));
    }
    case "return":
      return context.emit(returnFrom(context));
    case "stop":
    case "errorstop":
      return context.emit({ kind: "jump", to: "stop", span });
    case "allocate":
      return allocate(requireGroup(rest)[0], context);
    case "deallocate":
      return deallocate(requireGroup(rest)[0], context);
    case "where": {
      const [mask, action] = requireGroup(rest);
      return where([{ mask, assignments: [action] }], context);
    }
    case "forall": {
      const [header, action] = requireGroup(rest);
      return forall(header, action, context);
    }
    case "entry":
      // Calls that come in here are not matched with the routine.
      context.scope.file.incomplete = true;
      return context.emit({
        kind: "label",
        name: (entryOn(rest.line) ?? syntaxError(rest.line)).label,
        span,
      });
    case "assign":
      return refuse(`the ASSIGN statement on ${placeOf(rest.line)} is not modelled`);
    default:
      return inputOutput(keyword, rest, context);
  }
}
