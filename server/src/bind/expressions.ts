import { constantValue } from "../program/arithmetic";
import { constant, type Expression } from "../program/expression";
import { call } from "./calls";
import { load, locate } from "./memory";
import { capture, emit, type Run } from "./run";
import { join, newBlock, read } from "./scalars";
import type { Value } from "./state";
import { isReal } from "./survey";
import { data, not, number, numberIn, ONE, operate, type Sum } from "./symbolic";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** The value of an expression. Inside a nest, its reads are emitted. */
export function evaluateIn(run: Run, expression: Expression): Value {
  switch (expression.kind) {
    case "constant":
      return { sum: number(expression.value) };
    case "variable":
      return read(run, expression.variable);
    case "load":
      return load(run, expression.reference);
    case "address": {
      const { block, sum } = locate(run, expression.place);
      return { block, sum };
    }
    case "binary":
      return { sum: binary(run, expression) };
    case "select":
      return select(run, expression);
    case "convert":
      return convert(run, expression);
    case "allocate":
      return newBlock(run, "heap", { bytes: integerIn(run, expression.bytes) });
    case "opaque":
      for (const operand of expression.operands) evaluateIn(run, operand);
      return { sum: data(`\`${expression.text}\`, whose value is not worked out`) };
    case "call":
      return call(run, expression, true);
  }
}

/** The value of an expression that the program does not compute here, such as a declared extent. */
export function valueIn(run: Run, expression: Expression): Value {
  let value: Value = { sum: ONE };
  capture(run, () => (value = evaluateIn(run, expression)));
  return value;
}

export function integerIn(run: Run, expression: Expression): Sum {
  const { block, sum } = evaluateIn(run, expression);
  return block ? data("an address") : sum;
}

export function conditionIn(run: Run, expression: Expression): Sum {
  return asCondition(evaluateIn(run, expression));
}

function asCondition({ block, sum }: Value): Sum {
  if (!block) return sum;
  return block.origin === "unknown" ? data("whether a pointer is null") : ONE;
}

function binary(run: Run, { operator, left, right }: Of<"binary">): Sum {
  if (operator === "&&" || operator === "||") return shortCircuit(run, operator, left, right);
  const a = evaluateIn(run, left);
  const b = evaluateIn(run, right);
  if (a.block === b.block) return operate(operator, a.sum, b.sum);
  const testsNull =
    (operator === "==" || operator === "!=") && [a, b].some((v) => !v.block && v.sum.key === "0");
  return testsNull ? operate(operator, asCondition(a), asCondition(b)) : data("an address");
}

function shortCircuit(run: Run, operator: "&&" | "||", left: Expression, right: Expression): Sum {
  const first = conditionIn(run, left);
  const condition = operator === "&&" ? first : not(first);
  if (numberIn(condition) === 0) return number(Number(operator === "||"));
  let second = ONE;
  const then = capture(run, () => (second = conditionIn(run, right)));
  if (then.length) emit(run, [{ kind: "guard", condition, then, otherwise: [], fallback: { holds: true } }]);
  return operate(operator, first, second);
}

function select(run: Run, expression: Of<"select">): Value {
  const condition = conditionIn(run, expression.condition);
  const known = numberIn(condition);
  if (known !== undefined) return evaluateIn(run, known ? expression.then : expression.otherwise);
  const values: Value[] = [];
  const [then, otherwise] = [expression.then, expression.otherwise].map((arm) =>
    capture(run, () => values.push(evaluateIn(run, arm))),
  );
  if (then.length + otherwise.length > 0) {
    // One guard for each arm, so that both are read if the condition cannot be decided.
    const guarded = [
      { kind: "guard", condition, then, otherwise: [], fallback: { holds: true } },
      { kind: "guard", condition, then: [], otherwise, fallback: { holds: false } },
    ] as const;
    emit(
      run,
      guarded.filter((guard) => guard.then.length + guard.otherwise.length > 0),
    );
  }
  return join(run, "", condition, values[0], values[1]) ?? values[0];
}

function convert(run: Run, expression: Of<"convert">): Value {
  const value = evaluateIn(run, expression.operand);
  if (isReal(expression.type)) return { sum: data(value.sum.data ?? "a value that is not an integer") };
  const known = value.block ? undefined : numberIn(value.sum);
  if (known === undefined || !Number.isSafeInteger(known)) return value;
  const wrapped = constantValue({ ...expression, operand: constant(known) });
  return wrapped === undefined ? value : { sum: number(wrapped) };
}
