import type { Parser } from "web-tree-sitter";
import type { Program, Routine, Words } from "../../program/program";
import type { ReadOptions } from "../reader";
import { Callees } from "./lower/callees";
import { Context } from "./lower/context";
import { isDeclaration, lowerDeclaration } from "./lower/declarations";
import { LIBRARY_TYPES } from "./lower/library";
import { lowerRoutine, routineName } from "./lower/routines";
import { markThreadPrivate } from "./lower/threads";
import { attempt, Unreadable } from "./lower/types";
import { preprocess } from "./preprocess/preprocessor";
import { takeAnnotations } from "./syntax/annotations";
import { balanceBraces } from "./syntax/braces";
import { withStandardForms } from "./syntax/dialects";
import { parseFile } from "./syntax/parse";
import { Source } from "./syntax/source";
import type { Node } from "./syntax/tree";
import { wordsOf } from "./syntax/words";

function lowerFile(context: Context, nodes: readonly Node[]): Omit<Routine, "exposed">[] {
  for (const node of nodes) {
    if (node.type === "function_definition") context.definedFunctions.add(routineName(context, node));
  }

  const routines: Omit<Routine, "exposed">[] = [];
  for (const node of nodes) {
    markThreadPrivate(context, node);
    const failure = attempt(() => {
      if (node.type === "function_definition") routines.push(lowerRoutine(context, node));
      else if (isDeclaration(node)) lowerDeclaration(context, node);
      else if (node.first !== node.last || node.reason) context.noteUnread(node);
    });
    if (failure instanceof Unreadable) context.incomplete = true;
    context.routine = undefined;
  }
  return routines;
}

export function readC(parser: Parser, text: string, options: ReadOptions): Program {
  const { tokens: expanded, unreadHeaders, lineAt } = preprocess(text, options);
  const annotated = takeAnnotations(expanded);
  const tokens = balanceBraces(withStandardForms(annotated.tokens));
  const nodes = parseFile(parser, tokens, LIBRARY_TYPES.keys(), lineAt);
  const source = new Source(text, { ...annotated, tokens }, lineAt);
  let context = new Context(source, unreadHeaders);
  let routines = lowerFile(context, nodes);
  const callees = new Callees(context.presumptions.length > 0 ? routines : []);
  // Seldom needed: a function, which may be defined further down, changes the limit of a loop that calls it.
  if (!context.presumptions.every((holds) => attempt(() => holds(callees)) === true)) {
    context = new Context(source, unreadHeaders, callees);
    routines = lowerFile(context, nodes);
  }

  const { staticFunctions, addressedFunctions, globals } = context;
  let words: Words | undefined;
  return {
    language: "c",
    text,
    routines: routines.map((routine) => ({
      ...routine,
      exposed: !staticFunctions.has(routine.name) || addressedFunctions.has(routine.name),
    })),
    globals,
    incomplete: context.incomplete || unreadHeaders.length > 0,
    words: () => (words ??= wordsOf(text, expanded)),
  };
}
