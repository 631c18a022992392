import type { Loop, Statement } from "../../program/program";
import { childrenOf } from "../../program/walk";

/** Loops of which each but the last holds the next and nothing else, outermost first. */
export interface Band {
  readonly loops: readonly Loop[];
  /** The loops round it. */
  readonly enclosing: readonly Loop[];
}

/** Every longest band of two loops or more, at any depth. */
export function bandsIn(body: readonly Statement[], enclosing: readonly Loop[] = []): Band[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "loop") return bandsIn(childrenOf(statement), enclosing);
    const loops = [statement];
    let inside = statement.body;
    for (; inside.length === 1 && inside[0].kind === "loop"; inside = inside[0].body) loops.push(inside[0]);
    const deeper = bandsIn(inside, [...enclosing, ...loops]);
    return loops.length > 1 ? [{ loops, enclosing }, ...deeper] : deeper;
  });
}
