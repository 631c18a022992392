import { addressedScalar, type Call, type Scalar } from "../program/expression";
import type { Routine } from "../program/program";
import { evaluateIn } from "./expressions";
import { lend } from "./memory";
import { remark, type Run } from "./run";
import { assign, doubt, forget, givenValue, read } from "./scalars";
import type { Value } from "./state";
import { runBlock } from "./statements";
import { data, freshKey } from "./symbolic";

const DEEPEST_CALL = 40;

export function call(run: Run, expression: Call, resultUsed: boolean): Value {
  const returns: (() => void)[] = [];
  const values = expression.arguments.map((argument) => {
    const variable = addressedScalar(argument);
    if (!variable) return evaluateIn(run, argument);
    const { address, held } = lend(run, variable);
    const before = held();
    returns.push(() => {
      const after = held();
      if (!after) forget(run, variable, `\`${expression.callee}\` sets`);
      else if (after !== before) assign(run, variable, after);
      else {
        forgetIfEmpty(run, variable, expression.callee);
        if (!run.world.survey.routineNamed(expression.callee)) doubt(run, variable);
      }
    });
    return address;
  });
  const result = callWith(run, expression, values, resultUsed);
  for (const takeBack of returns) takeBack();
  return result;
}

function callWith(run: Run, expression: Call, values: readonly Value[], resultUsed: boolean): Value {
  const { survey } = run.world;
  const { callee: name, span } = expression;
  const unknownResult = { sum: data(`the result of \`${name}\``) };
  const callee = survey.routineNamed(name);
  if (callee) {
    const { fromEntry, state } = run;
    const site = { span, arguments: values, state: state.snapshot(), loops: [...run.loops], fromEntry };
    const tooDeep = run.frames.length >= DEEPEST_CALL || run.frames.some((f) => f.routine.name === name);
    if (!tooDeep && run.policy.follows(run, callee, site, resultUsed)) {
      return inline(run, expression, callee, values) ?? unknownResult;
    }
    for (const variable of survey.assignedBy(expression, callee)) forget(run, variable, `\`${name}\` sets`);
  } else if (expression.byReference) forgetResults(run, expression);
  remark(run, "assumption", `What \`${name}\` reads and writes is not counted.`);
  return unknownResult;
}

function forgetResults(run: Run, { callee, arguments: list }: Call): void {
  for (const argument of list) {
    if (argument.kind === "variable" && argument.variable.type.kind !== "pointer")
      forgetIfEmpty(run, argument.variable, callee);
  }
}

/** Unseen code is taken to set the variables that hold nothing yet, and to leave sizes alone. */
function forgetIfEmpty(run: Run, variable: Scalar, callee: string): void {
  const value = run.state.get(variable);
  const empty = value ? !value.block && value.sum.key === "0" : !run.world.survey.outlivesCalls(variable);
  if (empty) forget(run, variable, `\`${callee}\` sets`);
}

function inline(run: Run, expression: Call, callee: Routine, values: readonly Value[]): Value | undefined {
  const { survey } = run.world;
  const result = runRoutine(run, callee, values);
  const results = survey
    .resultsOf(expression, callee)
    .map(({ parameter, argument }) => ({ argument, value: read(run, parameter) }));
  for (const local of [...callee.parameters, ...survey.effectsOf(callee.body).assigned]) {
    if (!survey.outlivesCalls(local)) run.state.set(local, undefined);
  }
  for (const { argument, value } of results) assign(run, argument, value);
  return result;
}

/** Runs a routine's body, and gives what it returns. A parameter with no value is unknown. */
export function runRoutine(
  run: Run,
  routine: Routine,
  values: readonly (Value | undefined)[],
): Value | undefined {
  const result = freshKey();
  run.frames.push({ routine, exit: { depth: run.loops.length }, result, loops: [], labels: new Map() });
  routine.parameters.forEach((parameter, at) => {
    const value = values[at] ?? { sum: data(`\`${parameter.name}\`, which is not passed`) };
    const inherited = run.nest && value.sum.products.length > 0;
    assign(run, parameter, (inherited ? undefined : givenValue(run, parameter)) ?? value);
  });
  runBlock(run, routine.body);
  run.frames.pop();
  const value = run.state.get(result);
  run.state.set(result, undefined);
  return value;
}
