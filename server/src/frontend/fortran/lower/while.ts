import { constantValue, OPPOSITES } from "../../../program/arithmetic";
import { binary, constant, type Expression, type Scalar, valueOf } from "../../../program/expression";
import type { Loop, Statement } from "../../../program/program";
import { childrenOf, expressionsOf, statementsIn, subexpressions } from "../../../program/walk";
import { add, countOf, difference, multiply, ONE, subtract, ZERO } from "../integers";
import { hiddenScalar } from "../names/entity";

/** What a loop without a counted header becomes. Its index is hidden, and runs from 1. */
export interface Repetition extends Pick<Loop, "index" | "last" | "body"> {
  readonly before: readonly Statement[];
}

interface Count {
  readonly variable: Scalar;
  readonly step: Expression;
  readonly trips: Expression;
}

const MIRRORED: Record<string, string | undefined> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "!=": "!=",
};

const conjunctsOf = (condition: Expression): Expression[] =>
  condition.kind === "binary" && condition.operator === "&&"
    ? [...conjunctsOf(condition.left), ...conjunctsOf(condition.right)]
    : [condition];

/** The comparison that a condition amounts to, seen through `.not.`. */
function comparisonIn(test: Expression): [string, Expression, Expression] | undefined {
  if (test.kind !== "binary") return undefined;
  const { operator, left, right } = test;
  if (operator !== "==" || right !== ZERO || left.kind !== "binary") return [operator, left, right];
  const opposite = OPPOSITES[left.operator];
  return opposite && [opposite, left.left, left.right];
}

/** Whether some iteration may go on to the next without running all of the body. */
function skipsAhead(body: readonly Statement[], depth = 0): boolean {
  return body.some((each) =>
    each.kind === "jump"
      ? each.to === "label" || (each.to === "continue" && each.depth === depth)
      : skipsAhead(childrenOf(each), depth + Number(each.kind === "loop")),
  );
}

/** How many statements of a body may change a scalar. */
function changeCounter(body: readonly Statement[]): (variable: Scalar) => number {
  const statements = statementsIn(body);
  const calls = subexpressions(statements.flatMap(expressionsOf)).filter((each) => each.kind === "call");
  return (variable) => {
    const isReached = variable.storage === "global" || variable.storage === "static";
    const passing = calls.filter(
      (call) =>
        isReached ||
        (call.byReference &&
          call.arguments.some((each) => each.kind === "variable" && each.variable === variable)),
    );
    const assigning = statements.filter(
      (each) =>
        (each.kind === "assign" && each.target === variable) ||
        (each.kind === "loop" && each.index === variable) ||
        (each.kind === "evaluate" && each.clobbers?.includes(variable)) ||
        (each.kind === "unsupported" && each.unknownEffects),
    );
    return variable.aliased ? Infinity : passing.length + assigning.length;
  };
}

function stepIn(value: Expression, counter: Expression): Expression | undefined {
  const known = difference(value, counter);
  if (known !== undefined) return constant(known);
  if (value.kind !== "binary") return undefined;
  const [first, second] = [value.left, value.right].map((each) => difference(each, counter) === 0);
  if (value.operator === "+") return first ? value.right : second ? value.left : undefined;
  return value.operator === "-" && first ? subtract(ZERO, value.right) : undefined;
}

/** The trips for which `counter operator limit` holds, if the body moves the counter by a steady step. */
function tripsFor(
  [operator, counter, limit]: [string | undefined, Expression, Expression],
  body: readonly Statement[],
  changes: (variable: Scalar) => number,
): Count | undefined {
  if (!operator || !MIRRORED[operator] || counter.kind !== "variable") return undefined;
  const { variable } = counter;
  const update = body.find((each) => each.kind === "assign" && each.target === variable);
  if (variable.type.kind !== "integer" || update?.kind !== "assign" || changes(variable) !== 1)
    return undefined;
  const step = stepIn(update.value, counter);
  const isSteady = (part: Expression): boolean =>
    part.kind === "variable"
      ? part.variable.type.kind === "integer" && changes(part.variable) === 0
      : part.kind === "constant" || part.kind === "binary" || part.kind === "select";
  if (!step || !subexpressions([step, limit]).every(isSteady)) return undefined;
  const known = constantValue(step);
  if (operator === "!=" && known !== 1 && known !== -1) return undefined;
  const direction = operator === "!=" ? Number(known) : operator.startsWith("<") ? 1 : -1;
  if (known !== undefined && known * direction <= 0) return undefined;
  const last = operator === "<=" || operator === ">=" ? limit : add(limit, constant(-direction));
  return { variable, step, trips: countOf(counter, last, step) };
}

/** The condition on which the first statement of an endless loop lets it go on. */
function leadingTest([first]: readonly Statement[]): Expression | undefined {
  if (first?.kind !== "branch" || first.otherwise.length > 0 || first.then.length !== 1) return undefined;
  const [jump] = first.then;
  const leaves = jump.kind === "jump" && jump.to === "break" && jump.depth === 0;
  return leaves ? binary("==", first.condition, ZERO) : undefined;
}

/**
 * `DO WHILE`, or without a condition an endless `DO`. The updates of a counter stay in the body. Where
 * nothing counts, the trips are a variable that is never set, so that their number is assumed and stated.
 * `preparation` runs before each test, as the loops of `any(a > 0)` do.
 */
export function repetition(
  condition: Expression | undefined,
  preparation: readonly Statement[],
  body: readonly Statement[],
  { span, place }: { span: Loop["span"]; place: string },
): Repetition {
  const leaveUnless = (tests: readonly Expression[]): Statement[] =>
    tests.map((test) => ({
      kind: "branch",
      condition: binary("==", test, ZERO),
      then: [{ kind: "jump", to: "break", depth: 0, span }],
      otherwise: [],
      span,
    }));
  const test = condition ?? leadingTest(body);
  const tests = test && preparation.length === 0 && !skipsAhead(body) ? conjunctsOf(test) : [];
  const changes = changeCounter([...leaveUnless(condition ? [condition] : []), ...body]);
  const counted = tests.map((each) => {
    const [operator, left, right] = comparisonIn(each) ?? [];
    if (!operator || !left || !right) return undefined;
    return (
      tripsFor([operator, left, right], body, changes) ??
      tripsFor([MIRRORED[operator], right, left], body, changes)
    );
  });
  const counts = counted.filter((each) => each !== undefined);
  if (counts.length > 0) {
    const [{ variable, step }] = counts;
    const [index, start] = [hiddenScalar(variable.name), hiddenScalar(`the first ${variable.name}`)];
    // Saying what the counter holds keeps it known, even where an exit may skip its update.
    const value = add(valueOf(start), multiply(subtract(valueOf(index), ONE), step));
    return {
      before: [{ kind: "assign", target: start, value: valueOf(variable), span }],
      index,
      last: counts.map(({ trips }) => trips).reduce((a, b) => binary("min", a, b)),
      body: [
        { kind: "assign", target: variable, value, span },
        ...leaveUnless(tests.filter((_, at) => !counted[at])),
        ...body.slice(condition ? 0 : 1),
      ],
    };
  }
  return {
    before: [],
    index: hiddenScalar(`the loop on ${place}`),
    last: valueOf(hiddenScalar(`trips of the loop on ${place}`)),
    body: [...preparation, ...leaveUnless(condition ? [condition] : []), ...body],
  };
}
