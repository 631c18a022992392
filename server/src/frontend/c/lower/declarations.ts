import { constantValue } from "../../../program/arithmetic";
import type { Aggregate, Expression, Place, Scalar, Variable } from "../../../program/expression";
import type { Span } from "../../../program/span";
import { child, type Node, parts } from "../syntax/tree";
import { convert } from "./conversions";
import type { Context, Meaning, Mutable } from "./context";
import { readDeclarator } from "./declarators";
import { lowerInitializer, type MemberValue, memberValues, withInferredLength } from "./initializers";
import { write } from "./places";
import { modifiersOf, readSpecifiers } from "./specifiers";
import { attempt, type CType, isInteger, livesInMemory, scalarTypeOf, sizeOf, Unreadable } from "./types";

/** As `modifiersOf` spells them: `__thread` loses its underscores. */
const THREAD_LOCAL = /^(?:_Thread_local|thread_local|thread)$/;

export function makeVariable(
  context: Context,
  at: number,
  type: CType,
  storage: Variable["storage"],
): Meaning {
  const { source } = context;
  const common = { name: source.word(at), storage, declaration: source.spanOf({ first: at, last: at }) };
  const volatile = type.volatile ? { volatile: true } : {};
  const restrict = type.restrict ? { restrict: true } : {};
  const variable = attempt((): Variable => {
    if (livesInMemory(type)) return { kind: "aggregate", ...common, ...volatile, bytes: sizeOf(type) };
    return { kind: "scalar", ...common, ...volatile, ...restrict, type: scalarTypeOf(type) };
  });
  if (variable instanceof Unreadable) return { kind: "unreadable", reason: variable.message };
  return { kind: "variable", variable, type };
}

/** Every declaration of one global yields the same variable. A later one may give its length. */
function linkedVariable(context: Context, at: number, type: CType, storage: Variable["storage"]): Meaning {
  const name = context.source.word(at);
  const earlier = context.linked.get(name);
  let meaning = makeVariable(context, at, type, storage);
  if (earlier?.kind === "variable") {
    const { variable } = earlier;
    const givesLength = type.kind === "array" && type.length;
    if (!givesLength || variable.kind !== "aggregate" || meaning.kind !== "variable") return earlier;
    Object.assign(variable, meaning.variable, { storage: variable.storage });
    meaning = { ...meaning, variable };
  } else if (meaning.kind === "variable") {
    context.globals.push(meaning.variable);
  }
  context.linked.set(name, meaning);
  return meaning;
}

export function declareFunction(context: Context, name: string, type: CType, isStatic: boolean): void {
  context.declare(name, { kind: "function", type });
  if (isStatic) context.staticFunctions.add(name);
}

/** Member by member, so that sizes and allocations which a struct starts with are found. */
function initializeMembers(
  context: Context,
  root: Aggregate,
  type: CType,
  members: readonly MemberValue[],
  span: Span,
): void {
  const whole = {
    place: { root, path: [] },
    type,
    name: root.name,
    text: root.name,
    span: root.declaration ?? span,
  };
  const values = members.map((member) => convert(lowerInitializer(context, member.value), member.type));
  // The members that the list leaves out are cleared.
  write(context, whole, { kind: "opaque", text: "{...}", operands: [] }, span);
  members.forEach(({ name, offset, type }, at) => {
    const place: Place = { root, path: [{ kind: "field", name, offset }] };
    write(context, { ...whole, place, type, text: `${root.name}.${name}` }, values[at], span);
  });
}

