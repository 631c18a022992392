import type { Expression, Reference, Scalar } from "../../program/expression";
import type { Loop, Program, Statement } from "../../program/program";
import {
  childrenOf,
  expressionsOf,
  expressionsOfPlace,
  referencesOf,
  statementsIn,
  subexpressions,
  loadsIn,
} from "../../program/walk";
import { checkControl, checkScalarAliases } from "../../transform/dependence/effects";
import { allOf, type Legality, unless } from "../../transform/dependence/legality";
import { Region } from "../../transform/dependence/region";
import { assignedIn, scalarsIn } from "../../transform/dependence/syntax";
import { checkStores } from "./stores";

/** The source loops that a gather runs ahead of. Without `outer`, it runs one strip of `inner` ahead. */
export interface Window {
  readonly inner: Loop;
  readonly outer?: Loop;
  /** The references whose addresses change with the inner loop. */
  readonly moving: ReadonlySet<Reference>;
}

/** The statements that some iterations may skip. */
function conditionalIn(body: readonly Statement[]): Statement[] {
  const all = statementsIn(body);
  const jump = all.findIndex(({ kind }) => kind === "jump");
  const arms = all.flatMap((each) => (each.kind === "branch" ? statementsIn(childrenOf(each)) : []));
  return jump < 0 ? arms : [...arms, ...all.slice(jump)];
}

function guardedIn(body: readonly Statement[]): Reference[] {
  const lazy = subexpressions(statementsIn(body).flatMap(expressionsOf)).flatMap((each) => {
    if (each.kind === "select") return [each.then, each.otherwise];
    return each.kind === "binary" && (each.operator === "&&" || each.operator === "||") ? [each.right] : [];
  });
  return [...conditionalIn(body).flatMap(referencesOf), ...loadsIn(lazy)];
}

/** The loads and scalars that the expressions depend on, through the assignments in `body` too. */
function inputsOf(
  roots: Expression[],
  body: readonly Statement[],
): { loads: Reference[]; scalars: Set<Scalar> } {
  const statements = statementsIn(body);
  const scalars = new Set(scalarsIn(roots));
  for (const scalar of scalars) {
    const values = statements
      .filter(
        (each) => (each.kind === "assign" ? each.target : each.kind === "loop" && each.index) === scalar,
      )
      .flatMap(expressionsOf);
    roots = [...roots, ...values];
    for (const each of scalarsIn(values)) scalars.add(each);
  }
  return { loads: loadsIn(roots), scalars };
}

/** Whether every iteration of `outer` reaches `inner`, and nothing in it has effects that cannot be seen. */
export function canRunAhead(outer: Loop, inner: Loop): boolean {
  const rest = outer.body.filter((each) => each !== inner);
  const jumps = statementsIn(rest).some(({ kind }) => kind === "jump");
  return outer.body.includes(inner) && !jumps && !checkControl(rest).obstacle;
}

/** Says of each read in the inner loop whether a copy made ahead of time can stand in for it. */
export function legalityIn(
  program: Program,
  { inner, outer, moving }: Window,
): (read: Reference) => Legality {
  const body = [outer ?? inner];
  const routine = program.routines.find((each) => statementsIn(each.body).includes(inner));
  const control = checkControl(inner.body);
  if (!routine) return () => ({ obstacle: "its loop is not written in this file" });
  if (control.obstacle) return () => control;
  const region = new Region(program, routine, body);
  const scalarAliases = checkScalarAliases(region);
  const guarded = new Set(guardedIn(inner.body));
  const unsettled = [...assignedIn(conditionalIn(body))];

  return (read) => {
    const { loads, scalars } = inputsOf([...expressionsOfPlace(read.place), ...expressionsOf(inner)], body);
    const indirect = loads.find((load) => moving.has(load));
    const uncertain = unsettled.find((scalar) => scalars.has(scalar));
    const needed = region.accesses.filter(({ reference }) => reference === read || loads.includes(reference));
    return allOf([
      () => unless(indirect && `its address depends on \`${indirect.text}\``),
      () => unless(guarded.has(read) && "a condition guards it"),
      () =>
        unless(uncertain && `\`${uncertain.name}\` is set under a condition, so the run is not known ahead`),
      () =>
        unless(
          !needed.some(({ reference }) => reference === read) && "it is made outside the loop's own code",
        ),
      () => checkStores(region, needed, outer),
      () => scalarAliases,
    ]);
  };
}
