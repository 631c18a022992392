import { add, combine, fixed, indexAt, scale, subtract } from "../bind/formula";
import type { AccessNode, Formula, Kernel, LoopNode, Node } from "../bind/kernel";
import { variableAt } from "../program/expression";
import { worksharingOf, type Worksharing } from "../program/openmp";
import { contains } from "../program/span";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";

/** The threads of one OpenMP loop, and how its iterations are dealt to them. */
export interface Team {
  /** The loop, and those collapsed with it. */
  readonly loops: readonly LoopNode[];
  /** The loops round it. */
  readonly outer: readonly LoopNode[];
  readonly size: number;
  /** Iterations dealt to each thread in turn. Without it, each has one even block. */
  readonly chunk?: number;
  /** The accesses to data that the threads have in common. */
  readonly shared: ReadonlySet<AccessNode>;
  /** Shared accesses in different spaces never meet, wherever they were placed. Most are in none. */
  readonly spaces: ReadonlyMap<AccessNode, number>;
  readonly isOrphaned: boolean;
  readonly assumptions: readonly string[];
}

export const MOST_THREADS = 1024;
const DEFAULT_THREADS = 4;
/** Their chunks go to whichever thread is free, which for even iterations is each in turn. */
const DEALT_ON_DEMAND = "dynamic";

export function accessesIn(nodes: readonly Node[]): AccessNode[] {
  return nodes.flatMap((node) => {
    if (node.kind === "access") return [node];
    return accessesIn(node.kind === "loop" ? node.body : [...node.then, ...node.otherwise]);
  });
}

/** The access is the loop's own, and not one of a routine that it calls. */
const isWrittenIn = ({ source }: LoopNode, { reference }: AccessNode): boolean =>
  contains(source.span, reference.span);

function sharedIn(loop: LoopNode, sharing: Worksharing): AccessNode[] {
  const isPrivate = (access: AccessNode): boolean => {
    const variable = variableAt(access.reference.place);
    if (!variable) return false;
    if (isWrittenIn(loop, access)) return sharing.isPrivate(variable);
    return Boolean(variable.threadPrivate) || (variable.kind === "aggregate" && variable.storage === "local");
  };
  const accesses = accessesIn(loop.body);
  const handed = subexpressions(statementsIn(loop.source.body).flatMap(expressionsOf))
    .flatMap((each) => (each.kind === "address" && variableAt(each.place)) || [])
    .filter(sharing.isPrivate);
  const privateRegions = new Set([
    ...handed.map(({ name }) => name),
    ...accesses.filter(isPrivate).map(({ region }) => region.name),
  ]);
  const isHandedPrivate = (access: AccessNode): boolean =>
    !isWrittenIn(loop, access) && privateRegions.has(access.region.name);
  return accesses.filter((access) => !isPrivate(access) && !isHandedPrivate(access));
}

/**
 * Parameters that may not overlap can still be parts of one array, and offsets that had to be assumed may
 * put them on top of each other. Each such parameter gets a space of its own.
 */
function spacesOf(loop: LoopNode, shared: readonly AccessNode[]): Map<AccessNode, number> {
  const pointers = shared.map((access) => {
    const variable = variableAt(access.reference.place);
    const isApart = variable?.kind === "scalar" && variable.restrict && variable.storage === "parameter";
    return isApart && isWrittenIn(loop, access) ? variable : undefined;
  });
  const distinct = [...new Set(pointers)];
  return new Map(
    shared.flatMap((access, at) => (pointers[at] ? [[access, distinct.indexOf(pointers[at]) + 1]] : [])),
  );
}

