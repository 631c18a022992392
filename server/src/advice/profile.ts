import { dependsOn, isAffineIn } from "../bind/formula";
import type { BoundNest, Kernel, LoopNode } from "../bind/kernel";
import type { Machine } from "../cache/machine";
import type { LevelFigures, Method, NestPrediction, SitePrediction, TlbFigures } from "../predict/prediction";
import type { Reference } from "../program/expression";
import type { Plan, PlannedNest, Site } from "../trace/plan";
import type { Team } from "../trace/team";
import { prefetchedShares } from "./prefetch";

/** A routine's predicted behaviour, in terms of what its author wrote. */
export interface Profile {
  readonly kernel: Kernel;
  readonly machine: Machine;
  readonly nests: readonly NestProfile[];
}

export interface NestProfile {
  readonly nest: BoundNest;
  readonly teams: readonly Team[];
  readonly method: Method;
  readonly accesses: number;
  readonly levels: readonly LevelFigures[];
  /** By TLB; only where some stride could make them matter. */
  readonly tlb?: readonly TlbFigures[];
  readonly uses: readonly Use[];
}

/** One reference in the text. The read and the write of `a[i] += x` are one use. */
export interface Use {
  readonly reference: Reference;
  readonly access: "read" | "write" | "update";
  /** The site that stands for it: the one that runs most. */
  readonly site: Site;
  readonly sites: readonly Site[];
  readonly accesses: number;
  readonly levels: readonly LevelFigures[];
  readonly tlb?: readonly TlbFigures[];
  /** The share of its misses that the prefetcher sees coming. */
  readonly prefetched: number;
  readonly falseSharing: number;
  /** Per first-level line that it fetched; absent if it fetched none. */
  readonly usedBytes?: number;
  /** How far the innermost loop moves it; absent outside loops and where the distance varies. */
  readonly stride?: Stride;
  /** The same for the innermost loop that moves it at all. */
  readonly movingStride?: Stride;
  readonly evictors: readonly { readonly reference: Reference; readonly share: number }[];
}

export interface Stride {
  readonly loop: LoopNode;
  readonly bytes: number;
}

export const sum = <T>(items: readonly T[], value: (item: T) => number): number =>
  items.reduce((total, item) => total + value(item), 0);

/** Groups uses by the array that they name, keeping their order. */
export function byArray(uses: readonly Use[]): Use[][] {
  const names = new Set(uses.map((use) => use.reference.name));
  return [...names].map((name) => uses.filter((use) => use.reference.name === name));
}

/** The misses that are neither first touches, conflicts nor another thread's doing. */
export const capacityMisses = ({ misses, compulsory, conflict, coherence = 0 }: LevelFigures): number =>
  Math.max(misses - compulsory - conflict - coherence, 0);

function sumLevels(
  parts: readonly { readonly levels: readonly LevelFigures[] }[],
  machine: Machine,
): LevelFigures[] {
  return machine.levels.map((_, level) => {
    const total = (field: keyof LevelFigures): number => sum(parts, (part) => part.levels[level][field] ?? 0);
    return {
      misses: total("misses"),
      margin: total("margin"),
      compulsory: total("compulsory"),
      conflict: total("conflict"),
      writeBacks: total("writeBacks"),
      coherence: total("coherence"),
    };
  });
}

function sumTlbs(parts: readonly Pick<Use, "tlb">[]): TlbFigures[] | undefined {
  return parts.at(0)?.tlb?.map((_, at) => ({
    misses: sum(parts, ({ tlb }) => tlb![at].misses),
    margin: sum(parts, ({ tlb }) => tlb![at].margin),
  }));
}

function strideIn({ node }: Site, loop: LoopNode | undefined): Stride | undefined {
  if (!loop || !isAffineIn(node.offset, loop.depth)) return undefined;
  return { loop, bytes: (node.offset.coefficients[loop.depth] ?? 0) * loop.step + 0 };
}

/** The same for the read and the write of one use. */
export const keyOf = ({ span, text }: Reference): string => `${span.start}:${span.end}:${text}`;

function evictorsOf(figures: readonly SitePrediction[], sites: readonly Site[]): Use["evictors"] {
  const counts = new Map<string, { reference: Reference; count: number }>();
  for (const [evictor, count] of figures.flatMap((each) => [...each.evictors])) {
    const { reference } = sites[evictor].node;
    counts.set(keyOf(reference), { reference, count: count + (counts.get(keyOf(reference))?.count ?? 0) });
  }
  const total = sum([...counts.values()], ({ count }) => count);
  return [...counts.values()]
    .sort((a, b) => b.count - a.count)
    .map(({ reference, count }) => ({ reference, share: count / total }));
}

function useOf(
  members: readonly number[],
  sites: readonly Site[],
  prediction: NestPrediction,
  machine: Machine,
): Omit<Use, "prefetched"> {
  const figures = members.map((member) => prediction.sites[member]);
  const busiest = members.reduce((a, b) =>
    prediction.sites[b].accesses > prediction.sites[a].accesses ? b : a,
  );
  const site = sites[busiest];
  const { reference, offset } = site.node;
  const isMixed = members.some((member) => sites[member].node.reference.access !== reference.access);
  const levels = sumLevels(figures, machine);
  return {
    reference,
    access: isMixed ? "update" : reference.access,
    site,
    sites: members.map((member) => sites[member]),
    accesses: sum(figures, (each) => each.accesses),
    falseSharing: sum(figures, (each) => each.falseSharing ?? 0),
    levels,
    tlb: sumTlbs(figures),
    usedBytes: levels[0].misses > 0 ? sum(figures, (each) => each.usedBytes) / levels[0].misses : undefined,
    stride: strideIn(site, site.loops.at(-1)),
    movingStride: strideIn(
      site,
      site.loops.findLast((loop) => dependsOn(offset, loop.depth)),
    ),
    evictors: evictorsOf(figures, sites),
  };
}

export function profileNest(
  plan: Plan,
  planned: PlannedNest,
  prediction: NestPrediction,
  machine: Machine,
  teams: readonly Team[],
): NestProfile {
  const sites = plan.sites.slice(planned.sites.first, planned.sites.first + planned.sites.count);
  const groups = new Map<string, number[]>();
  sites.forEach(({ node }, at) =>
    groups.set(keyOf(node.reference), [...(groups.get(keyOf(node.reference)) ?? []), at]),
  );
  const walks = [...groups.values()].map((members) => useOf(members, sites, prediction, machine));
  const uses = prefetchedShares(walks, machine).map((prefetched, at) => ({ ...walks[at], prefetched }));
  return {
    nest: planned.nest,
    teams,
    method: prediction.method,
    accesses: sum(uses, (use) => use.accesses),
    levels: sumLevels(uses, machine).map((figures, level) => ({
      ...figures,
      margin: prediction.margins[level],
    })),
    tlb: sumTlbs(uses)?.map(({ misses }, at) => ({ misses, margin: prediction.tlbMargins![at] })),
    uses,
  };
}
