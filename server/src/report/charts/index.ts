import { byArray } from "../../advice/profile";
import type { AnalysisHooks, Fix, ReferenceReport, Source } from "../../analysis";
import { locatorFor } from "../../analysis/locator";
import { simulationOf } from "../../analysis/profiler";
import { routinesOf } from "../../analysis/routines";
import { openWorkbench, type Workbench } from "../../analysis/workbench";
import type { Kernel } from "../../bind/kernel";
import type { FunctionOptions } from "../../lab";
import { withVictimsMerged } from "../../predict/victims";
import type { Reference } from "../../program/expression";
import { applyEdits } from "../../program/span";
import { InputError } from "../../runtime/errors";
import { type Plan, planOf, type PlannedNest } from "../../trace/plan";
import { teamsIn } from "../../trace/team";
import type { Charts, Step, Walk } from "../data";
import { byCost, costsOf } from "./costs";
import { curveOf } from "./curve";
import { missesOf } from "./misses";
import { setMapsOf } from "./sets";
import { stepsOf } from "./walk";

export interface ChartOptions extends FunctionOptions {
  /** As the nest's report has them. */
  readonly references?: readonly ReferenceReport[];
  readonly fixes?: readonly Fix["edits"][];
}

/** A nest among the others of its routine. */
interface Subject {
  readonly kernel: Kernel;
  readonly plan: Plan;
  readonly nest: PlannedNest;
}

const MOST_WALKS = 12;

/** The first nest that ends after an offset, in the routine that holds the offset. */
function subjectAt(text: string, offset: number, bench: Workbench): Subject | undefined {
  const { program, bind } = bench.read(text);
  // A Fortran routine holds those that it contains.
  const routine = routinesOf(program, undefined)
    .filter(({ span }) => span.start <= offset && offset < span.end)
    .sort((a, b) => b.span.start - a.span.start)
    .at(0);
  if (!routine) return undefined;
  const kernel = bind(routine);
  const plan = planOf(kernel, Math.max(...bench.machine.levels.map((level) => level.lineBytes)));
  const nest = plan.nests.find(({ nest }) => nest.source.span.end > offset);
  return nest && { kernel, plan, nest };
}

function subjectAfter(edits: Fix["edits"], offset: number, bench: Workbench): Subject | undefined {
  const shift = edits
    .filter(({ start }) => start < offset)
    .reduce((total, { start, end, text }) => total + text.length - (Math.min(end, offset) - start), 0);
  // An edit that spans the offset, as fusion's does, leaves the nest no later than the edit's start.
  const spanning = edits.find(({ start, end }) => start < offset && offset < end);
  return subjectAt(applyEdits(bench.text, edits), offset + shift - (spanning?.text.length ?? 0), bench);
}

const sitesOf = ({ sites: { first, count } }: PlannedNest): number[] =>
  Array.from({ length: count }, (_, at) => first + at);

/** The same reference after a fix. A section that is spelt out is known if it is the only one of its array. */
function stepsLike(
  { name, text }: Reference,
  { plan, nest }: Subject,
  lineBytes: number,
): Step[] | undefined {
  const textOf = (site: number): string => plan.sites[site].node.reference.text;
  const sites = sitesOf(nest).filter((site) => plan.sites[site].node.reference.name === name);
  const isOnly = new Set(sites.map(textOf)).size === 1;
  const [site] = sites
    .filter((each) => textOf(each) === text || (isOnly && text.includes(":")))
    .sort((a, b) => plan.sites[b].loops.length - plan.sites[a].loops.length);
  return site === undefined ? undefined : stepsOf(plan, nest, site, lineBytes);
}

function walksOf(
  sites: readonly number[],
  subject: Subject,
  fixed: Subject | undefined,
  bench: Workbench,
): Walk[] {
  const [{ lineBytes }] = bench.machine.levels;
  const locate = locatorFor(bench.text);
  const shapeOf = (steps: readonly Step[]): string =>
    steps.map(({ cacheLine, byte }) => `${cacheLine - steps[0].cacheLine}:${byte}`).join();
  return sites.slice(0, MOST_WALKS).flatMap((site) => {
    bench.checkpoint();
    const { reference } = subject.plan.sites[site].node;
    const { text, type, span } = reference;
    const steps = stepsOf(subject.plan, subject.nest, site, lineBytes);
    if (steps.length === 0) return [];
    const after = fixed && stepsLike(reference, fixed, lineBytes);
    const fixedSteps = after?.length && shapeOf(after) !== shapeOf(steps) ? after : undefined;
    const { line, column } = locate(span);
    return { text, line, column, lineBytes, elementBytes: type.bytes, steps, fixedSteps };
  });
}

/** Fixes are ranked on rough figures, so the ones shown are worked out anew, with their intervals. */
function missesAfter({ kernel }: Subject, bench: Workbench): Charts["afterFixes"][number] {
  const { nests } = simulationOf(kernel, bench, { precision: "shown", skipsEvictors: true }).run();
  return Object.fromEntries(
    bench.machine.levels.map(({ name }, at) => [name, missesOf(nests.map(({ levels }) => levels[at]))]),
  );
}

function caveatsOf({ nest }: PlannedNest, { machine, threads }: Workbench): string[] {
  return [
    ...(teamsIn(nest.body, threads).length > 0 ? ["The parallel loops run on one thread here."] : []),
    ...machine.levels
      .filter(({ inclusion }) => inclusion === "victim")
      .map(
        ({ name }) =>
          `${name} takes only what the level above evicts, so it is drawn with that one's room added.`,
      ),
  ];
}

/** Simulates what the page draws of the nest that starts at `nestAt`. The work is bounded. */
export async function chartNest(
  source: Source,
  options: ChartOptions,
  { checkpoint, readFile, revision }: Pick<AnalysisHooks, "checkpoint" | "readFile" | "revision"> = {},
): Promise<Charts> {
  const { nestAt = 0, references = [], fixes = [] } = options;
  const bench = await openWorkbench(source, options, { checkpoint, readFile, revision });
  const subject = subjectAt(bench.text, nestAt, bench);
  if (!subject) throw new InputError("there is no loop nest here");
  const { kernel, plan, nest } = subject;
  const { machine } = bench;
  const scope = nest.nest.source.span;
  const { nests } = simulationOf(kernel, bench, { precision: "shown", scope, skipsEvictors: true }).run();
  const profile = nests.find((each) => each.nest === nest.nest)!;
  if (profile.uses.length !== references.length)
    throw new InputError("the nest has changed since it was analysed");
  const leaders = byArray(byCost(profile, machine)).map(([use]) => use);
  const arrays = leaders.map(({ reference }) => reference.name);
  const sites = leaders.map((use) => plan.sites.findIndex(({ node }) => node === use.site.node));
  const fixed = fixes.map((edits) => subjectAfter(edits, nestAt, bench));
  return {
    references: costsOf(profile, references, machine),
    sets: setMapsOf(plan, nest, withVictimsMerged(machine.levels), arrays, bench.checkpoint),
    walks: walksOf(sites, subject, fixed[0], bench),
    curve: curveOf(kernel, nest.nest, bench),
    afterFixes: fixed.map((each) => (each ? missesAfter(each, bench) : null)),
    caveats: caveatsOf(nest, bench),
  };
}
