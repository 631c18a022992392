import { opensRegion, threadPrivateNames } from "../../../program/openmp";
import type { Node } from "../syntax/tree";
import type { Context } from "./context";

/** Marks the variables that the pragmas before a node make `threadprivate`. */
export function markThreadPrivate(context: Context, node: Node): void {
  for (const name of context.source.pragmasBefore(node.first).flatMap(threadPrivateNames)) {
    const meaning = context.lookUp(name);
    if (meaning?.kind === "variable") Object.assign(meaning.variable, { threadPrivate: true });
  }
}

/** Lowers a statement under the OpenMP pragmas before it. */
export function underPragmas(context: Context, node: Node, lower: () => void): void {
  markThreadPrivate(context, node);
  const outer = context.parallelRegion;
  context.parallelRegion = context.source.pragmasBefore(node.first).findLast(opensRegion) ?? outer;
  try {
    lower();
  } finally {
    context.parallelRegion = outer;
  }
}
