import { evaluate } from "../../bind/formula";
import type { AccessNode, Node } from "../../bind/kernel";
import { enterMiddle, tripsOf } from "../../trace/bounds";
import type { Plan } from "../../trace/plan";
import type { Team } from "../../trace/team";

/** Per access of a site: how often its thread had the line, and lost it to another's write. */
export interface CoherenceRates {
  readonly lost: number;
  /** The part of `lost` in which the others wrote none of the bytes that it wants. */
  readonly falselyLost: number;
}

/** Steps that all threads take together, and the most threads that are followed. */
const STEPS = 24_000;
const MOST_FOLLOWED = 16;

/** An access, or nothing for a step that makes none. */
type Step = { readonly node: AccessNode; readonly offset: number } | undefined;

function* stepsOf(nodes: readonly Node[], indices: number[]): Generator<Step> {
  for (const node of nodes) {
    if (node.kind === "access") yield { node, offset: evaluate(node.offset, indices) };
    else if (node.kind === "guard")
      yield* stepsOf(evaluate(node.condition, indices) ? node.then : node.otherwise, indices);
    else {
      const [first, trips] = [evaluate(node.first, indices), tripsOf(node, indices)];
      for (let trip = 0; trip < trips; trip++) {
        indices[node.depth] = first + trip * node.step;
        yield* stepsOf(node.body, indices);
        yield undefined;
      }
    }
  }
}

/** One thread's steps through its share, with the loops round the team half way. */
function* stepsOfThread({ outer, loops, size, chunk }: Team, thread: number): Generator<Step> {
  const indices: number[] = [];
  const trips = [...outer, ...loops].map((loop) => enterMiddle(loop, indices));
  const total = trips.slice(outer.length).reduce((a, b) => a * b);
  const block = chunk ?? Math.ceil(total / size);
  for (let start = thread * block; start < total; start += size * block) {
    for (let ordinal = start; ordinal < Math.min(start + block, total); ordinal++) {
      let inner = total;
      for (const loop of loops) {
        inner /= trips[loop.depth];
        indices[loop.depth] =
          evaluate(loop.first, indices) + (Math.floor(ordinal / inner) % trips[loop.depth]) * loop.step;
      }
      yield* stepsOf(loops[loops.length - 1].body, indices);
      yield undefined;
    }
  }
}

/** A thread's copy of a line. It is valid while no other thread has written to it. */
interface Copy {
  /** The byte ranges that others wrote since, as start and end by turns. */
  readonly written: number[];
  /** How many lines its thread had fetched when it last used this one. */
  readonly fetched: number;
}

/**
 * Runs a team's threads in lockstep from the start of their shares, under write-invalidate coherence. A copy
 * that `privateLines` later fetches would have evicted anyway does not count as lost.
 */
export function coherenceRates(
  team: Team,
  plan: Plan,
  lineBytes: number,
  privateLines: number,
): Map<AccessNode, CoherenceRates> {
  const threads = Array.from({ length: Math.min(team.size, MOST_FOLLOWED) }, (_, thread) => ({
    steps: stepsOfThread(team, thread),
    fetched: 0,
  }));
  const copies = new Map<string, Map<number, Copy>>();
  const counts = new Map([...team.shared].map((node) => [node, { accesses: 0, lost: 0, falselyLost: 0 }]));

  for (let step = 0; step < STEPS; step++) {
    const own = step % threads.length;
    const thread = threads[own];
    const access: Step = thread.steps.next().value;
    const count = access && counts.get(access.node);
    if (!access || !count) continue;
    const { region, reference } = access.node;
    const start = (plan.regions.get(region)?.base ?? 0) + access.offset;
    const end = start + reference.type.bytes;
    const line = `${team.spaces.get(access.node) ?? 0} ${Math.floor(start / lineBytes)}`;
    const holders = copies.get(line) ?? new Map<number, Copy>();
    const copy = holders.get(own);
    count.accesses++;
    if (copy?.written.length && thread.fetched - copy.fetched < privateLines) {
      count.lost++;
      const isWanted = copy.written.some(
        (from, at) => at % 2 === 0 && from < end && start < copy.written[at + 1],
      );
      if (!isWanted) count.falselyLost++;
    }
    if (!copy) thread.fetched++;
    copies.set(line, holders.set(own, { written: [], fetched: thread.fetched }));
    if (reference.access === "read") continue;
    for (const [other, { written }] of holders) if (other !== own) written.push(start, end);
  }
  return new Map(
    [...counts].map(([node, { accesses, lost, falselyLost }]) => [
      node,
      { lost: lost / (accesses || 1), falselyLost: falselyLost / (accesses || 1) },
    ]),
  );
}
