import { constantValue } from "../../../program/arithmetic";
import { binary, constant, type Expression, type Scalar, valueOf } from "../../../program/expression";
import type { Assignment, Loop, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { operandsOf, statementsIn, subexpressions } from "../../../program/walk";
import type { Context } from "./context";
import { boundOf, checkEnds, directionOf, mentions, progressOf } from "./counting";
import { hiddenScalar, type LoopParts } from "./derived";
import { scalarsRead, touchesMemory } from "./effects";
import { jumpsOut } from "./jumps";
import { negated } from "./operators";
import { advanceOf, distance, leadOver } from "./pointers";
import { isSteady } from "./steadiness";
import { LONG, scalarTypeOf } from "./types";

/** Putting each assignment of a condition into the next can double its size. */
const MOST_TEST_EFFECTS = 6;

/** A count on a hidden index that keeps pace with the variable which the source steps. */
export interface HiddenCount extends Pick<Loop, "index" | "first" | "last" | "step" | "progression"> {
  /** Runs before the loop. */
  readonly setup: readonly Statement[];
  /** Starts each iteration. */
  readonly opening: readonly Statement[];
  /** The parts of the condition that the count does not stand for. */
  readonly rest: readonly Expression[];
}

/** How the source's variable maps to the hidden index. */
interface Tracking extends Pick<HiddenCount, "index" | "first" | "step" | "progression" | "opening"> {
  /** A part of the condition in terms of the index, with what must be worked out before the loop. */
  translate(condition: Expression): { condition: Expression; setup: Assignment[] } | undefined;
}

function conjunctsOf(condition: Expression): Expression[] {
  if (condition.kind === "binary" && condition.operator === "&&")
    return [condition.left, condition.right].flatMap(conjunctsOf);
  const isAnd = condition.kind === "select" && constantValue(condition.otherwise) === 0;
  return isAnd ? [condition.condition, condition.then].flatMap(conjunctsOf) : [condition];
}

/** Replaces parts of an arithmetic expression. It does not look inside loads, addresses and calls. */
function replaced(expression: Expression, by: (part: Expression) => Expression | undefined): Expression {
  const replacement = by(expression);
  if (replacement) return replacement;
  if (expression.kind === "convert") return { ...expression, operand: replaced(expression.operand, by) };
  if (expression.kind === "select") {
    const [condition, then, otherwise] = operandsOf(expression).map((each) => replaced(each, by));
    return { kind: "select", condition, then, otherwise };
  }
  if (expression.kind !== "binary") return expression;
  return binary(expression.operator, replaced(expression.left, by), replaced(expression.right, by));
}

const substituted = (expression: Expression, scalar: Scalar, value: Expression): Expression =>
  replaced(expression, (part) => (part.kind === "variable" && part.variable === scalar ? value : undefined));

function trackInteger({ target, value }: Assignment, span: Span): Tracking | undefined {
  const progress = progressOf(target, value);
  if (!progress || (target.type.kind !== "integer" && target.type.kind !== "unsigned")) return undefined;
  const index = hiddenScalar(target.name, target.type);
  return {
    index,
    first: valueOf(target),
    ...progress,
    opening: [{ kind: "assign", target, value: valueOf(index), span }],
    translate(written) {
      const setup: Assignment[] = [];
      const condition = replaced(substituted(written, target, valueOf(index)), (part) => {
        if (part.kind !== "call") return undefined;
        const result = hiddenScalar(`${part.callee}(${part.arguments.map(nameOf).join(", ")})`);
        setup.push({ kind: "assign", target: result, value: part, declares: true, span });
        return valueOf(result);
      });
      return { condition, setup };
    },
  };
}

function nameOf(expression: Expression): string {
  if (expression.kind === "variable") return expression.variable.name;
  if (expression.kind === "load") return expression.reference.text;
  const isArray = expression.kind === "address" && expression.place.path.length === 0;
  return isArray && expression.place.root.kind === "aggregate" ? expression.place.root.name : "...";
}

/** The index counts the elements that the pointer has moved. */
function trackPointer({ target, value }: Assignment, span: Span): Tracking | undefined {
  const advance = advanceOf(value, target);
  if (!advance || mentions([advance.elements], target)) return undefined;
  const { elements: step, stride } = advance;
  const index = hiddenScalar(target.name);
  const falls = (constantValue(step) ?? 1) < 0;
  return {
    index,
    first: constant(0),
    step,
    progression: "add",
    opening: [],
    translate(written) {
      if (written.kind !== "binary") return undefined;
      const isOnLeft = mentions([written.left], target);
      const [side, limit] = isOnLeft ? [written.left, written.right] : [written.right, written.left];
      const lead = leadOver(side, target, stride);
      if (!lead || limit.kind === "constant" || mentions([limit], target)) return undefined;
      const [from, to] = falls ? [limit, valueOf(target)] : [valueOf(target), limit];
      const gap = hiddenScalar(`${nameOf(to)} - ${nameOf(from)}`);
      const moved = binary("+", valueOf(index), lead);
      const end = falls ? negated(valueOf(gap)) : valueOf(gap);
      return {
        condition: isOnLeft ? binary(written.operator, moved, end) : binary(written.operator, end, moved),
        setup: [{ kind: "assign", target: gap, value: distance(from, to, stride), declares: true, span }],
      };
    },
  };
}

/** No jump in the body passes over this statement of it. */
function alwaysRuns(update: Statement, body: readonly Statement[]): boolean {
  const at = body.indexOf(update);
  if (at < 0) return true;
  const isLabel = ({ kind }: Statement): boolean => kind === "label";
  return !jumpsOut(body.slice(0, at), "continue") && !statementsIn(body.slice(at)).some(isLabel);
}

function countBy(
  context: Context,
  parts: LoopParts,
  update: Assignment,
  span: Span,
): HiddenCount | undefined {
  const { test, body, updates, testsFirst } = parts;
  const { target } = update;
  const tracking = (target.type.kind === "pointer" ? trackPointer : trackInteger)(update, span);
  if (!tracking || target.volatile || !alwaysRuns(update, body)) return undefined;
  const { index, first, step, progression, opening } = tracking;
  const iteration = [...test.statements, ...body, ...updates];
  const others = iteration.filter((each) => each !== update);
  const hasCall = subexpressions([step]).some(({ kind }) => kind === "call");
  if (hasCall || !isSteady(context, [valueOf(target), step], others)) return undefined;

  const setup: Statement[] = [];
  const rest: Expression[] = [];
  let end: { last: Expression; rises: boolean } | undefined;
  for (const written of conjunctsOf(test.result)) {
    const asEntered = test.statements.reduceRight(
      (part, each) => (each.kind === "assign" ? substituted(part, each.target, each.value) : part),
      written,
    );
    const translated = tracking.translate(asEntered);
    const bound = translated && boundOf(translated.condition, index, end?.rises ?? directionOf(tracking));
    const computed = translated?.setup.map(({ value }) => value) ?? [];
    const readsIndex = target.type.kind !== "pointer" && mentions(computed, target);
    const isFixed = bound && !readsIndex && !mentions([bound.last], target);
    if (!isFixed || !isSteady(context, [bound.last, ...computed], others)) {
      rest.push(written);
      continue;
    }
    const { last, rises } = bound;
    checkEnds({ index, last, step, progression }, rises);
    setup.push(...translated.setup);
    end = { last: end ? binary(rises ? "min" : "max", end.last, last) : last, rises };
  }
  if (!end) return undefined;
  const count = { index, first, last: end.last, step, progression, setup, opening, rest };
  if (testsFirst) return count;

  // A `do` loop runs once in any case, and once more if its test sees the index before the step.
  const stepsInTest = test.statements.includes(update);
  if (stepsInTest && progression !== "add") return undefined;
  const start = hiddenScalar(target.name, scalarTypeOf(LONG));
  setup.push({ kind: "assign", target: start, value: first, declares: true, span });
  const last = stepsInTest ? binary("+", end.last, step) : end.last;
  return { ...count, last: binary(end.rises ? "max" : "min", valueOf(start), last) };
}

/** Finds a variable that each iteration steps once, towards a fixed limit in the condition. */
export function hiddenCountOf(context: Context, parts: LoopParts, span: Span): HiddenCount | undefined {
  const { test, body, updates } = parts;
  const effects = test.statements.filter((each) => each.kind === "assign");
  const values = effects.map(({ value }) => value);
  if (
    effects.length > MOST_TEST_EFFECTS ||
    effects.length < test.statements.length ||
    touchesMemory(...values)
  )
    return undefined;
  const tested = new Set(scalarsRead([test.result, ...values]));
  for (const update of [...effects, ...updates, ...body]) {
    const count =
      update.kind === "assign" && tested.delete(update.target) && countBy(context, parts, update, span);
    if (count) return count;
  }
  return undefined;
}
