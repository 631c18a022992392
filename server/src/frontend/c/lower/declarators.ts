import { constantValue } from "../../../program/arithmetic";
import type { Expression } from "../../../program/expression";
import { child, type Node } from "../syntax/tree";
import type { Context } from "./context";
import { mayChangeAfter } from "./effects";
import { lowerValue } from "./expressions";
import { modifiersOf, qualified, readSpecifiers } from "./specifiers";
import { attempt, type CType, folded, type Parameter, pointerTo, Unreadable, VOID } from "./types";

export interface Declared {
  /** The number of the token that names it. */
  readonly name?: number;
  readonly type: CType;
  /** The parameter list that applies to the name itself. */
  readonly parameterList?: Node;
}

/** A variable length is fixed where it is declared, whatever happens to its variables later. */
function readLength(context: Context, size: Node): Expression {
  const value = lowerValue(context, size);
  let length = value.expression;
  while (length.kind === "binary" && length.operator === "+" && constantValue(length.right) === 0) {
    length = length.left;
  }
  if (!mayChangeAfter(context, length, size.last)) return folded(length);
  return context.capture({ ...value, expression: length }, context.source.spanOf(size));
}

function arrayOf(context: Context, declarator: Node, of: CType): CType {
  const size = child(declarator, "size");
  const length = size && attempt(() => readLength(context, size));
  if (length instanceof Unreadable) return { kind: "unknown", reason: length.message };
  const { const: isConst, volatile } = of;
  const restrict = modifiersOf(context, declarator).includes("restrict");
  return { kind: "array", of, length, const: isConst, volatile, restrict };
}

/** Arrays and functions are passed as pointers. */
export function asParameter(type: CType): CType {
  if (type.kind === "array") return { ...pointerTo(type.of), restrict: type.restrict };
  return type.kind === "function" ? pointerTo(type) : type;
}

export function readParameter(context: Context, node: Node): Parameter | undefined {
  const { name, type } = readDeclarator(context, child(node, "declarator"), readSpecifiers(context, node));
  return type === VOID ? undefined : { name, type: asParameter(type) };
}

function functionReturning(context: Context, list: Node | undefined, returns: CType): CType {
  const declarations = list?.children.filter(({ type }) => type === "parameter_declaration") ?? [];
  const read = (): Parameter[] => declarations.flatMap((node) => readParameter(context, node) ?? []);
  return { kind: "function", returns, parameters: context.inScope(() => context.collect(read).result) };
}

export function readDeclarator(context: Context, declarator: Node | undefined, base: CType): Declared {
  let type = base;
  let parameterList: Node | undefined;
  for (let node = declarator; node;) {
    const form = node.type.replace(/^abstract_/, "");
    if (form === "pointer_declarator") type = qualified(pointerTo(type), modifiersOf(context, node));
    else if (form === "array_declarator") type = arrayOf(context, node, type);
    else if (form === "function_declarator") {
      parameterList = child(node, "parameters");
      type = functionReturning(context, parameterList, type);
    } else if (node.children.length === 0) return { name: node.first, type, parameterList };
    node = form === "parenthesized_declarator" ? node.children.at(-1) : child(node, "declarator");
  }
  return { type };
}
