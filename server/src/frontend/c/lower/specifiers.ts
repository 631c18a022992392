import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression } from "../../../program/expression";
import { isTypeof } from "../syntax/spelling";
import { child, type Node, part, parts } from "../syntax/tree";
import type { Context } from "./context";
import { readDeclarator } from "./declarators";
import { lowerValue, typeOfOperand } from "./expressions";
import { type DeclaredMember, layOut } from "./layout";
import { arithmetic, attempt, type CType, DOUBLE, INT, type Qualifiers, Unreadable, VOID } from "./types";

/** The qualifiers and storage classes among a node's children. */
export function modifiersOf({ source }: Context, node: Node): string[] {
  return node.children
    .filter(({ type }) => type === "type_qualifier" || type === "storage_class_specifier")
    .map(({ first }) => source.word(first).replace(/^__|__$/g, ""));
}

export function qualified(type: CType, modifiers: readonly string[]): CType {
  if (modifiers.length === 0) return type;
  const qualifiers: Qualifiers = {
    const: type.const || modifiers.includes("const") || modifiers.includes("constexpr"),
    volatile: type.volatile || modifiers.includes("volatile") || modifiers.includes("_Atomic"),
    restrict: type.restrict || modifiers.includes("restrict"),
  };
  return { ...type, ...qualifiers };
}

function keywordType(words: readonly string[]): CType {
  const has = (word: string): boolean => words.includes(word);
  if (has("void")) return VOID;
  if (has("float")) return arithmetic("real", 4);
  if (has("double")) return has("long") ? arithmetic("real", 16) : DOUBLE;
  const bytes = has("char") ? 1 : has("short") ? 2 : has("long") ? 8 : has("__int128") ? 16 : 4;
  return arithmetic(has("unsigned") ? "unsigned" : "integer", bytes);
}

function readEnum(context: Context, node: Node): CType {
  let next: Expression = constant(0);
  for (const enumerator of child(node, "body")?.children ?? []) {
    const name = context.source.word(enumerator.first);
    const given = child(enumerator, "value");
    const computed: Expression = given ? lowerValue(context, given).expression : next;
    const value = constantValue(computed);
    const expression: Expression = value === undefined ? computed : { kind: "constant", value, name };
    context.declare(name, { kind: "constant", value: { expression, type: INT } });
    next = binary("+", expression, constant(1));
  }
  return INT;
}

function readMembers(context: Context, declaration: Node): DeclaredMember[] {
  const { source } = context;
  const base = readSpecifiers(context, declaration);
  const specifier = part(declaration, "type");
  const shared = { first: declaration.first, last: specifier.first };
  if (!child(declaration, "declarator")) {
    return child(specifier, "name") ? [] : [{ name: "", type: base, hints: source.hintsBefore(shared) }];
  }
  return declaration.children.flatMap((declarator, position) => {
    if (declarator.role !== "declarator") return [];
    const { name, type } = readDeclarator(context, declarator, base);
    const clause = declaration.children[position + 1];
    const isBitField = clause?.type === "bitfield_clause";
    const bits = isBitField ? constantValue(lowerValue(context, clause.children[0]).expression) : undefined;
    if (isBitField && bits === undefined) throw new Unreadable("the width of a bit-field is not known");
    const first = declarator.first + Number(child(specifier, "body") !== undefined);
    const hints = source.hintsBefore(shared, { first, last: (isBitField ? clause : declarator).last + 1 });
    return [{ name: name === undefined ? "" : source.word(name), type, bits, hints }];
  });
}

function readRecord(context: Context, node: Node): CType {
  const { source } = context;
  const keyword = source.word(node.first);
  const name = child(node, "name");
  const body = child(node, "body");
  const tag = name && `${keyword} ${source.word(name.first)}`;
  const known = tag && (!body || context.isInThisScope(tag)) ? context.lookUp(tag) : undefined;
  const type: CType =
    known?.kind === "type"
      ? known.type
      : { kind: "record", record: { layout: context.notDeclared(`\`${tag}\``) } };
  if (tag && !known) context.declare(tag, { kind: "type", type });
  if (body && type.kind === "record") {
    const after = { first: body.last + 1, last: body.last + 1 };
    const hints = source.hintsBefore({ first: node.first + 1, last: body.first }, after);
    const members = (): DeclaredMember[] => body.children.flatMap((each) => readMembers(context, each));
    const layout = attempt(() => layOut(members(), keyword === "union", hints));
    type.record.layout = layout instanceof Unreadable ? layout.message : layout;
  }
  return type;
}

function namedType(context: Context, name: string): CType {
  const meaning = context.lookUp(name);
  if (meaning?.kind === "type") return meaning.type;
  return { kind: "unknown", reason: context.notDeclared(`the type \`${name}\``) };
}

function readBase(context: Context, node: Node): CType {
  const { source } = context;
  const word = source.word(node.first);
  if (node.type === "struct_specifier" || node.type === "union_specifier") return readRecord(context, node);
  if (node.type === "enum_specifier") {
    const operand = isTypeof(word) && child(node, "body")?.children.at(0)?.children.at(-1);
    return operand && operand.type === "sizeof_expression"
      ? typeOfOperand(context, operand)
      : readEnum(context, node);
  }
  const isKeyword = node.type === "sized_type_specifier" || /^(?:void|char|int|float|double)$/.test(word);
  if (!isKeyword) return namedType(context, word);
  return keywordType(source.tokens.slice(node.first, node.last + 1).map(({ text }) => text));
}

/** The type that a declaration starts with. */
export function readSpecifiers(context: Context, node: Node): CType {
  const specifier = child(node, "type");
  const base = specifier ? readBase(context, specifier) : INT;
  const inner = specifier?.type === "sized_type_specifier" ? modifiersOf(context, specifier) : [];
  const modifiers = [...modifiersOf(context, node), ...inner];
  const isComplex = base.kind === "arithmetic" && modifiers.some((word) => /^(?:_C|c)omplex$/.test(word));
  return qualified(isComplex ? arithmetic("complex", 2 * base.scalar.bytes) : base, modifiers);
}

/** The type in a cast or `sizeof`. */
export function readTypeName(context: Context, node: Node): CType {
  return readDeclarator(context, parts(node, "declarator")[0], readSpecifiers(context, node)).type;
}
