import type { Routine, Statement } from "../program/program";
import { runRoutine } from "./calls";
import type { Plan } from "./plan";
import type { CallPolicy, CallSite, Run, World } from "./run";
import { type Lookup, State, type Value } from "./state";
import { atIndex, numberIn, solved, unknown, varies, ZERO } from "./symbolic";

/** A routine is run for this many of its calls, or until it has cost this many statements. */
const VISITS = 8;
const STATEMENTS_PER_ROUTINE = 1000;
/** What binding one routine may spend on its callees, in statements. */
const CALLEE_STATEMENTS = 5000;
const SITES_COMPARED = 8;

function startRun(world: World, policy: CallPolicy, fromEntry: boolean, inherited?: Lookup): Run {
  return { world, policy, fromEntry, state: new State(inherited), frames: [], loops: [], plans: new Map() };
}

/** Runs the program from its entry and from each routine that nobody calls, and notes every call. */
export function findCallSites(world: World): ReadonlyMap<string, readonly CallSite[]> {
  const { survey } = world;
  const { routines } = survey.program;
  const sites = new Map<string, CallSite[]>();
  const policy: CallPolicy = {
    follows(_run, callee, site) {
      const list = sites.get(callee.name) ?? [];
      sites.set(callee.name, list);
      list.push(site);
      return list.length <= Math.max(VISITS, STATEMENTS_PER_ROUTINE / survey.effectsOf(callee.body).size);
    },
  };
  const calleesOf = (routine: Routine): string[] =>
    survey
      .effectsOf(routine.body)
      .calls.map(({ callee }) => callee)
      .filter((name) => name !== routine.name && survey.routineNamed(name));
  const called = new Set(routines.flatMap(calleesOf));
  const rank = (routine: Routine): number => (routine.entry ? 0 : called.has(routine.name) ? 2 : 1);
  for (const routine of routines.toSorted((a, b) => rank(a) - rank(b))) {
    if (sites.has(routine.name) || calleesOf(routine).length === 0) continue;
    runRoutine(startRun(world, policy, routine.entry), routine, []);
  }
  return sites;
}

/** The sites worth comparing: all of a few, or of many, those with the largest arguments and the last. */
export function shortlist(sites: readonly CallSite[]): readonly CallSite[] {
  if (sites.length <= SITES_COMPARED) return sites;
  const sizeOf = (site: CallSite): number =>
    site.arguments.reduce(
      (all, { block, sum }) => all + Math.log1p(block ? 0 : Math.abs(numberIn(sum) ?? 0)),
      0,
    );
  const largest = sites.slice(0, -1).sort((a, b) => sizeOf(b) - sizeOf(a));
  return [...largest.slice(0, SITES_COMPARED - 1), ...sites.slice(-1)];
}

/** The plans of a routine's nests when it is called from a site, or from outside the file. */
export function plansAt(world: World, routine: Routine, site?: CallSite): ReadonlyMap<Statement, Plan> {
  const { survey } = world;
  let allowance = CALLEE_STATEMENTS + VISITS * survey.effectsOf(routine.body).size;
  const policy: CallPolicy = {
    follows(run, callee, _site, resultUsed) {
      const { assigned, storesSizes, size } = survey.effectsOf(callee.body);
      const matters =
        run.nest ||
        resultUsed ||
        storesSizes ||
        [...assigned].some((variable) => variable.byReference || survey.outlivesCalls(variable));
      if (!matters || size >= allowance) return false;
      allowance -= size + 1;
      return true;
    },
  };
  if (!site) {
    const run = startRun(world, policy, routine.entry);
    runRoutine(run, routine, []);
    return run.plans;
  }
  const inherited: Lookup = (slot) => {
    if (typeof slot === "string") return onEntry(site, site.state(slot));
    return survey.outlivesCalls(slot) ? onEntry(site, site.state(slot), slot.name) : undefined;
  };
  const run = startRun(world, policy, site.fromEntry, inherited);
  runRoutine(
    run,
    routine,
    site.arguments.map((value) => onEntry(site, value)),
  );
  return run.plans;
}

/** The caller's loops mean nothing in the callee: an integer that varies is unknown, a pointer starts out. */
function onEntry({ loops }: CallSite, value: Value | undefined, name?: string): Value | undefined {
  if (!value || !varies(value.sum)) return value;
  const { block } = value;
  const sum = solved(value.sum);
  if (!varies(sum)) return { block, sum };
  if (!block) return name === undefined ? undefined : { sum: unknown(name) };
  const start = loops.reduceRight((each, { first }, depth) => atIndex(each, depth, solved(first)), sum);
  return { block, sum: varies(start) ? ZERO : start };
}