function teamOf(loop: LoopNode, outer: readonly LoopNode[], threads: number | undefined): Team | undefined {
  const sharing = worksharingOf(loop.source);
  const size = Math.min(sharing?.threads ?? threads ?? DEFAULT_THREADS, MOST_THREADS);
  if (!sharing || size === 1) return undefined;
  const loops = [loop];
  for (
    let [inner] = loop.body;
    loops.length < sharing.collapse && inner?.kind === "loop";
    [inner] = inner.body
  ) {
    loops.push(inner);
  }
  const shared = sharedIn(loop, sharing);
  const isDynamic = sharing.schedule === DEALT_ON_DEMAND && !sharing.hasUnknownChunk;
  const isEven = !isDynamic && (sharing.schedule !== "static" || sharing.hasUnknownChunk);
  const assumptions = [
    (sharing.threads ?? threads) === undefined && `The parallel loop is assumed to run on ${size} threads.`,
    isDynamic && "The chunks of the dynamic schedule are assumed to go to the threads in turn.",
    isEven && "The schedule is assumed to give each thread one even block.",
  ];
  return {
    loops,
    outer,
    size,
    chunk: isEven ? undefined : (sharing.chunk ?? (isDynamic ? 1 : undefined)),
    shared: new Set(shared),
    spaces: spacesOf(loop, shared),
    isOrphaned: sharing.isOrphaned,
    assumptions: assumptions.filter((sentence) => sentence !== false),
  };
}

/** The outermost parallel loops. One inside another runs on its thread alone. */
export function teamsIn(
  nodes: readonly Node[],
  threads: number | undefined,
  outer: readonly LoopNode[] = [],
): Team[] {
  return nodes.flatMap((node) => {
    if (node.kind === "access") return [];
    if (node.kind === "guard") return teamsIn([...node.then, ...node.otherwise], threads, outer);
    return teamOf(node, outer, threads) ?? teamsIn(node.body, threads, [...outer, node]);
  });
}

const divided = (formula: Formula, divisor: number): Formula => combine("/", formula, fixed(divisor));

const tripsOf = ({ first, last, step }: LoopNode): Formula =>
  divided(add(subtract(last, first), fixed(step)), step);

/** A team's loop, cut down to the iterations of one thread. */
function shareOf({ loops, size, chunk }: Team, thread: number): LoopNode {
  const [loop] = loops;
  const { first, step } = loop;
  if (loops.length === 1 && chunk === 1)
    return { ...loop, first: add(first, fixed(thread * step)), step: step * size };
  const total = loops.map(tripsOf).reduce((a, b) => combine("*", a, b));
  const block = chunk ? fixed(chunk) : combine("max", divided(add(total, fixed(size - 1)), size), fixed(1));
  if (loops.length === 1 && !chunk) {
    const start = add(first, scale(block, thread * step));
    const end = add(start, scale(add(block, fixed(-1)), step));
    return { ...loop, first: start, last: combine(step > 0 ? "min" : "max", loop.last, end) };
  }
  const ordinal = loops.reduce(
    (before, each) =>
      add(combine("*", before, tripsOf(each)), divided(subtract(indexAt(each.depth), each.first), each.step)),
    fixed(0),
  );
  const condition = combine("==", combine("%", combine("/", ordinal, block), fixed(size)), fixed(thread));
  const guard: Node = { kind: "guard", condition, then: loops[loops.length - 1].body, otherwise: [] };
  return loops.reduceRight<Node>((inner, each) => ({ ...each, body: [inner] }), guard) as LoopNode;
}

/** What one thread runs of a kernel. Thread 0 also runs all that is not parallel. */
export function kernelOfThread(kernel: Kernel, teams: readonly Team[], thread: number): Kernel {
  const byLoop = new Map(teams.map((team) => [team.loops[0], team]));
  const share = (nodes: readonly Node[]): Node[] =>
    nodes.flatMap((node): Node[] => {
      if (node.kind === "access") return thread === 0 ? [node] : [];
      if (node.kind === "guard")
        return [{ ...node, then: share(node.then), otherwise: share(node.otherwise) }];
      const team = byLoop.get(node);
      if (!team) return [{ ...node, body: share(node.body) }];
      return thread < team.size ? [shareOf(team, thread)] : [];
    });
  const nests = kernel.nests.map((nest) =>
    nest.status === "analyzed" ? { ...nest, body: share(nest.body) } : nest,
  );
  return { ...kernel, nests };
}
