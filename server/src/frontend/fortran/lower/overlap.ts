import { constantValue } from "../../../program/arithmetic";
import type { Expression } from "../../../program/expression";
import { add, difference, multiply, ONE, subtract } from "../integers";
import type { Axis, View } from "../names/entity";
import type { Operand } from "./expressions";

function mayShareStorage(a: View, b: View): boolean {
  if (a.owner === b.owner) return true;
  const throughPointer = a.sharing && b.sharing && (a.sharing === "pointer" || b.sharing === "pointer");
  return Boolean(throughPointer) && a.type.category === b.type.category && a.type.kind === b.type.kind;
}

function sameRoot({ place: { root: a } }: View, { place: { root: b } }: View): boolean {
  return a === b || (a.kind === "variable" && b.kind === "variable" && a.variable === b.variable);
}

const axisAt = ({ axes }: View, slot: number): Axis | undefined => axes.find((axis) => axis.slot === slot);

/** The least and the greatest index at a step of the path, as far as they are known. */
function rangeAt(view: View, slot: number): (Expression | undefined)[] {
  const step = view.place.path[slot];
  const axis = axisAt(view, slot);
  if (!axis) return step.kind === "subscript" ? [step.index, step.index] : [];
  const direction = constantValue(axis.step);
  if (axis.through || direction === undefined) return [];
  const last = axis.count && add(axis.first, multiply(subtract(axis.count, ONE), axis.step));
  return direction > 0 ? [axis.first, last] : [last, axis.first];
}

function disjoint(a: View, b: View): boolean {
  const below = (high?: Expression, low?: Expression): boolean =>
    Boolean(high && low && (difference(low, high) ?? 0) > 0);
  return a.place.path.some((step, slot) => {
    const other = b.place.path.at(slot);
    if (step.kind === "field" || other?.kind !== "subscript") {
      return step.kind === "field" && other?.kind === "field" && step.offset !== other.offset;
    }
    const [[lowA, highA], [lowB, highB]] = [rangeAt(a, slot), rangeAt(b, slot)];
    return below(highA, lowB) || below(highB, lowA);
  });
}

export const mayOverlap = (a: View, b: View): boolean =>
  mayShareStorage(a, b) && !(sameRoot(a, b) && disjoint(a, b));

/** How many positions ahead of the write each axis reads, if that is constant. */
function leadsOf(read: View, target: View): (number | undefined)[] {
  return target.axes.map((axis, at) => {
    const other = read.axes.at(at);
    if (other?.slot !== axis.slot || axis.through || difference(other.step, axis.step) !== 0)
      return undefined;
    const distance = difference(other.first, axis.first);
    const step = constantValue(axis.step);
    return distance === 0 ? 0 : distance === undefined || !step ? undefined : distance / step;
  });
}

/**
 * Which loops of an array assignment must run backward so that no element is read after it was
 * overwritten. Nothing if no order will do, and the compiler makes a temporary.
 */
export function safeOrder(target: View, reads: Operand["reads"]): boolean[] | undefined {
  const directions = target.axes.map(() => 0);
  for (const { view, aligned } of reads) {
    if (!mayOverlap(view, target)) continue;
    if (!aligned || !sameRoot(view, target)) return undefined;
    const leads = leadsOf(view, target);
    // Sections that interleave never meet.
    if (leads.some((lead) => lead !== undefined && !Number.isInteger(lead))) continue;
    for (const [at, lead] of leads.entries()) {
      if (lead === undefined || lead * directions[at] < 0) return undefined;
      directions[at] ||= lead;
    }
  }
  return directions.map((direction) => direction < 0);
}
