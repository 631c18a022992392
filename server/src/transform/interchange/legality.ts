import { constantValue } from "../../program/arithmetic";
import type { Expression } from "../../program/expression";
import type { Loop } from "../../program/program";
import { expressionsOf, subexpressions } from "../../program/walk";
import { type Conflict, type Direction, conflictsIn, directionVectors } from "../dependence/conflict";
import { checkControl, checkScalarAliases, checkScalars, obstacleInOwnCode } from "../dependence/effects";
import { LEGAL, type Legality, allOf, reassociation } from "../dependence/legality";
import { mayBeReadAfter } from "../dependence/liveness";
import { type Region, baseOf, directionOf, sameRoot } from "../dependence/region";
import { scalarsIn } from "../dependence/syntax";

/** Whether no loop's bounds depend on the index of another. */
export function isRectangular(loops: readonly Loop[]): boolean {
  return !scalarsIn(loops.flatMap(expressionsOf)).some((scalar) =>
    loops.some(({ index }) => index === scalar),
  );
}

/** Studies a band once, and returns the judge of its orders. The region is the band's outermost loop. */
export function judgeOrders(region: Region, loops: readonly Loop[]): (order: readonly Loop[]) => Legality {
  const { body } = loops[loops.length - 1];
  let dependences: { conflict: Conflict; vectors: Direction[][] }[] = [];
  const general = allOf([
    () => checkControl(body),
    ...loops.map((loop) => () => checkHeader(region, loops, loop)),
    () => checkScalars(region, loops[0], body, isRectangular(loops)),
    () => checkScalarAliases(region),
    () => {
      const { conflicts, legality } = conflictsIn(region);
      if (legality.obstacle) return legality;
      dependences = conflicts.map((conflict) => ({ conflict, vectors: vectorsOf(conflict, loops) }));
      return legality;
    },
  ]);
  return (order) =>
    allOf([
      () => general,
      ...dependences.map((each) => () => checkOrder(each.conflict, each.vectors, loops, order)),
    ]);
}

function vectorsOf(conflict: Conflict, loops: readonly Loop[]): Direction[][] {
  const inBody = [conflict.first, conflict.second].every((access) => access.loops.length >= loops.length);
  // `checkHeader` has seen to it that nothing writes what a header reads.
  return inBody ? directionVectors(conflict, loops) : [];
}

function checkHeader(region: Region, loops: readonly Loop[], loop: Loop): Legality {
  const { program, routine, assigned, values } = region;
  const own = obstacleInOwnCode(loop);
  if (own) return { obstacle: own };
  const name = loop.syntax.kind === "written" ? `\`${loop.index.name}\`` : "the section";
  if (!directionOf(loop)) return { obstacle: `the loop over ${name} has no fixed step up or down` };

  const outer = loops.slice(0, loops.indexOf(loop)).map(({ index }) => index);
  const parts = subexpressions(expressionsOf(loop));
  const changes = (each: Expression): boolean =>
    each.kind === "load"
      ? !values.isInvariant(each)
      : each.kind === "variable" && assigned.has(each.variable) && !outer.includes(each.variable);
  if (parts.some(changes)) return { obstacle: `the bounds of ${name} may change inside the loops` };
  if (loop !== loops[0] && parts.some((each) => mayTrap(each, loops[0]))) {
    return { obstacle: `the bounds of ${name} may not be computable when the outer loop is empty` };
  }
  // An empty loop leaves the indices inside it untouched, so their last values depend on the order.
  if (mayBeReadAfter(program, routine, loops[0], loop.index)) {
    return { obstacle: `the value left in ${name} may be read after the loops` };
  }
  return LEGAL;
}

/** Whether it may fail where the outermost header, which always runs, does not. */
function mayTrap(expression: Expression, outermost: Loop): boolean {
  if (expression.kind === "binary")
    return "/%".includes(expression.operator) && !constantValue(expression.right);
  if (expression.kind !== "load") return false;
  const { place } = expression.reference;
  if (place.path.some((step) => step.kind === "subscript" && constantValue(step.index) === undefined))
    return true;
  const base = baseOf(place);
  const followed = (each: Expression): boolean =>
    each.kind === "load" && sameRoot(baseOf(each.reference.place), base);
  return base.kind !== "aggregate" && !subexpressions(expressionsOf(outermost)).some(followed);
}

const leading = (vector: readonly Direction[]): Direction => vector.find((each) => each !== 0) ?? 0;

function checkOrder(
  conflict: Conflict,
  vectors: Direction[][],
  loops: readonly Loop[],
  order: readonly Loop[],
): Legality {
  const permuted = (vector: Direction[]): Direction[] => order.map((loop) => vector[loops.indexOf(loop)]);
  const reversed = vectors.find((vector) => leading(vector) !== leading(permuted(vector)));
  // A section is read whole before it is written, which an explicit loop does not do.
  const withinSection = (vector: Direction[]): boolean =>
    loops[vector.findIndex((each) => each !== 0)]?.syntax.kind === "implied";
  if (vectors.some(withinSection)) {
    return {
      obstacle: `the section assigned to \`${conflict.second.reference.name}\` may overlap what it reads`,
    };
  }
  if (!reversed || conflict.commutes === "exactly") return LEGAL;
  if (conflict.commutes) return { conditions: [reassociation(conflict.first.reference.name)] };
  return { obstacle: describe(conflict, reversed, loops) };
}

function describe({ first, second }: Conflict, vector: readonly Direction[], loops: readonly Loop[]): string {
  const sign = leading(vector);
  const [earlier, later] =
    sign > 0 ? [first.reference, second.reference] : [second.reference, first.reference];
  const when = loops.flatMap(({ index, syntax }, at) => {
    const name = syntax.kind === "written" ? `\`${index.name}\`` : "element of the section";
    return vector[at] === 0 ? [] : [`${vector[at] === sign ? "an earlier" : "a later"} ${name}`];
  });
  const does = later.access === "read" ? "read" : "overwrite";
  const did = earlier.access === "read" ? "read" : "wrote";
  return `\`${later.text}\` may ${does} what \`${earlier.text}\` ${did} at ${when.join(" and ")}`;
}
