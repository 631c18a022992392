import { overlaps } from "../advice/cures";
import { profileNest, type Profile } from "../advice/profile";
import type { Kernel, Node, Region } from "../bind/kernel";
import { isLarge, predict, type PredictOptions } from "../predict";
import type { NestPrediction } from "../predict/prediction";
import { withThreads } from "../predict/threads";
import { withTlbMisses } from "../predict/tlb";
import { withVictimsMerged } from "../predict/victims";
import type { Span } from "../program/span";
import type { Placement } from "../trace/placement";
import { planOf, type Plan } from "../trace/plan";
import { teamsIn, type Team } from "../trace/team";
import type { Workbench } from "./workbench";

export interface ProfileOptions extends Omit<PredictOptions, "checkpoint" | "nests"> {
  readonly placement?: Placement;
  /** Only the nests that overlap it are profiled. */
  readonly scope?: Span;
}

/** A kernel that is ready to be simulated. */
export interface Simulation {
  readonly kernel: Kernel;
  /** Equal for simulations with equal figures, wherever their code stands. Only given with a memory. */
  readonly key?: string;
  /** Whether `run` will find the figures in memory. */
  isKnown(): boolean;
  /** Whether rough figures would come much sooner. */
  isLarge(): boolean;
  run(): Profile;
}

function numbersOfNode(node: Node, regions: readonly Region[]): unknown {
  const all = (nodes: readonly Node[]): unknown => nodes.map((inner) => numbersOfNode(inner, regions));
  if (node.kind === "loop") return [node.kind, node.first, node.last, node.step, all(node.body)];
  if (node.kind === "guard") return [node.kind, node.condition, all(node.then), all(node.otherwise)];
  const { access, type } = node.reference;
  return [access, type.bytes, regions.indexOf(node.region), node.offset];
}

/** All that a plan is made from, without names and places in the text. */
function numbersOf({ regions, nests }: Kernel, plan: Plan): unknown {
  return [
    regions.map((region) => [region.origin, region.bytes, plan.regions.get(region)]),
    nests.map((nest) => nest.status === "analyzed" && nest.body.map((node) => numbersOfNode(node, regions))),
  ];
}

function numbersOfTeam({ loops, size, chunk, shared, spaces }: Team, plan: Plan): unknown {
  const sharedSites = plan.sites.flatMap(({ node }, site) =>
    shared.has(node) ? [site, spaces.get(node) ?? 0] : [],
  );
  return [loops.map((loop) => loop.depth), size, chunk, sharedSites];
}

export function simulationOf(kernel: Kernel, bench: Workbench, options: ProfileOptions): Simulation {
  const { machine, memory, checkpoint } = bench;
  const levels = withVictimsMerged(machine.levels);
  const { scope, placement, precision } = options;
  const place = (part: Kernel): Plan =>
    planOf(part, Math.max(...levels.map((level) => level.lineBytes)), placement);
  const plan = place(kernel);
  const wanted = plan.nests.flatMap(({ nest }, at) =>
    !scope || overlaps(nest.source.span, scope) ? at : [],
  );
  const teams = wanted.map((at) => teamsIn(plan.nests[at].nest.body, bench.threads));
  const teamNumbers = teams.flat().map((team) => numbersOfTeam(team, plan));
  const key = memory?.digest([numbersOf(kernel, plan), machine, precision, wanted, teamNumbers]);
  const kept = key === undefined ? undefined : memory?.predictions;

  function simulate(): readonly NestPrediction[] {
    const predictions = predict(plan, levels, { ...options, checkpoint, nests: wanted });
    const threaded = withThreads({
      kernel,
      plan,
      levels,
      nests: wanted,
      predictions,
      teams,
      planOf: place,
      predict: (share, caches, nests) =>
        predict(share, caches, { ...options, checkpoint, nests, skipsEvictors: true }),
    });
    return withTlbMisses(threaded, plan, machine, { precision, checkpoint, nests: wanted });
  }
  return {
    kernel,
    key,
    isKnown: () => plan.nests.length === 0 || kept?.has(key!) === true,
    isLarge: () => isLarge(plan, levels),
    run() {
      checkpoint();
      const predictions = kept?.get(key!) ?? simulate();
      kept?.set(key!, predictions);
      const nests = wanted.map((nest, at) =>
        profileNest(plan, plan.nests[nest], predictions[at], machine, teams[at]),
      );
      return { kernel, machine, nests };
    },
  };
}
