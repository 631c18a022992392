import type { Scalar } from "../../program/expression";
import type { Loop } from "../../program/program";
import { conflictsIn } from "../dependence/conflict";
import { checkControl, checkScalarAliases } from "../dependence/effects";
import { type Legality, allOf, unless } from "../dependence/legality";
import { mayBeReadAfter } from "../dependence/liveness";
import { type Polynomial, atom, equal } from "../dependence/polynomial";
import type { Region } from "../dependence/region";
import { assignedIn, readIn, sameExpression, sameType } from "../dependence/syntax";
import { checkRepeatable, runsBackward, sharedScalar, skipsRest } from "../distribute/cuts";
import type { Written } from "../interchange/controls";

/** Two runs of perfectly nested loops, equally deep, of which the second follows the first. */
export interface Pair {
  readonly first: readonly Written[];
  readonly second: readonly Written[];
}

/** How many levels of the two nests run through the same values, at every size. */
export function matchingLevels({ values, indices }: Region, { first, second }: Pair): number {
  const known = new Map<Scalar, Polynomial>();
  const others = new Map<Scalar, Polynomial>();
  const differs = (loop: Written, at: number): boolean => {
    const other = second.at(at);
    const alike =
      other !== undefined &&
      sameType(loop.index.type, other.index.type) &&
      loop.progression === other.progression &&
      (loop.syntax.comparison === other.syntax.comparison || loop.index.type.kind === "integer") &&
      sameExpression(loop.step, other.step) &&
      equal(values.of(loop.first, known), values.of(other.first, others)) &&
      equal(values.of(loop.last, known), values.of(other.last, others));
    if (!alike) return true;
    known.set(loop.index, atom(indices.get(loop) ?? ""));
    others.set(other.index, atom(indices.get(loop) ?? ""));
    return false;
  };
  const at = first.findIndex(differs);
  return at < 0 ? first.length : at;
}

const bodyOf = (loops: readonly Loop[]): Loop["body"] => loops[loops.length - 1].body;

/** The region is the two nests. */
export function judgeFusion(region: Region, pair: Pair): Legality {
  const { first, second } = pair;
  return allOf([
    ...[first, second].flatMap((loops) => [
      () => checkRepeatable(region, loops),
      () => checkControl(bodyOf(loops)),
    ]),
    () => unless(skipsRest(bodyOf(first)) && "a jump may skip the rest of an iteration"),
    () => unless(obstacleInIndices(region, pair)),
    () => unless(sharedScalar(region, second[0], bodyOf(first), bodyOf(second))),
    () => checkScalarAliases(region),
    () => checkMemory(region, pair),
  ]);
}

/** The first nest's indices take the place of the second's. */
function obstacleInIndices({ program, routine }: Region, { first, second }: Pair): string | undefined {
  for (const [own, other] of [
    [first, second],
    [second, first],
  ]) {
    const used = [...assignedIn(bodyOf(other)), ...readIn(bodyOf(other))];
    for (const [at, { index }] of own.entries()) {
      if (index === other[at].index) continue;
      if (used.includes(index) && !other.some((loop) => loop.index === index))
        return `\`${index.name}\` counts one loop and has another use in the other`;
      if (mayBeReadAfter(program, routine, second[0], index))
        return `the value left in \`${index.name}\` may be read after the loops`;
    }
  }
  return undefined;
}

function checkMemory(region: Region, { first, second }: Pair): Legality {
  const { conflicts, legality } = conflictsIn(region);
  const reversed = conflicts.find(
    (each) =>
      each.first.loops[0] === first[0] &&
      each.second.loops[0] === second[0] &&
      runsBackward(each, first, second),
  );
  if (legality.obstacle || !reversed) return legality;
  const [earlier, later] = [reversed.first.reference, reversed.second.reference];
  const does = later.access === "read" ? "read" : "overwrite";
  const did = earlier.access === "read" ? "reads" : "writes";
  return { obstacle: `\`${later.text}\` may ${does} what \`${earlier.text}\` ${did} in a later iteration` };
}
