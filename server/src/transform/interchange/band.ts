import type { Loop, Statement } from "../../program/program";
import { childrenOf } from "../../program/walk";

/** Loops of which each but the last holds the next and nothing else, outermost first. */
export interface Band {
  readonly loops: readonly Loop[];
  /** The loops round it. */
  readonly enclosing: readonly Loop[];
}

/** The loop, and those that are perfectly nested in it. */
export function chainFrom(loop: Loop): Loop[] {
  const [only, ...others] = loop.body;
  return only?.kind === "loop" && others.length === 0 ? [loop, ...chainFrom(only)] : [loop];
}

/** Every longest band of two loops or more, at any depth. */
export function bandsIn(body: readonly Statement[], enclosing: readonly Loop[] = []): Band[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "loop") return bandsIn(childrenOf(statement), enclosing);
    const loops = chainFrom(statement);
    const deeper = bandsIn(loops[loops.length - 1].body, [...enclosing, ...loops]);
    return loops.length > 1 ? [{ loops, enclosing }, ...deeper] : deeper;
  });
}
