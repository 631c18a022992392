import type { Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { childrenOf } from "../../../program/walk";
import type { Context } from "./context";

type Exit = "break" | "continue";

const isLoop = (statement: Statement): boolean =>
  statement.kind === "loop" || (statement.kind === "unsupported" && statement.isLoop);

/** Some `break` or `continue` in the statements belongs to the loop around them. */
export function jumpsOut(body: readonly Statement[], to: Exit): boolean {
  return body.some((statement) =>
    statement.kind === "jump"
      ? statement.to === to
      : !isLoop(statement) && jumpsOut(childrenOf(statement), to),
  );
}

function redirected(body: readonly Statement[], to: Exit, label: string): Statement[] {
  return body.map((statement) => {
    if (statement.kind === "jump" && statement.to === to)
      return { kind: "jump", to: "label", label, span: statement.span };
    if (statement.kind !== "branch") return statement;
    const [then, otherwise] = [statement.then, statement.otherwise].map((arm) => redirected(arm, to, label));
    return { ...statement, then, otherwise };
  });
}

/** Sends the loop's own `break`s or `continue`s to a label, which the caller places. There may be no need of one. */
export function divert(
  context: Context,
  body: readonly Statement[],
  to: Exit,
  span: Span,
): { body: readonly Statement[]; landing: Statement[] } {
  if (!jumpsOut(body, to)) return { body, landing: [] };
  const name = context.hiddenName(to);
  return { body: redirected(body, to, name), landing: [{ kind: "label", name, span }] };
}
