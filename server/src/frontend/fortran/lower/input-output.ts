import { type Expression, type Scalar, valueOf } from "../../../program/expression";
import { opaque } from "../integers";
import { group, type Piece, skip, textOf, writtenOf } from "../text/piece";
import type { Term } from "../text/terms";
import type { Context } from "./context";
import { designated, operandFor } from "./expressions";
import { addressOf } from "./views";

const JUMPS = new Set(["err", "end", "eor"]);
const RESULTS = new Set(["iostat", "iomsg", "size", "newunit"]);

export function inputOutput(keyword: string, rest: Piece, context: Context): void {
  const values: Expression[] = [];
  const clobbers: Scalar[] = [];
  const labels: string[] = [];

  function take(term: Term, isWritten: boolean): void {
    if (term.kind === "star") return;
    if (term.kind === "keyword") {
      if (JUMPS.has(term.name)) return void labels.push(String(Number(textOf(term.value))));
      const asked = keyword === "inquire" && term.name !== "unit" && term.name !== "file";
      return term.name === "nml" ? undefined : take(term.value, asked || RESULTS.has(term.name));
    }
    if (term.kind === "repeat") {
      const [index, ...limits] = term.control;
      take(index, true);
      for (const limit of limits) take(limit, false);
      for (const item of term.items) take(item, isWritten);
      return;
    }
    const entity = designated(term, context);
    if (entity?.kind === "view") return void values.push(addressOf(entity));
    if (entity?.kind === "scalar" && isWritten) return void clobbers.push(entity.variable);
    if (entity?.kind === "scalar") return void values.push(valueOf(entity.variable));
    const operand = operandFor(entity, term, context);
    if (operand.shape.length === 0) values.push(operand.at([]));
    else values.push(...operand.reads.map(({ view }) => addressOf(view)));
  }

  const [control, items] = (keyword === "print" ? undefined : group(rest)) ?? [undefined, rest];
  if (control) for (const term of context.terms.list(control)) take(term, false);
  for (const [index, term] of context.terms.list(skip(items, /^,/)).entries()) {
    take(term, keyword === "read" && (control !== undefined || index > 0));
  }
  const { span } = context;
  context.emit({
    kind: "evaluate",
    values,
    inputOutput: true,
    ...(clobbers.length > 0 && { clobbers }),
    span,
  });
  for (const label of labels) {
    const condition = opaque(`${keyword} ${writtenOf(control ?? rest)} fails`);
    context.emit({ kind: "branch", condition, then: [context.jumps.to(label, span)], otherwise: [], span });
  }
}
