import { constantValue } from "../../program/arithmetic";
import type { Expression } from "../../program/expression";
import type { Program, Routine } from "../../program/program";
import { sameType, scalarsIn } from "../dependence/syntax";
import { bracketed, offsetBy } from "../edit/operands";
import type { Written } from "../interchange/controls";
import { type Hull, type Strip, obstacleInBounds, writtenBounds } from "./strip";

/**
 * The bounds within which to lay the tiles of a loop in a band, given the strips of the loops before it.
 * Nothing unless each bound is fixed, or is an outer index plus a literal with both loops counting up by 1.
 */
export function hullOf(
  program: Program,
  routine: Routine,
  loop: Written,
  band: readonly Written[],
  strips: readonly Strip[],
): Hull | undefined {
  const driversOf = (...bounds: Expression[]): Written[] =>
    band.filter(({ index }) => scalarsIn(bounds).includes(index));
  const isPlain = (each: Written): boolean =>
    constantValue(each.step) === 1 &&
    each.index.type.kind === "integer" &&
    sameType(each.index.type, loop.index.type) &&
    !obstacleInBounds(program, each);
  const widened = [loop.first, loop.last].map((bound, side): string | undefined | false => {
    const [outer] = driversOf(bound);
    if (!outer) return undefined;
    const [, name, shift = "0"] =
      /^(\w+?)([+-](?:0|[1-9]\d*))?$/.exec(writtenBounds(program, loop)[side].replace(/\s/g, "")) ?? [];
    const follows = name?.toLowerCase() === outer.index.name.toLowerCase();
    if (!follows || ![loop, outer].every(isPlain) || driversOf(outer.first, outer.last).length > 0)
      return false;
    const strip = strips.find((each) => each.loop === outer);
    const extreme = (strip ? [strip.first, strip.limit] : writtenBounds(program, outer))[side];
    const amount = Number(shift) - Number(side === 1 && outer.syntax.comparison === "<" && Number(shift) > 0);
    return offsetBy(strip || amount === 0 ? extreme : bracketed(program, routine, extreme), amount);
  });
  const [first, limit] = widened;
  return first === false || limit === false ? undefined : { first, limit };
}
