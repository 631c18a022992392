import { add, combine, fixed, indexAt, scale, subtract } from "../bind/formula";
import type { AccessNode, Formula, Kernel, LoopNode, Node } from "../bind/kernel";
import { worksharingOf } from "../program/openmp";
import { contains } from "../program/span";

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
  const isPrivate = ({ reference: { name, place } }: AccessNode): boolean => {
    const declaration =
      place.root.kind === "aggregate" && place.root.storage === "local" && place.root.declaration;
    return (
      sharing.privateNames.has(name.toLowerCase()) ||
      (!!declaration && contains(loop.source.span, declaration))
    );
  };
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
    shared: new Set(accessesIn(loop.body).filter((access) => !isPrivate(access))),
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
