import type { Expression } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import { child, type Node, part } from "../syntax/tree";
import type { Context } from "./context";
import { isDeclaration, lowerDeclaration } from "./declarations";
import { lowerEffect, lowerSettled } from "./expressions";
import { lowerFor, lowerWhile } from "./loops";
import { lowerSwitch } from "./switch";
import { underPragmas } from "./threads";
import { attempt, Unreadable } from "./types";

const LOOPS = new Set(["for_statement", "while_statement", "do_statement", "broken_loop"]);
const UNKNOWN_CONDITION: Expression = {
  kind: "opaque",
  text: "a condition that could not be read",
  operands: [],
};

export function lowerBlock(context: Context, node: Node | undefined): Statement[] {
  return node ? context.collect(() => lowerStatement(context, node)).statements : [];
}

function lowerIf(context: Context, node: Node): void {
  const written = part(node, "condition");
  const read = attempt(() => lowerSettled(context, written).expression);
  if (read instanceof Unreadable) context.emitUnsupported(read.message, written);
  context.emit({
    kind: "branch",
    condition: read instanceof Unreadable ? UNKNOWN_CONDITION : read,
    then: lowerBlock(context, part(node, "consequence")),
    otherwise: lowerBlock(context, child(node, "alternative")?.children[0]),
    span: context.source.spanOf(node),
  });
}

function lowerKnown(context: Context, node: Node): void {
  if (isDeclaration(node)) return lowerDeclaration(context, node);
  const { source, breakLabel } = context;
  const span = source.spanOf(node);
  const [inner] = node.children;
  switch (node.type) {
    case "expression_statement":
      return inner && lowerEffect(context, inner, span);
    case "compound_statement":
      return context.inScope(() => node.children.forEach((each) => lowerStatement(context, each)));
    case "for_statement":
      return context.inScope(() => lowerFor(context, node));
    case "while_statement":
    case "do_statement":
      return lowerWhile(context, node);
    case "if_statement":
      return lowerIf(context, node);
    case "switch_statement":
      return lowerSwitch(context, node);
    case "guarded": {
      const then = lowerBlock(context, { ...node, type: "compound_statement" });
      return context.emit({ kind: "branch", condition: UNKNOWN_CONDITION, then, otherwise: [], span });
    }
    case "break_statement":
      if (breakLabel) return context.emit({ kind: "jump", to: "label", label: breakLabel, span });
      return context.emit({ kind: "jump", to: "break", depth: 0, span });
    case "continue_statement":
      return context.emit({ kind: "jump", to: "continue", depth: 0, span });
    case "return_statement": {
      const value = inner && { value: lowerSettled(context, inner).expression };
      return context.emit({ kind: "jump", to: "return", ...value, span });
    }
    case "goto_statement":
      return context.emit({ kind: "jump", to: "label", label: source.word(inner.first), span });
    case "labeled_statement":
      context.emit({ kind: "label", name: source.word(node.first), span: source.spanOf(inner) });
      return lowerStatement(context, node.children[1]);
    case "case_statement":
      context.emitUnsupported(
        `the \`case\` on line ${source.lineOf(node)} is not directly in a \`switch\``,
        node,
      );
      return lowerStatement(context, {
        ...node,
        type: "guarded",
        children: node.children.filter(({ role }) => !role),
      });
    default:
      throw new Unreadable(node.reason ?? `the statement on line ${source.lineOf(node)} is not supported`);
  }
}

/** Emits a statement, or the reason why it cannot be modelled. */
export function lowerStatement(context: Context, node: Node): void {
  const lower = (): void => underPragmas(context, node, () => lowerKnown(context, node));
  const lowered = attempt(() => context.collect(lower).statements);
  if (lowered instanceof Unreadable) context.emitUnsupported(lowered.message, node, LOOPS.has(node.type));
  else context.emitAll(lowered);
}
