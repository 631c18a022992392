import { constantValue } from "../../../program/arithmetic";
import { constant, type Expression } from "../../../program/expression";
import { literalBytes } from "../preprocess/literals";
import { child, type Node, part, parts } from "../syntax/tree";
import type { Context, Value } from "./context";
import { lowerValue } from "./expressions";
import { attempt, type CType, layoutOf, livesInMemory, type RecordType, Unreadable, VOID } from "./types";

export const isString = ({ type }: Node): boolean =>
  type === "string_literal" || type === "concatenated_string";

/** Counts the final zero too. */
export function stringLength({ source }: Context, node: Node): number {
  const strings = source.tokens.slice(node.first, node.last + 1).filter(({ kind }) => kind === "string");
  return strings.reduce((length, { text }) => length + literalBytes(text).length, 1);
}

const scalarCounts = new WeakMap<RecordType, number>();

/** How many values fill one object when its braces are left out. */
function scalarCount(type: CType): number {
  if (type.kind === "array") return ((type.length && constantValue(type.length)) ?? 1) * scalarCount(type.of);
  if (type.kind !== "record") return 1;
  const known = scalarCounts.get(type.record);
  if (known !== undefined) return known;
  const members = [...layoutOf(type.record).members.values()];
  const distinct = members.filter(({ offset }, at) => at === 0 || offset !== members[at - 1].offset);
  const total = distinct.reduce((count, member) => count + scalarCount(member.type), 0);
  scalarCounts.set(type.record, total);
  return total;
}

function listLength(context: Context, element: CType, list: Node): number | undefined {
  const perElement = scalarCount(element);
  let filled = 0;
  let longest = 0;
  for (const item of list.children) {
    const position = child(item, "designator")?.children.at(-1);
    const index = position && constantValue(lowerValue(context, position).expression);
    if (position && index === undefined) return undefined;
    if (index !== undefined) filled = index * perElement;
    const fillsElement =
      livesInMemory(element) && (position || item.type === "initializer_list" || isString(item));
    filled += fillsElement && filled % perElement === 0 ? perElement : 1;
    longest = Math.max(longest, filled);
  }
  return Math.ceil(longest / perElement);
}

/** Completes `a[]` from its initialiser. */
export function withInferredLength(context: Context, type: CType, initializer: Node): CType {
  if (type.kind !== "array" || type.length) return type;
  const length = isString(initializer)
    ? stringLength(context, initializer)
    : attempt(() => listLength(context, type.of, initializer));
  return length === undefined || length instanceof Unreadable ? type : { ...type, length: constant(length) };
}

/** A list is one opaque value, made of those of its items that are more than numbers. */
export function lowerInitializer(context: Context, node: Node): Value {
  if (node.type === "initializer_pair") return lowerInitializer(context, part(node, "value"));
  if (node.type !== "initializer_list") return lowerValue(context, node);
  const operands: Expression[] = node.children
    .filter(({ first, last }) => first !== last || context.source.tokens[first].kind === "name")
    .map((item) => lowerInitializer(context, item).expression);
  return { expression: { kind: "opaque", text: "{...}", operands }, type: VOID };
}

export interface MemberValue {
  readonly name: string;
  readonly offset: number;
  readonly type: CType;
  readonly value: Node;
}

/** What a list gives each member of a struct; nothing unless all that it gives are scalars. */
export function memberValues({ source }: Context, type: CType, list: Node): MemberValue[] | undefined {
  if (type.kind !== "record" || list.type !== "initializer_list") return undefined;
  const members = [...layoutOf(type.record).members];
  if (members.some(([, { overlaid }]) => overlaid)) return undefined;
  const given: MemberValue[] = [];
  let position = -1;
  for (const item of list.children) {
    const designators = parts(item, "designator");
    const named = designators.length === 1 ? source.word(designators[0].last) : undefined;
    position = designators.length > 0 ? members.findIndex(([name]) => name === named) : position + 1;
    const value = designators.length > 0 ? part(item, "value") : item;
    const [name, member] = members[position] ?? [];
    if (!member || livesInMemory(member.type) || value.type === "initializer_list") return undefined;
    given.push({ name, offset: member.offset, type: member.type, value });
  }
  return given;
}
