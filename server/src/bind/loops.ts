import type { Loop } from "../program/program";
import { orArbitrary } from "./datum";
import { evaluateIn, integerIn } from "./expressions";
import { finalValue, openRecurrence, type Recurrence, solveRecurrences } from "./induction";
import { holdsBy, indexAfter, type Iteration, iterationOf } from "./iteration";
import { type Block, exitNotTaken, type Plan, type PlanNode, type Range } from "./plan";
import { capture, emit, type Exits, frameOf, NO_EXITS, onLine, type OpenNest, remark, type Run } from "./run";
import { assign, followable, forget } from "./scalars";
import type { Changes } from "./state";
import { runBlock } from "./statements";
import { isReal } from "./survey";
import * as sums from "./symbolic";
import { data, minus, ONE, operate, solved, type Sum, ZERO } from "./symbolic";

interface Header extends Range {
  /** What the index points into, if it is a pointer. */
  readonly block?: Block;
}

export function runLoop(run: Run, loop: Loop): Exits {
  const header = headerOf(run, loop);
  return run.nest ? iterate(run, loop, header) : runNest(run, loop, header);
}

function headerOf(run: Run, loop: Loop): Header {
  const first = evaluateIn(run, loop.first);
  const last = evaluateIn(run, loop.last);
  const bound = (sum: Sum): Sum => (first.block || last.block ? sum : orArbitrary(sum, run.loops.length));
  const step = orArbitrary(integerIn(run, loop.step), run.loops.length);
  if (isReal(loop.index.type)) return { first: data("values that are not integers"), last: last.sum, step };
  const end = first.block === last.block ? last.sum : data(last.sum.data ?? "a pointer into another array");
  return { first: bound(first.sum), last: bound(end), step, block: first.block };
}

function runNest(run: Run, loop: Loop, header: Header): Exits {
  let exits = NO_EXITS;
  const nest: OpenNest = { trusted: new Set(), written: new Set(), guessed: false };
  const pass = (): Changes => {
    run.nest = nest;
    run.output = [];
    return run.state.attempt(() => (exits = iterate(run, loop, header)));
  };
  let changes = pass();
  // A size was taken from memory that the nest turned out to write.
  if ([...nest.trusted].some((group) => nest.written.has(group))) changes = pass();
  if (run.frames.length === 1) run.plans.set(loop, run.output ?? []);
  run.nest = run.output = undefined;
  for (const [slot, value] of changes) {
    if (typeof slot === "string" || !value) run.state.set(slot, value);
    else if (nest.guessed && !value.block) forget(run, slot, "depends on data");
    else assign(run, slot, value);
  }
  return exits;
}

function iterate(run: Run, loop: Loop, header: Header): Exits {
  const { state, loops, world } = run;
  const iteration = iterationOf(loop.progression, header, loops);
  const { depth, first, last, step, trips } = iteration;
  const frame = frameOf(run);
  const targets = { break: { depth }, continue: { depth: depth + 1 } };
  const changing = [...world.survey.effectsOf(loop.body).assigned].filter(
    (variable) => variable !== loop.index && !isReal(variable.type),
  );
  if (header.step.key === "0")
    remark(run, "obstacle", `the loop ${onLine(run, loop.span)} has a step of zero`);
  else if (
    loop.progression !== "add" &&
    (header.step.key === "1" || (loop.progression === "multiply" && header.first.key === "0"))
  )
    remark(run, "obstacle", `the loop ${onLine(run, loop.span)} never ends`);

  let recurrences: Recurrence[] = [];
  let jumps = NO_EXITS;
  let body: Plan = [];
  loops.push(iteration);
  frame.loops.push(targets);
  const changes = state.attempt(() => {
    recurrences = changing.map((variable) => openRecurrence(run, variable));
    state.set(loop.index, { block: header.block, sum: iteration.value });
    body = capture(run, () => (jumps = runBlock(run, loop.body)));
  });
  frame.loops.pop();
  loops.pop();
  solveRecurrences(recurrences, changes, iteration);

  const leaving = new Map([...jumps].filter(([target]) => target !== targets.continue));
  const { running, exits } = earlyExits(run, leaving, iteration);
  const guard: PlanNode = {
    kind: "guard",
    condition: running,
    then: body,
    otherwise: [],
    fallback: { holds: true },
  };
  emit(run, [
    { kind: "loop", source: loop, depth, first, last, step, body: running.key === "1" ? body : [guard] },
  ]);

  for (const [slot, value] of changes) {
    const inLoop = value && sums.varies(value.sum);
    state.set(slot, inLoop ? { sum: data(`a value set in the loop ${onLine(run, loop.span)}`) } : value);
  }
  for (const recurrence of recurrences) {
    const after = changes.get(recurrence.variable) ?? recurrence.before;
    const { variable } = recurrence;
    state.set(variable, followable(run, variable, finalValue(run, recurrence, after, iteration)));
  }
  const end = sums.atIndex(iteration.value, depth, indexAfter(iteration, trips));
  state.set(loop.index, { block: header.block, sum: end });
  if (exits.size > 0) {
    for (const variable of [loop.index, ...changing])
      forget(run, variable, "is set in a loop that ends early");
  }
  return new Map([...exits].filter(([target]) => target !== targets.break));
}

/** The condition under which an iteration is reached, and those under which each jump is ever taken. */
function earlyExits(run: Run, jumps: Exits, iteration: Iteration): { running: Sum; exits: Exits } {
  const { depth, first, step, trips } = iteration;
  const counter = sums.index(depth);
  const exits = new Map(NO_EXITS);
  let left = ZERO;
  for (const [target, { condition: written, span }] of jumps) {
    const whole = solved(written);
    const condition = sums.settle(whole, false, (part) => part.data !== undefined);
    if (condition !== whole && run.nest) {
      run.nest.guessed = true;
      remark(run, "assumption", exitNotTaken(run.world.survey.lineOf(span)));
    }
    if (condition.key === "0") continue;
    const earlier = holdsBy(condition, iteration, minus(counter, step));
    const ever = holdsBy(condition, iteration, indexAfter(iteration, minus(trips, ONE)));
    if (!earlier || !ever) {
      if (run.nest) run.nest.guessed = true;
      remark(
        run,
        "assumption",
        `The early exit ${onLine(run, span)} is assumed to end only its own iteration.`,
      );
      exits.set(target, { condition: data("an early exit"), span });
      continue;
    }
    left = operate("||", left, operate("&&", operate("!=", counter, first), earlier));
    exits.set(target, { condition: operate("&&", trips, ever), span });
  }
  return { running: sums.not(left), exits };
}
