import { addressedScalar } from "../program/expression";
import type { Routine, Statement } from "../program/program";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";
import { runRoutine } from "./calls";
import type { Plan } from "./plan";
import type { CallPolicy, CallSite, Run, World } from "./run";
import { type Lookup, type Slot, State, type Value } from "./state";
import { isReal, type Survey } from "./survey";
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

/** Whether a routine can change a size that its caller sees. */
function setsSizes(survey: Survey, { body }: Routine): boolean {
  const { assigned, storesSizes } = survey.effectsOf(body);
  return (
    storesSizes ||
    [...assigned].some((each) => !isReal(each.type) && (each.byReference || survey.outlivesCalls(each)))
  );
}

/**
 * Whether running a routine leaves traces that its effects do not list. Unseen code may set what it is lent, and the
 * arrays behind lasting pointers are placed in the order in which the program first reads them.
 */
function leavesTraces(survey: Survey, { body }: Routine): boolean {
  return subexpressions(statementsIn(body).flatMap(expressionsOf)).some((each) => {
    if (each.kind === "call") return each.byReference;
    if (each.kind === "load") return each.reference.type.kind === "pointer";
    if (each.kind !== "variable") return addressedScalar(each) !== undefined;
    return each.variable.type.kind === "pointer" && survey.outlivesCalls(each.variable);
  });
}

/** Runs the program from its entry and from each routine that nobody calls, and notes every call. */
export function findCallSites(world: World): ReadonlyMap<string, readonly CallSite[]> {
  const { survey } = world;
  const { routines } = survey.program;
  const sites = new Map<string, CallSite[]>();
  const calleesOf = (routine: Routine): string[] =>
    survey
      .effectsOf(routine.body)
      .calls.map(({ callee }) => callee)
      .filter((name) => name !== routine.name && survey.routineNamed(name));
  // Most of a numerical program lies in routines that neither call nor tell anything.
  const telling = new Map<Routine, boolean>();
  const tells = (routine: Routine): boolean => {
    if (!telling.has(routine)) {
      telling.set(
        routine,
        calleesOf(routine).length > 0 || setsSizes(survey, routine) || leavesTraces(survey, routine),
      );
    }
    return telling.get(routine)!;
  };
  const policy: CallPolicy = {
    follows(_run, callee, site, resultUsed) {
      const list = sites.get(callee.name) ?? [];
      sites.set(callee.name, list);
      list.push(site);
      const visits = Math.max(VISITS, STATEMENTS_PER_ROUTINE / survey.effectsOf(callee.body).size);
      return list.length <= visits && (resultUsed || tells(callee));
    },
  };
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
      const { size } = survey.effectsOf(callee.body);
      const matters = run.nest || resultUsed || setsSizes(survey, callee);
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
  const inherited: Lookup = (slot) => inheritedAt(survey, site, slot);
  const run = startRun(world, policy, site.fromEntry, inherited);
  runRoutine(
    run,
    routine,
    site.arguments.map((value) => onEntry(site, value)),
  );
  return run.plans;
}

function inheritedAt(survey: Survey, site: CallSite, slot: Slot): Value | undefined {
  if (typeof slot === "string") return onEntry(site, site.state(slot));
  return survey.outlivesCalls(slot) ? onEntry(site, site.state(slot), slot.name) : undefined;
}

/** Gives `bindAt` of each site, but calls it only once for sites that agree in all that it reads of them. */
export function atEachSite<Result>(
  survey: Survey,
  sites: readonly CallSite[],
  bindAt: (site: CallSite) => Result,
): Result[] {
  const isSame = (a?: Value, b?: Value): boolean => a?.block === b?.block && a?.sum.key === b?.sum.key;
  const agree = (a: CallSite, b: CallSite, slots: ReadonlySet<Slot>): boolean =>
    a.fromEntry === b.fromEntry &&
    a.arguments.length === b.arguments.length &&
    a.arguments.every((value, at) => isSame(onEntry(a, value), onEntry(b, b.arguments[at]))) &&
    [...slots].every((slot) => isSame(inheritedAt(survey, a, slot), inheritedAt(survey, b, slot)));
  const done: { site: CallSite; slots: ReadonlySet<Slot>; result: Result }[] = [];
  return sites.map((site) => {
    const twin = done.find((each) => agree(each.site, site, each.slots));
    if (twin) return twin.result;
    const slots = new Set<Slot>();
    const state: Lookup = (slot) => {
      slots.add(slot);
      return site.state(slot);
    };
    const result = bindAt({ ...site, state });
    done.push({ site, slots, result });
    return result;
  });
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
