import { addressedScalar, binary, constant, type Expression } from "../../../program/expression";
import type { Span } from "../../../program/span";
import { type Node, part, withoutParentheses } from "../syntax/tree";
import { lowerBlockCall } from "./blocks";
import type { Context, Value } from "./context";
import { convert } from "./conversions";
import { lowerValue } from "./expressions";
import { PURE_FUNCTIONS, READING_FUNCTIONS, RETURN_TYPES, type Role, ROLES } from "./library";
import { locate, write } from "./places";
import { INT, pointerTo, VOID } from "./types";

const NOTHING: Value = { expression: constant(0), type: INT };

/** GNU C offers the library under a second name, as in `__builtin_memcpy`. */
function withoutBuiltIn(name: string): string {
  const plain = name.replace(/^__builtin_/, "");
  return ROLES.has(plain) || PURE_FUNCTIONS.has(plain) || READING_FUNCTIONS.has(plain) ? plain : name;
}

function allocation(name: string, [first, second]: readonly Expression[]): Expression | undefined {
  if (name === "calloc") return second && { kind: "allocate", bytes: binary("*", first, second) };
  const bytes = name === "aligned_alloc" || name === "memalign" ? second : first;
  return bytes && { kind: "allocate", bytes };
}

/** `posix_memalign(&p, alignment, bytes)` assigns `p`, and does not leave it aliased. */
function allocateInto(context: Context, nodes: readonly Node[], span: Span): Value | undefined {
  if (nodes.length !== 3) return undefined;
  let pointer = withoutParentheses(nodes[0]);
  while (pointer.type === "cast_expression") pointer = withoutParentheses(part(pointer, "value"));
  if (pointer.type !== "pointer_expression" || context.source.word(pointer.first) !== "&") return undefined;
  const bytes = lowerValue(context, nodes[2]).expression;
  write(context, locate(context, part(pointer, "argument")), { kind: "allocate", bytes }, span);
  return NOTHING;
}

function libraryCall(
  context: Context,
  name: string,
  role: Role,
  values: Expression[],
  span: Span,
): Value | undefined {
  switch (role) {
    case "allocate": {
      const expression = allocation(name, values);
      return expression && { expression, type: pointerTo(VOID) };
    }
    case "free":
    case "assert":
      return { expression: { kind: "opaque", text: name, operands: values }, type: VOID };
    case "stop":
      context.emit({ kind: "jump", to: "stop", ...(values[0] && { value: values[0] }), span });
      return NOTHING;
    case "input":
    case "output": {
      const clobbers = role === "input" ? values.flatMap((value) => addressedScalar(value) ?? []) : [];
      context.emit({
        kind: "evaluate",
        values,
        inputOutput: true,
        ...(clobbers.length > 0 && { clobbers }),
        span,
      });
      return {
        expression: { kind: "opaque", text: name, operands: [] },
        type: RETURN_TYPES.get(name) ?? INT,
      };
    }
    default:
      return undefined;
  }
}

export function lowerCall(context: Context, node: Node): Value {
  const { source } = context;
  const span = source.spanOf(node);
  const target = withoutParentheses(part(node, "function"));
  const nodes = part(node, "arguments").children;
  const name = source.isName(target) ? withoutBuiltIn(source.word(target.first)) : undefined;
  const meaning = name === undefined ? undefined : context.lookUp(name);
  const isDirect = name !== undefined && (!meaning || meaning.kind === "function");
  const isLibrary = isDirect && !context.definedFunctions.has(name);
  const role = isLibrary ? ROLES.get(name) : undefined;
  const allocated = role === "allocateInto" && allocateInto(context, nodes, span);
  if (allocated) return allocated;

  const pointer = isDirect ? undefined : lowerValue(context, target);
  const type =
    pointer?.type.kind === "pointer" ? pointer.type.to : meaning?.kind === "function" && meaning.type;
  const signature = type && type.kind === "function" ? type : undefined;
  const given = nodes.map((each) => lowerValue(context, each));
  const moved = isLibrary && role === "block" && lowerBlockCall(context, node, name, given);
  if (moved) return moved;
  const values = given.map((each, at) => convert(each, signature?.parameters[at]?.type ?? VOID));

  const pure = isLibrary && PURE_FUNCTIONS.get(name);
  if (pure) return { expression: { kind: "opaque", text: name, operands: values }, type: pure };
  const known = isLibrary && role && libraryCall(context, name, role, values, span);
  if (known) return known;

  // A call through a pointer gets a name that no routine has, and the pointer as a last argument.
  const callee = isDirect ? name : `(*${source.textOf(target)})`;
  if (pointer) values.push(pointer.expression);
  const returns = signature?.returns ?? RETURN_TYPES.get(callee) ?? INT;
  return { expression: { kind: "call", callee, arguments: values, span }, type: returns };
}
