import { fixedValue, isAffineIn, subtract } from "../bind/formula";
import type { AccessNode, LoopNode } from "../bind/kernel";
import type { Scalar } from "../program/expression";
import type { Loop } from "../program/program";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";
import { accessesIn } from "../trace/team";

/** How a compiler can run a loop: on vectors, on scalars, or one iteration after the other's result. */
export type Pace = "vector" | "scalar" | "serial";

/** A value written this many iterations before it is read no longer holds the loop up. */
const NEAR_ITERATIONS = 4;

/** Whether a floating-point scalar goes round the loop, as a sum does. */
function carriesScalar({ body }: Loop): boolean {
  const readFirst = new Set<Scalar>();
  const written = new Set<Scalar>();
  for (const statement of statementsIn(body)) {
    for (const part of subexpressions(expressionsOf(statement))) {
      if (part.kind === "variable" && !written.has(part.variable)) readFirst.add(part.variable);
    }
    if (statement.kind === "assign") written.add(statement.target);
  }
  return [...written].some(
    (scalar) => readFirst.has(scalar) && ["real", "complex"].includes(scalar.type.kind),
  );
}

const TRANSCENDENTAL = /^[acd]?(?:log(?:2|10)?|exp|a?(?:sin|cos|tan)h?|atan2|erfc?)[fl]?\s*(?:\(|$)/i;

/** Whether the loop calls a function such as `log`, which takes as long as a miss and is not in the modelled time. */
export function isBusyComputing({ source }: LoopNode): boolean {
  return subexpressions(statementsIn(source.body).flatMap(expressionsOf)).some(
    (each) => each.kind === "opaque" && each.operands.length > 0 && TRANSCENDENTAL.test(each.text),
  );
}

const paces = new WeakMap<LoopNode, Pace>();

export function paceOf(loop: LoopNode): Pace {
  const pace = paces.get(loop) ?? judgePace(loop);
  paces.set(loop, pace);
  return pace;
}

function judgePace(loop: LoopNode): Pace {
  const accesses = accessesIn(loop.body);
  const strideOf = ({ offset }: AccessNode): number =>
    isAffineIn(offset, loop.depth) ? (offset.coefficients[loop.depth] ?? 0) * loop.step : NaN;

  function feeds(write: AccessNode, read: AccessNode): boolean {
    const distance =
      write.region === read.region ? fixedValue(subtract(write.offset, read.offset)) : undefined;
    if (distance === undefined) return false;
    if (strideOf(write) === 0) return distance === 0 && write.reference.type.kind !== "integer";
    const iterations = distance / strideOf(write);
    return Number.isInteger(iterations) && iterations > 0 && iterations <= NEAR_ITERATIONS;
  }
  const [reads, writes] = ["read", "write"].map((kind) =>
    accesses.filter((each) => each.reference.access === kind),
  );
  if (carriesScalar(loop.source) || writes.some((write) => reads.some((read) => feeds(write, read))))
    return "serial";

  const isContiguous = (access: AccessNode): boolean =>
    [0, access.reference.type.bytes].includes(Math.abs(strideOf(access)));
  return accesses.length === loop.body.length && accesses.every(isContiguous) ? "vector" : "scalar";
}
