import type { AccessBatch } from "../cache/accesses";
import { type Lane, mixOf } from "../trace/mix";
import { type Plan, planOf } from "../trace/plan";
import { accessesOf } from "../trace/stream";
import { accessesIn, kernelOfThread, teamsIn } from "../trace/team";
import { MOST_CORES, type Workload } from "./workload";

/** Between the threads' copies of private data. */
const PRIVATE_SPACING_BYTES = 2 ** 48;

/** A function's OpenMP loops, with a core for each thread; nothing if it has none. */
export function threadedWorkload(
  serial: Workload,
  lineBytes: number,
  threads?: number,
): Workload | undefined {
  const { kernel, plan } = serial.subject!;
  const asked = plan.nests.flatMap(({ nest }) => teamsIn(nest.body, threads));
  if (asked.length === 0) return undefined;
  const teams = asked.map((team) => ({ ...team, size: Math.min(team.size, MOST_CORES) }));
  const cores = Math.max(...teams.map(({ size }) => size));
  const siteNumbers = new Map(plan.sites.map(({ node }, site) => [node, site]));
  const privateNodes = new Set(
    teams.flatMap(({ loops, shared }) => accessesIn(loops[0].body).filter((node) => !shared.has(node))),
  );

  // A thread's own plan numbers its sites and places its arrays in its own way.
  function translation(own: Plan, thread: number): Omit<Lane, "stream"> {
    const sites = own.sites.map(({ node }) => siteNumbers.get(node)!);
    const shifts = own.sites.map(
      ({ node }) =>
        plan.regions.get(node.region)!.base -
        own.regions.get(node.region)!.base +
        (privateNodes.has(node) ? thread * PRIVATE_SPACING_BYTES : 0),
    );
    return { addressOf: (address, site) => address + shifts[site], siteOf: (site) => sites[site] };
  }

  async function* open(): AsyncGenerator<AccessBatch> {
    const plans = Array.from({ length: cores }, (_, thread) =>
      planOf(kernelOfThread(kernel, teams, thread), lineBytes),
    );
    const translations = plans.map(translation);
    for (const nest of plan.nests.keys()) {
      yield* mixOf(
        plans.map((own, at) => ({ ...translations[at], stream: accessesOf(own, own.nests[nest].body) })),
      );
    }
  }

  const assumptions = [
    ...serial.assumptions,
    ...teams.flatMap((team) => team.assumptions),
    ...(asked.some(({ size }) => size > MOST_CORES) ? [`Only ${MOST_CORES} threads are simulated.`] : []),
    "Threads make one access each in turn, and wait for each other after a nest. A design with one core runs the loops serially.",
  ];
  return { ...serial, cores, serial, assumptions: [...new Set(assumptions)], open };
}
