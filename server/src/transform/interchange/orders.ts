import { constantValue } from "../../program/arithmetic";
import type { Loop } from "../../program/program";
import type { Move } from "../dependence/location";
import { atomsOf, coefficientOf, constantOf } from "../dependence/polynomial";
import type { Access, Region } from "../dependence/region";

/** Only for ranking: the simulator judges the survivors on the user's machine. */
const TYPICAL_LINE = 64;
/** A loop this short, over the components of a point, does not decide how the array is walked. */
const FEW_TRIPS = 8;
const DEEPEST_BAND = 6;

/** The orders that walk memory more contiguously than the present one, best first. */
export function promisingOrders(region: Region, band: readonly Loop[]): Loop[][] {
  const inside = region.accesses.filter(({ loops }) => loops.length >= band.length);
  const accesses = [...new Map(inside.map((each) => [each.reference.text, each])).values()];
  const deciding = (order: readonly Loop[]): Loop =>
    order.findLast((loop) => !isShort(loop)) ?? order[order.length - 1];
  const present = deciding(band);
  const strides = (access: Access): boolean =>
    bytesPerStep(region, access, present) > access.reference.type.bytes;
  if (!accesses.some(strides)) return [];

  const costs = new Map(
    band.map((loop) => [loop, accesses.reduce((sum, each) => sum + bytesPerStep(region, each, loop), 0)]),
  );
  const cost = (loop: Loop): number => costs.get(loop) ?? 0;
  const score = (order: readonly Loop[]): number => order.reduce((sum, loop) => sum / 16 + cost(loop), 0);
  const moves = (order: readonly Loop[]): number => order.filter((loop, at) => loop !== band[at]).length;
  const [innermost, kept] = [band[band.length - 1], band.slice(0, -DEEPEST_BAND)];
  const gains = (order: readonly Loop[]): boolean => {
    const last = order[order.length - 1];
    return cost(deciding(order)) < cost(present) || (isShort(last) && cost(last) < cost(innermost));
  };
  return permutations(band.slice(kept.length))
    .map((order) => [...kept, ...order])
    .filter(gains)
    .sort((a, b) => score(a) - score(b) || moves(a) - moves(b));
}

function permutations(loops: readonly Loop[]): Loop[][] {
  if (loops.length === 0) return [[]];
  return loops.flatMap((loop, at) => permutations(loops.toSpliced(at, 1)).map((rest) => [loop, ...rest]));
}

function isShort({ first, last }: Loop): boolean {
  return Math.abs((constantValue(last) ?? Infinity) - (constantValue(first) ?? -Infinity)) < FEW_TRIPS;
}

/** How much of a new line one step of the loop costs the access. */
function bytesPerStep({ values, indices }: Region, { location, reference }: Access, loop: Loop): number {
  const index = indices.get(loop) ?? "";
  const distance = (move: Move, fastest: boolean): number => {
    if (move.kind === "field") return 0;
    const names = [...move.index.keys()].flatMap(atomsOf);
    const factor = constantOf(coefficientOf(move.index, index));
    if (factor === undefined || names.some((name) => values.inputsOf(name).includes(index)))
      return TYPICAL_LINE;
    return Math.abs(factor * (constantOf(move.stride) ?? (fastest ? reference.type.bytes : TYPICAL_LINE)));
  };
  if (!location) return TYPICAL_LINE;
  if (location.hops.flat().some((move) => distance(move, true) > 0)) return TYPICAL_LINE;
  const bytes = location.moves.reduce((sum, move, at, all) => sum + distance(move, at === all.length - 1), 0);
  return Math.min(TYPICAL_LINE, bytes * Math.abs(constantValue(loop.step) ?? 1));
}
