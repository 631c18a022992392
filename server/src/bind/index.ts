import type { Program, Routine } from "../program/program";
import { atEachSite, findCallSites, plansAt, shortlist } from "./callers";
import { evaluate } from "./formula";
import type { Kernel, Nest, Node } from "./kernel";
import { nestsIn, resolve } from "./resolve";
import type { CallSite, World } from "./run";
import { Survey } from "./survey";

export interface BindOptions {
  /** Values for variables, by name. They override what the source says. */
  readonly assume: Readonly<Record<string, number>>;
}

/**
 * Makes the function that finds a routine's sizes. The routine may also be a rewritten copy of one in
 * the program, which is then bound at the same calls.
 */
export function createBinder(program: Program, options: BindOptions): (routine: Routine) => Kernel {
  const survey = new Survey(program, options.assume);
  const world: World = { survey, blocks: new Map(), standIns: new Map(), blocksMade: 0 };
  let sites: ReadonlyMap<string, readonly CallSite[]> | undefined;
  return (routine) => {
    if (nestsIn(routine.body).length === 0) return { routine, regions: [], nests: [] };
    sites ??= unlessTooDeep(() => findCallSites(world)) ?? new Map();
    const calls = shortlist(sites.get(routine.name) ?? []);
    return unlessTooDeep(() => bindAtLargest(world, routine, calls)) ?? tooDeep(routine);
  };
}

function unlessTooDeep<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (problem) {
    if (problem instanceof RangeError) return undefined;
    throw problem;
  }
}

function tooDeep(routine: Routine): Kernel {
  const reason = `\`${routine.name}\` is nested too deeply`;
  return {
    routine,
    regions: [],
    nests: nestsIn(routine.body).map((source) => ({ status: "skipped", source, reason })),
  };
}

function bindAtLargest(world: World, routine: Routine, sites: readonly CallSite[]): Kernel {
  const { survey } = world;
  const bindAt = (site?: CallSite): ReturnType<typeof resolve> =>
    resolve(survey, routine, plansAt(world, routine, site));
  if (sites.length <= 1) return bindAt(sites[0]).kernel;
  const candidates = atEachSite(survey, sites, bindAt).map(({ kernel, guesses }, at) => {
    const work = kernel.nests.reduce((total, nest) => total + workOf(bodyOf(nest), []), 0);
    return { site: sites[at], kernel, work, trust: work === 0 ? 0 : guesses > 0 ? 1 : 2 };
  });
  const [best] = candidates.sort((a, b) => b.trust - a.trust || b.work - a.work);
  const place = best.site.span.file ?? `line ${survey.lineOf(best.site.span)}`;
  const sentence = `Sizes differ between calls of \`${routine.name}\`: the largest found, from ${place}, are used.`;
  const nests = best.kernel.nests.map((nest, at) => {
    const shapes = new Set(candidates.map(({ kernel }) => shapeOf(bodyOf(kernel.nests[at]))));
    return nest.status === "analyzed" && shapes.size > 1
      ? { ...nest, assumptions: [...nest.assumptions, sentence] }
      : nest;
  });
  return { ...best.kernel, nests };
}

const bodyOf = (nest: Nest): readonly Node[] => (nest.status === "analyzed" ? nest.body : []);

/** About how many accesses there are, with each index at the middle of its range. */
function workOf(nodes: readonly Node[], indices: readonly number[]): number {
  return nodes.reduce((total, node) => {
    if (node.kind === "access") return total + 1;
    if (node.kind === "guard")
      return total + Math.max(workOf(node.then, indices), workOf(node.otherwise, indices));
    const [first, last] = [evaluate(node.first, indices), evaluate(node.last, indices)];
    const trips = Math.max(1, (last - first) / node.step + 1) || 1;
    return total + trips * workOf(node.body, [...indices, Math.round((first + last) / 2)]);
  }, 0);
}

/** Equal for nodes with the same bounds and strides, whatever arrays they walk. */
function shapeOf(nodes: readonly Node[]): string {
  const shapes = nodes.map((node) => {
    if (node.kind === "access") return node.offset.coefficients.join();
    if (node.kind === "guard") return `(${shapeOf(node.then)}|${shapeOf(node.otherwise)})`;
    return `${JSON.stringify([node.first, node.last, node.step])}(${shapeOf(node.body)})`;
  });
  return shapes.join(";");
}