function initialize(context: Context, meaning: Meaning, initializer: Node, declaration: Node): void {
  const span = context.source.spanOf(declaration);
  if (meaning.kind !== "variable") {
    const values = [lowerInitializer(context, initializer).expression];
    return context.emit({ kind: "evaluate", values, span });
  }
  const { variable, type } = meaning;
  const isLocalAggregate = variable.kind === "aggregate" && variable.storage === "local";
  const members = isLocalAggregate && memberValues(context, type, initializer);
  if (members) return initializeMembers(context, variable, type, members, span);
  const value = convert(lowerInitializer(context, initializer), type);
  if (variable.kind === "aggregate") {
    if (variable.storage !== "local") return;
    const { name } = variable;
    const place = { root: variable, path: [] };
    return write(context, { place, type, name, text: name, span: variable.declaration ?? span }, value, span);
  }
  const known = type.const && !type.volatile && isInteger(type) ? constantValue(value) : undefined;
  if (known !== undefined) meaning.value = { kind: "constant", value: known, name: variable.name };
  if (variable.storage === "local")
    context.emit({ kind: "assign", target: variable, value, declares: true, span });
  else (variable as Mutable<Scalar>).initial = value;
}

/** GNU C's `__auto_type` is the type of the initial value. */
function inferredType(context: Context, declaration: Node, declarator: Node): CType | undefined {
  const [specifier, value] = [child(declaration, "type"), child(declarator, "value")];
  if (!specifier || !value || context.source.word(specifier.first) !== "__auto_type") return undefined;
  return context.collect(() => lowerInitializer(context, value)).result.type;
}

function declareOne(context: Context, declaration: Node, declarator: Node, base: CType): void {
  const declared = readDeclarator(
    context,
    declarator,
    inferredType(context, declaration, declarator) ?? base,
  );
  if (declared.name === undefined) return;
  const name = context.source.word(declared.name);
  const modifiers = modifiersOf(context, declaration);
  const isStatic = modifiers.includes("static");
  const initializer = child(declarator, "value");
  const type = initializer ? withInferredLength(context, declared.type, initializer) : declared.type;
  if (type.kind === "function") return declareFunction(context, name, type, isStatic);

  const isLinked = !context.routine || modifiers.includes("extern");
  const meaning = isLinked
    ? linkedVariable(context, declared.name, type, isStatic ? "static" : "global")
    : makeVariable(context, declared.name, type, isStatic ? "static" : "local");
  if (!isLinked && isStatic && meaning.kind === "variable") context.globals.push(meaning.variable);
  if (meaning.kind === "variable" && modifiers.some((word) => THREAD_LOCAL.test(word)))
    Object.assign(meaning.variable, { threadPrivate: true });
  context.declare(name, meaning);
  if (!initializer) return;

  const failure = attempt(() =>
    context.sequenced(() => initialize(context, meaning, initializer, declaration)),
  );
  if (!(failure instanceof Unreadable)) return;
  if (!isLinked && !isStatic) return context.emitUnsupported(failure.message, declaration);
  const initial: Expression = { kind: "opaque", text: name, operands: [] };
  if (meaning.kind === "variable" && meaning.variable.kind === "scalar")
    Object.assign(meaning.variable, { initial });
}

function declareType(context: Context, definition: Node, declarator: Node, base: CType): void {
  const { source } = context;
  const { name, type } = readDeclarator(context, declarator, base);
  if (name === undefined) return;
  const { aligned, unknown } = source.hintsBefore({ first: declarator.first + 1, last: declarator.last + 1 });
  const changed = unknown ?? (type.kind === "record" ? undefined : source.hintsBefore(definition).unknown);
  const reason = `the layout that \`${changed}\` gives \`${source.word(name)}\` is not known`;
  const named: CType = changed
    ? { kind: "unknown", reason }
    : aligned
      ? { ...type, alignment: aligned }
      : type;
  context.declare(source.word(name), { kind: "type", type: named });
}

/** A declaration, a `typedef`, or a struct, union or enum that stands alone. */
export function lowerDeclaration(context: Context, node: Node): void {
  const isBare = node.type.endsWith("_specifier");
  const base = readSpecifiers(context, isBare ? { ...node, children: [{ ...node, role: "type" }] } : node);
  const declare = node.type === "type_definition" ? declareType : declareOne;
  for (const declarator of parts(node, "declarator")) declare(context, node, declarator, base);
}

export const isDeclaration = ({ type }: Node): boolean =>
  type === "declaration" || type === "type_definition" || type.endsWith("_specifier");
