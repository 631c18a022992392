import { constantValue } from "../../../program/arithmetic";
import { binary, type Expression } from "../../../program/expression";
import { add, countOf, hasEffects, multiply, ONE, opaque, select, subtract, ZERO } from "../integers";
import { INTEGER } from "../names/entity";
import { refuse } from "../refusal";
import { placeOf, textOf, writtenOf } from "../text/piece";
import type { Term, TermOf } from "../text/terms";
import type { Context } from "./context";
import { integerOf, type Operand, operandOf, unaligned } from "./expressions";

/** Beyond this, a list of values that reads no memory is one value that we do not compute. */
const MOST_CHOICES = 8;

function repeated(term: TermOf<"repeat">, context: Context): Operand {
  const [index, ...limits] = term.control;
  const [first, last, step = ONE] = limits.map((each) =>
    context.settle(integerOf(each, context), writtenOf(each)),
  );
  const { scope } = context;
  const itemsAt = (position: Expression): Operand => {
    const value = add(first, multiply(position, step));
    const inner = context.within(scope, () =>
      context.inner([[textOf(index), { kind: "value", type: INTEGER, value }]]),
    );
    return context.within(inner, () => joined(term.items, context));
  };
  let sample: Operand | undefined;
  context.collect(() => (sample = itemsAt(first)));
  if (!sample || term.items.length > 1 || sample.shape[0] !== ONE) {
    refuse(`the array constructor on ${placeOf(term.line)} repeats more than one value`);
  }
  return {
    type: sample.type,
    shape: [countOf(first, last, step)],
    at: ([position]) => itemsAt(position).at([ZERO]),
    reads: unaligned(sample),
  };
}

function joined(items: readonly Term[], context: Context): Operand {
  const parts = items.map((item) =>
    item.kind === "repeat" ? repeated(item, context) : operandOf(item, context),
  );
  if (parts.some(({ shape }) => shape.length > 1))
    refuse(`the array constructor on ${placeOf(items[0].line)} flattens an array`);
  const ends: Expression[] = [];
  for (const { shape } of parts)
    ends.push(ends.length === 0 ? (shape[0] ?? ONE) : add(ends[ends.length - 1], shape[0] ?? ONE));
  const at = ([position]: readonly Expression[]): Expression => {
    const before = ends.findIndex((end) => constantValue(binary("<", position, end)) !== 0);
    if (before >= 0 && constantValue(binary("<", position, ends[before])) === 1)
      return parts[before].at([subtract(position, ends[before - 1] ?? ZERO)]);
    const values = parts.map((part, index) => part.at([subtract(position, ends[index - 1] ?? ZERO)]));
    if (values.length === 0 || (values.length > MOST_CHOICES && !values.some(hasEffects)))
      return opaque("[...]");
    return values.reduceRight((rest, value, index) =>
      select(binary("<", position, ends[index]), value, rest),
    );
  };
  return {
    type: parts[0]?.type ?? INTEGER,
    shape: [ends.at(-1) ?? ZERO],
    at,
    reads: parts.flatMap(unaligned),
  };
}

export const constructed = (term: TermOf<"constructor">, context: Context): Operand =>
  joined(term.items, context);
