import { dependsOn, evaluate } from "../bind/formula";
import type { AccessNode, LoopNode, Node } from "../bind/kernel";
import type { Expression, Scalar } from "../program/expression";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";
import { tripsOf } from "../trace/bounds";
import type { Site } from "../trace/plan";
import { middleIndices } from "./trips";
import { accessesIn } from "../trace/team";

/** How many accesses of one iteration are looked at. */
const MOST_TOUCHES = 20_000;

interface Touch {
  readonly access: AccessNode;
  readonly offset: number;
  /** The innermost loop round it, and that loop's index. */
  readonly loop: LoopNode;
  readonly index: number;
}

function touchesOf(outer: LoopNode, indices: number[]): Touch[] {
  const touches: Touch[] = [];
  let budget = MOST_TOUCHES;
  const walk = (nodes: readonly Node[], loop: LoopNode): void => {
    for (const node of nodes) {
      if (node.kind === "access") {
        budget--;
        touches.push({
          access: node,
          offset: evaluate(node.offset, indices),
          loop,
          index: indices[loop.depth],
        });
      } else if (node.kind === "guard") {
        walk(evaluate(node.condition, indices) ? node.then : node.otherwise, loop);
      } else {
        const [first, trips] = [evaluate(node.first, indices), tripsOf(node, indices)];
        for (let trip = 0; trip < trips && budget-- > 0; trip++) {
          indices[node.depth] = first + trip * node.step;
          walk(node.body, node);
        }
      }
    }
  };
  walk(outer.body, outer);
  return touches;
}

/** Whether a value that `outer` reads goes, through scalars, into the work of `inner` or the choice to run it. */
function feeds({ reference }: AccessNode, outer: LoopNode, inner: LoopNode): boolean {
  const derived = new Set<Scalar>();
  const isDerived = (each: Expression): boolean =>
    each.kind === "load"
      ? each.reference === reference
      : each.kind === "variable" && derived.has(each.variable);
  const within = new Set(statementsIn(inner.source.body));
  for (const statement of statementsIn(outer.source.body)) {
    if (!subexpressions(expressionsOf(statement)).some(isDerived)) continue;
    if (within.has(statement) || statementsIn([statement]).includes(inner.source)) return true;
    if (statement.kind === "assign") derived.add(statement.target);
  }
  return false;
}

/**
 * Whether each iteration of `outer` waits for what the site's own loop wrote in the one before, so that `outer`
 * cannot go innermost. Two iterations in the middle are tried: this chooses advice, and proves nothing safe.
 */
export function isRecurrent({ loops }: Site, outer: LoopNode): boolean {
  const inner = loops[loops.length - 1];
  const written = new Set(
    accessesIn(inner.body).flatMap((access) => (isWrite(access) ? access.region.name : [])),
  );
  if (accessesIn(outer.body).every((access) => isWrite(access) || !written.has(access.region.name)))
    return false;
  const indices = middleIndices(loops.slice(0, loops.indexOf(outer) + 1));
  const keyOf = ({ access, offset }: Touch): string => `${access.region.name}+${offset}`;
  // An element that the inner loop does not move is a sum, whose terms can come in another order.
  const isResult = ({ access, loop }: Touch): boolean =>
    loop === inner && access.reference.access === "write" && dependsOn(access.offset, inner.depth);
  const results = new Map(
    touchesOf(outer, indices)
      .filter(isResult)
      .map((touch) => [keyOf(touch), touch.index]),
  );
  indices[outer.depth] += outer.step;
  return touchesOf(outer, indices).some((touch) => {
    const writtenAt = results.get(keyOf(touch));
    if (writtenAt === undefined || touch.access.reference.access !== "read") return false;
    if (touch.loop === outer) return feeds(touch.access, outer, inner);
    return touch.loop === inner && (writtenAt - touch.index) * inner.step > 0;
  });
}

/** The accesses of a loop's body that lie in no further loop, in every arm. */
const directAccesses = (nodes: readonly Node[]): AccessNode[] =>
  nodes.flatMap((node) => {
    if (node.kind === "guard") return directAccesses([...node.then, ...node.otherwise]);
    return node.kind === "access" ? [node] : [];
  });

const isWrite = ({ reference }: AccessNode): boolean => reference.access === "write";

/**
 * Whether `outer` steers the site's loop by a recurrence of its own that overwrites its inputs, as pivoting does.
 * Such a recurrence cannot be run ahead in a loop of its own without new storage.
 */
export function isSteeredInPlace({ loops }: Site, outer: LoopNode): boolean {
  const now = middleIndices(loops.slice(0, loops.indexOf(outer) + 1));
  const before = now.with(outer.depth, now[outer.depth] - outer.step);
  const accesses = directAccesses(outer.body).filter(({ offset }) => dependsOn(offset, outer.depth));
  const inputs = accesses.filter((each) => !isWrite(each) && feeds(each, outer, loops[loops.length - 1]));
  const isWritten = (read: AccessNode, among: readonly AccessNode[], indices: number[]): boolean =>
    among.some(
      (each) =>
        isWrite(each) &&
        each.region === read.region &&
        evaluate(each.offset, indices) === evaluate(read.offset, now),
    );
  return (
    inputs.some((read) => isWritten(read, accesses, before)) &&
    inputs.some((read) => isWritten(read, accesses.slice(accesses.indexOf(read)), now))
  );
}

/** A work array that the site's loop walks, and that another loop fills afresh on each trip of `outer`. */
export function refilledArray({ loops }: Site, outer: LoopNode): string | undefined {
  const inner = loops[loops.length - 1];
  const own = accessesIn(inner.body);
  const all = accessesIn(outer.body);
  const isFilled = ({ reference: { name } }: AccessNode): boolean => {
    const first = all.find((each) => each.reference.name === name);
    return (
      first !== undefined &&
      isWrite(first) &&
      !own.includes(first) &&
      !directAccesses(outer.body).includes(first)
    );
  };
  return own.find(
    (each) =>
      !isWrite(each) &&
      dependsOn(each.offset, inner.depth) &&
      !dependsOn(each.offset, outer.depth) &&
      isFilled(each),
  )?.reference.name;
}
