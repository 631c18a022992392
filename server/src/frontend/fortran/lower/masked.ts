import { binary, type Expression } from "../../../program/expression";
import { add, countOf, multiply, ONE, ZERO } from "../integers";
import { type Entity, INTEGER, intrinsicType } from "../names/entity";
import { refuse } from "../refusal";
import {
  assignmentIn,
  leadingName,
  namesIn,
  type Piece,
  placeOf,
  skip,
  spanOf,
  split,
  syntaxError,
  textOf,
  writtenOf,
} from "../text/piece";
import { headOf, type Term } from "../text/terms";
import { assign, fill, materialise, temporary, temporaryFor } from "./arrays";
import type { Context } from "./context";
import {
  assignable,
  elemental,
  integerOf,
  type Operand,
  operandOf,
  readOf,
  scalar,
  scalarOf,
} from "./expressions";
import { placeAt } from "./views";

const MASK = intrinsicType("logical", 1);

function sidesOf(statement: Piece, context: Context): [Term, Term] {
  const { left, right } =
    assignmentIn(statement) ??
    refuse(`the statement on ${placeOf(statement.line)} is not a plain assignment`);
  return [context.terms.one(left), context.terms.one(right)];
}

/** One assignment tests its mask as it goes. Several share a mask that is computed first. */
export function where(
  clauses: readonly { mask?: Piece; assignments: readonly Piece[] }[],
  context: Context,
): void {
  const single = clauses.length === 1 && clauses[0].assignments.length === 1;
  const both = (a: Operand | undefined, b: Operand): Operand =>
    a ? elemental(MASK, [a, b], context, ([x, y]) => binary("&&", x, y)) : b;
  let remaining: Operand | undefined;
  for (const { mask, assignments } of clauses) {
    let active = remaining;
    if (mask) {
      context.span = spanOf({ ...mask, start: 0, end: mask.line.text.length });
      const test = { ...operandOf(context.terms.one(mask), context), type: MASK };
      const own = single ? test : readOf(materialise(test, mask, context), temporaryFor(mask), context);
      active = both(remaining, own);
      remaining = both(
        remaining,
        elemental(MASK, [own], context, ([value]) => binary("==", value, ZERO)),
      );
    }
    for (const statement of assignments) {
      context.span = spanOf({ ...statement, start: 0 });
      assign(...sidesOf(statement, context), context, active);
    }
  }
}

/** The iterations of `FORALL` or `DO CONCURRENT`. The first index varies fastest, as in gfortran. */
export class IterationSpace {
  readonly shape: Expression[] = [];
  private readonly indices: { name: string; first: Expression; step: Expression }[] = [];
  private readonly mask?: Term;

  constructor(
    header: Piece,
    private readonly context: Context,
  ) {
    for (const item of split(split(header, "::").at(-1) ?? header)) {
      if (!/^[\w$]+ *=(?!=)/.test(textOf(item))) {
        this.mask = context.terms.one(item);
        continue;
      }
      const [name, rest] = leadingName(item);
      const limits = split(skip(rest, /^=/), ":");
      if (limits.length < 2) syntaxError(header.line);
      const [first, last, step = ONE] = limits.map((each) =>
        context.settle(integerOf(context.terms.one(each), context), writtenOf(each)),
      );
      this.indices.push({ name: textOf(name), first, step });
      this.shape.push(countOf(first, last, step));
    }
  }

  /** The loops have no header that an edit could rewrite, so their span is indirect. */
  run(body: (positions: Expression[]) => void): void {
    const { context, mask } = this;
    const { span } = context;
    context.span = { ...span, indirect: true };
    context.sweep(
      this.shape,
      (positions) => {
        const bindings = this.indices.map(({ name, first, step }, at): [string, Entity] => [
          name,
          { kind: "value", type: INTEGER, value: add(first, multiply(positions[at], step)) },
        ]);
        context.within(context.inner(bindings), () => {
          if (!mask) return body(positions);
          const condition = scalarOf(mask, context);
          context.emit({
            kind: "branch",
            condition,
            then: context.collect(() => body(positions)),
            otherwise: [],
            span,
          });
        });
      },
      [],
      this.indices.map(({ name }) => name),
    );
    context.span = span;
  }
}

/** Every value is computed before any is stored, which takes a temporary if other elements of the target are read. */
export function forall(header: Piece, statement: Piece, context: Context): void {
  const space = new IterationSpace(header, context);
  const [left, right] = sidesOf(statement, context);
  const others = textOf(right).replaceAll(" ", "").replaceAll(textOf(left).replaceAll(" ", ""), " ");
  const head = headOf(left);
  const array = head && context.scope.variable(head);
  if (array?.kind !== "view" || !namesIn(others).includes(head?.name ?? ""))
    return space.run(() => assign(left, right, context));
  const copy = temporary(array.type, space.shape, context);
  const elementAt = (positions: Expression[]): typeof copy => ({
    ...copy,
    place: placeAt(copy, positions),
    axes: [],
    open: 0,
  });
  space.run((positions) =>
    fill(elementAt(positions), temporaryFor(right), scalar(array.type, scalarOf(right, context)), context),
  );
  space.run((positions) => {
    const target = assignable(left, context);
    if (target?.kind === "view")
      fill(target, left, readOf(elementAt(positions), temporaryFor(right), context), context);
  });
}
