import type { Scalar } from "../../../program/expression";
import type { Routine } from "../../../program/program";
import { child, type Node, part, parts } from "../syntax/tree";
import type { Context } from "./context";
import { declareFunction, makeVariable } from "./declarations";
import { asParameter, readDeclarator, readParameter } from "./declarators";
import { modifiersOf, readSpecifiers } from "./specifiers";
import { lowerBlock } from "./statements";
import { INT, type Parameter } from "./types";

/** Where the header could not be read, the name is the word before its first parenthesis. */
export function routineName({ source }: Context, node: Node): string {
  let declarator = child(node, "declarator");
  while (declarator && declarator.children.length > 0) {
    declarator = child(declarator, "declarator") ?? declarator.children.at(-1);
  }
  if (declarator) return source.word(declarator.first);
  const header = source.tokens.slice(node.first, part(node, "body").first);
  return (
    header.find((token, at) => token.kind === "name" && header[at + 1]?.text === "(")?.text ?? "(unnamed)"
  );
}

/** A struct that is passed by value lives in memory; a hidden scalar holds its place in the list. */
function declareParameter(context: Context, { name, type }: Parameter): Scalar {
  const storage = type.kind === "record" ? "local" : "parameter";
  const meaning = name === undefined ? undefined : makeVariable(context, name, type, storage);
  if (meaning && name !== undefined) context.declare(context.source.word(name), meaning);
  if (meaning?.kind === "variable" && meaning.variable.kind === "scalar") return meaning.variable;
  return {
    kind: "scalar",
    name: context.hiddenName("parameter"),
    storage: "hidden",
    type: { kind: "other", bytes: 8 },
  };
}

/** `f(n, a) int n; double a[n];` */
function declareOldStyle(context: Context, node: Node, names: readonly number[]): Scalar[] {
  const declared = new Map<string, Scalar>();
  for (const declaration of node.children.filter(({ type }) => type === "declaration")) {
    const base = readSpecifiers(context, declaration);
    for (const declarator of parts(declaration, "declarator")) {
      const { name, type } = readDeclarator(context, declarator, base);
      if (name !== undefined)
        declared.set(context.source.word(name), declareParameter(context, { name, type: asParameter(type) }));
    }
  }
  return names.map(
    (name) => declared.get(context.source.word(name)) ?? declareParameter(context, { name, type: INT }),
  );
}

function declareParameters(context: Context, node: Node, list: readonly Node[]): Scalar[] {
  const isBareName = ({ first, last }: Node): boolean =>
    first === last &&
    context.source.word(first) !== "void" &&
    context.lookUp(context.source.word(first))?.kind !== "type";
  if (list.length > 0 && list.every(isBareName))
    return declareOldStyle(
      context,
      node,
      list.map(({ first }) => first),
    );
  return list.flatMap((each) => {
    const parameter = each.type === "parameter_declaration" && readParameter(context, each);
    return parameter ? [declareParameter(context, parameter)] : [];
  });
}

/** Whether it is exposed is known only at the end of the file. */
export function lowerRoutine(context: Context, node: Node): Omit<Routine, "exposed"> {
  const { source } = context;
  const name = routineName(context, node);
  const { type, parameterList } = readDeclarator(
    context,
    child(node, "declarator"),
    readSpecifiers(context, node),
  );
  declareFunction(context, name, type, modifiersOf(context, node).includes("static"));
  context.routine = node;
  const { result: parameters, statements: body } = context.inScope(() =>
    context.collect(() => {
      const declared = declareParameters(context, node, parameterList?.children ?? []);
      context.emitAll(lowerBlock(context, part(node, "body")));
      return declared;
    }),
  );
  return {
    name,
    span: source.spanOf(node),
    parameters,
    body,
    entry: name === "main",
    included: source.isIncluded(node),
  };
}
