// What the designs can tell a programmer about one nest.
import type { AnalysisHooks, Source } from "../analysis";
import { count } from "../runtime/numbers";
import { compare, type CompareOptions } from "./compare";
import type { Comparison, DesignResult } from "./comparison";
import { type FunctionOptions, functionWorkload } from "./function-workload";
import { USUAL_PAGE_BYTES } from "./page-spread";
import type { Workload } from "./workload";

export type NestHooks = Pick<AnalysisHooks, "readFile" | "revision"> &
  Pick<CompareOptions, "checkpoint" | "onProgress">;

/** `mostAccesses` is `COMPARED_ACCESSES` unless given. */
export type NestOptions = FunctionOptions & Pick<CompareOptions, "mostAccesses">;

export interface NestComparison extends Comparison {
  /** Sentences on the user's own machine: the distance from an ideal cache, and what page placement does. */
  readonly insights: readonly string[];
}

/** The start of a nest on the user's first level, with Yamada's unit beside it. */
export interface DrpTrial {
  readonly accesses: number;
  readonly misses: number;
  /** Elements that the unit asked memory for, which the misses do not show. */
  readonly elementRequests: number;
  /** Why nothing was relocated, if nothing was. */
  readonly refusal?: string;
}

/** Few enough for all designs to take seconds, and for one to take a blink. */
const COMPARED_ACCESSES = 1e6;
const DRP_ACCESSES = 3e5;
const SHARE_OF_INSIGHTS = 0.2;

/** The commonest size of an element, as far as a word can be that long. */
function wordOf({ subject }: Workload): number {
  const sizes = subject!.plan.sites.map(({ node }) => node.reference.type.bytes).sort((a, b) => a - b);
  return sizes[sizes.length >> 1] >= 8 ? 8 : 4;
}

function placementInsight({
  counters: { missesLeast, missesMost },
  parameters,
  baseline,
}: DesignResult): string {
  const tried = `In ${parameters.shuffles} trials of where the operating system puts the pages`;
  if (missesLeast === missesMost && missesMost === baseline.misses)
    return `${tried}, the L2 misses stay the same.`;
  const range =
    missesLeast === missesMost
      ? `are ${count(missesMost)}`
      : `run from ${count(missesLeast)} to ${count(missesMost)}`;
  return `${tried}, the L2 misses ${range}. Pages that lie in order give ${count(baseline.misses)}.`;
}

async function insightsOf(
  workload: Workload,
  { machine, mostAccesses = COMPARED_ACCESSES }: NestOptions,
  hooks: NestHooks,
): Promise<string[]> {
  const word = Math.min(wordOf(workload), machine.levels[0].lineBytes);
  const paging = {
    "page-random.page": machine.pageBytes ?? USUAL_PAGE_BYTES,
    "page-random.replacement": "lru",
  };
  const hasSecondLevel = machine.levels.length > 1;
  const { designs } = await compare(workload.serial ?? workload, {
    ...hooks,
    machine,
    designs: hasSecondLevel ? ["mtc", "page-random"] : ["mtc"],
    set: { "mtc.word": word, ...(hasSecondLevel && paging) },
    mostAccesses,
  });
  return designs.flatMap((design) => (design.name === "mtc" ? design.notes : placementInsight(design)));
}

/** Runs the start of a nest, or of a function, through every design. */
export async function compareNest(
  source: Source,
  options: NestOptions,
  hooks: NestHooks = {},
): Promise<NestComparison> {
  const { checkpoint, readFile, revision, onProgress } = hooks;
  const workload = await functionWorkload(source, options, { checkpoint, readFile, revision });
  const between = (from: number, to: number): NestHooks => ({
    checkpoint,
    onProgress: (share) => onProgress?.(from + share * (to - from)),
  });
  const insights = await insightsOf(workload, options, between(0, SHARE_OF_INSIGHTS));
  const comparison = await compare(workload, {
    ...between(SHARE_OF_INSIGHTS, 1),
    mostAccesses: options.mostAccesses ?? COMPARED_ACCESSES,
  });
  return { ...comparison, insights };
}

export async function tryDrp(
  source: Source,
  options: FunctionOptions,
  hooks: NestHooks = {},
): Promise<DrpTrial> {
  const { checkpoint, readFile, revision } = hooks;
  const workload = await functionWorkload(source, options, { checkpoint, readFile, revision });
  const set = { writePolicy: "allocate", assumeNoOverlap: options.vouch?.includes("no-overlap") ?? false };
  const choice = { designs: ["drp"], machine: options.machine, set, mostAccesses: DRP_ACCESSES };
  const { accesses, designs } = await compare(workload, { ...choice, checkpoint });
  const [{ misses, counters, notes }] = designs;
  return {
    accesses,
    misses,
    elementRequests: counters.elementRequests,
    refusal: counters.elements > 0 ? undefined : notes[0],
  };
}
