import { addressedScalar } from "../program/expression";
import type { Jump, Statement, Unsupported } from "../program/program";
import { statementsIn } from "../program/walk";
import { branch } from "./branches";
import { call } from "./calls";
import { chanceOf } from "./chance";
import { conditionIn, evaluateIn } from "./expressions";
import { runLoop } from "./loops";
import { store } from "./memory";
import { type Exits, frameOf, NO_EXITS, onLine, remark, type Run } from "./run";
import { assign, doubt, forget, newBlock } from "./scalars";
import { ONE, operate, ZERO } from "./symbolic";

export function runBlock(run: Run, block: readonly Statement[]): Exits {
  const { labels } = frameOf(run);
  for (const statement of block) {
    if (statement.kind === "label") labels.set(statement.name, { depth: run.loops.length });
  }
  let exits = NO_EXITS;
  let start = 0;
  block.forEach((statement, at) => {
    if (statement.kind !== "label") return;
    const target = labels.get(statement.name);
    const pending = runUnless(run, exits, block.slice(start, at), 0);
    exits = new Map([...pending].filter(([each]) => each !== target));
    labels.delete(statement.name);
    if (!run.nest) forgetRepeated(run, statement.name, block.slice(at));
    start = at + 1;
  });
  return runUnless(run, exits, block, start);
}

/** Runs the statements from `start` on, wherever no jump has been taken. */
function runUnless(run: Run, taken: Exits, block: readonly Statement[], start: number): Exits {
  let exits = taken;
  let at = start;
  while (at < block.length && exits.size === 0) exits = runStatement(run, block[at++]);
  if (at >= block.length) return exits;
  const jumps = [...exits.values()];
  const jumped = jumps.reduce((any, { condition }) => operate("||", any, condition), ZERO);
  const rest = (): Exits => runUnless(run, NO_EXITS, block, at);
  return branch(run, { condition: jumped, span: jumps[0].span, jumps: exits, otherwise: rest });
}

/** A backward jump makes a loop, so what is assigned before it has no one value at the label. */
function forgetRepeated(run: Run, label: string, following: readonly Statement[]): void {
  const jumpsBack = (statement: Statement): boolean =>
    statementsIn([statement]).some((each) => each.kind === "jump" && each.label === label);
  forgetAssigned(run, following.slice(0, following.findLastIndex(jumpsBack) + 1));
}

function forgetAssigned(run: Run, body: readonly Statement[]): void {
  for (const variable of run.world.survey.effectsOf(body).assigned) {
    forget(run, variable, "changes in code that cannot be followed");
  }
}

function runStatement(run: Run, statement: Statement): Exits {
  switch (statement.kind) {
    case "loop":
      return runLoop(run, statement);
    case "branch": {
      const written = conditionIn(run, statement.condition);
      return branch(run, {
        condition: chanceOf(run, statement) ?? written,
        span: statement.span,
        then: () => runBlock(run, statement.then),
        otherwise: () => runBlock(run, statement.otherwise),
      });
    }
    case "jump":
      return jump(run, statement);
    case "assign": {
      const value = evaluateIn(run, statement.value);
      const addressed = addressedScalar(statement.value);
      if (addressed) doubt(run, addressed);
      let source = statement.value;
      while (source.kind === "convert") source = source.operand;
      const unseen = source.kind === "call" && !run.world.survey.routineNamed(source.callee);
      const isFresh = unseen && statement.target.type.kind === "pointer";
      assign(run, statement.target, isFresh ? newBlock(run, "unknown") : value);
      break;
    }
    case "store":
      store(run, statement.target, evaluateIn(run, statement.value));
      break;
    case "evaluate":
      for (const value of statement.values) {
        if (value.kind === "call") call(run, value, false);
        else evaluateIn(run, value);
      }
      for (const variable of statement.clobbers ?? []) forget(run, variable, "is set at run time");
      break;
    case "unsupported":
      runUnsupported(run, statement);
  }
  return NO_EXITS;
}

function jump(run: Run, { to, depth = 0, label = "", value, span }: Jump): Exits {
  const frame = frameOf(run);
  if (value) run.state.set(frame.result, evaluateIn(run, value));
  const target =
    to === "label"
      ? frame.labels.get(label)
      : to === "break" || to === "continue"
        ? frame.loops.at(-1 - depth)?.[to]
        : frame.exit;
  if (target) return new Map([[target, { condition: ONE, span }]]);
  if (run.nest) run.nest.guessed = true;
  remark(run, "assumption", `The jump ${onLine(run, span)} is assumed not to be taken.`);
  return NO_EXITS;
}

/** Its body is still run once, for the calls and the nests in it. */
function runUnsupported(run: Run, { reason, body, isLoop }: Unsupported): void {
  remark(run, "obstacle", reason);
  if (isLoop) forgetAssigned(run, body);
  const frame = frameOf(run);
  const end = { depth: run.loops.length };
  if (isLoop) frame.loops.push({ break: end, continue: end });
  for (const statement of body) runStatement(run, statement);
  if (isLoop) frame.loops.pop();
  forgetAssigned(run, body);
}
