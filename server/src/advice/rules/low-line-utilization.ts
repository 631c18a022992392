import type { LoopNode } from "../../bind/kernel";
import { variableAt } from "../../program/expression";
import { stallCycles } from "../cost";
import { isBusyComputing } from "../inner-loop";
import { byArray, sum, type NestProfile, type Use } from "../profile";
import { severityOf, type Context, type Finding, type Rule } from "../rule";
import { bytesPerTrip, contiguousLoopOf, makesCalls, obstacleTo } from "../swap";
import { code, count, loopPhrase } from "../wording";

const WARNING_USE = 0.335;
const HINT_USE = 0.665;

/** Lines leave the first level with few of their bytes used. One finding for each array of a nest. */
export const lowLineUtilization: Rule = {
  name: "low-line-utilization",
  cures: ["interchange", "tile", "precollect", "split-struct", "distribute", "fuse", "pad"],
  check(nest, context) {
    const wasteful = nest.uses.filter((use) => isWasteful(use, context));
    return byArray(wasteful).flatMap((uses) => findingFor(nest, uses, context) ?? []);
  },
};

function usedShare(use: Use, { machine }: Context): number {
  return (use.usedBytes ?? Infinity) / machine.levels[0].lineBytes;
}

function isWasteful(use: Use, context: Context): boolean {
  const [{ misses, conflict, coherence = 0 }] = use.levels;
  // A contiguous walk that loses its lines early suffers from a conflict or from sharing, which have their own rules.
  const isVictim = (isContiguous(use) && conflict > misses / 2) || coherence > misses / 4;
  return usedShare(use, context) <= HINT_USE && !isVictim;
}

function isContiguous({ movingStride, reference }: Use): boolean {
  return movingStride !== undefined && Math.abs(movingStride.bytes) <= reference.type.bytes;
}

function findingFor(nest: NestProfile, unsorted: Use[], context: Context): Finding | undefined {
  const wasted = (use: Use, cost: number): number => (1 - usedShare(use, context)) * cost;
  const wastedCycles = (use: Use): number => wasted(use, stallCycles(use, context.machine));
  const uses = unsorted.toSorted((a, b) => wastedCycles(b) - wastedCycles(a));
  const wastedMisses = sum(uses, (use) => wasted(use, use.levels[0].misses));
  const weight = severityOf(wastedMisses, sum(uses, wastedCycles), context);
  if (!weight) return undefined;

  const [use] = uses;
  const { lineBytes } = context.machine.levels[0];
  // A stride that we made up is worth a warning only if another order avoids it, and the time is spent here.
  const loop = contiguousLoopOf(use, lineBytes);
  const field = fieldOf(use);
  const { assumedStride } = use.site.node;
  const isIdle = assumedStride && (!(field ?? (loop && !makesCalls(loop))) || context.isDriver);
  const obstacle = loop && !field ? obstacleTo(loop, use) : undefined;
  const isStuck = Boolean(obstacle ?? (loop && !field && opponentOf(use, loop, nest, lineBytes)));
  const needsNewLayout = !field && (!loop || obstacle !== undefined);
  const isHidden = use.site.loops.slice(-1).some(isBusyComputing);
  const usage = `uses ${count(use.usedBytes ?? 0)} of every ${lineBytes} bytes fetched`;
  return {
    rule: lowLineUtilization,
    severity: usedShare(use, context) <= WARNING_USE && !isIdle ? weight : "hint",
    nest,
    uses,
    problem: `${code(use.reference.text)} ${usage}: ${causeOf(use)}.`,
    remedy: obstacle
      ? `${obstacle}, so the loops cannot be swapped. If you can, ${relayoutOf(use)}.`
      : remedyFor(use, nest, lineBytes),
    isHintUnlessCured:
      ((isStuck || isHidden) && assumedStride) || (needsNewLayout && isLaidOutElsewhere(use)),
    advisesSwap: loop && !field && !isStuck,
  };
}

function causeOf(use: Use): string {
  const stride = use.movingStride;
  if (!stride) return "its subscripts jump about";
  const loop = loopPhrase(stride.loop, stride.loop === use.site.loops.at(-1));
  if (isContiguous(use)) return `${loop} leaves each line before it is used up`;
  return `${loop} strides ${count(Math.abs(stride.bytes))} B`;
}

function fieldOf({ reference: { place } }: Use): string | undefined {
  const last = place.path.at(-1);
  return last?.kind === "field" && place.path.some((step) => step.kind === "subscript")
    ? last.name
    : undefined;
}

/** Other code depends on the layout: a caller, a header, a module of another file or a common block sets it. */
function isLaidOutElsewhere({ reference }: Use): boolean {
  const variable = variableAt(reference.place);
  if (!variable || variable.storage === "parameter" || variable.declaration?.indirect) return true;
  return variable.kind === "aggregate" && variable.within !== undefined;
}

const relayoutOf = ({ reference }: Use): string =>
  `lay ${code(reference.name)} out in the order in which it is walked`;

/** A reference that would stride if the loop went innermost. */
function opponentOf(use: Use, loop: LoopNode, nest: NestProfile, lineBytes: number): Use | undefined {
  return nest.uses.find(
    (other) =>
      other.site.loops.at(-1) === use.site.loops.at(-1) &&
      other.stride?.bytes &&
      isContiguous(other) &&
      bytesPerTrip(other, loop) >= lineBytes,
  );
}

function remedyFor(use: Use, nest: NestProfile, lineBytes: number): string {
  const field = fieldOf(use);
  if (field) return `Keep ${code(field)} in an array of its own.`;
  const relayout = relayoutOf(use);
  const loop = contiguousLoopOf(use, lineBytes);
  if (!loop) return `If you can, ${relayout}.`;
  const opposed = opponentOf(use, loop, nest, lineBytes);
  if (!opposed && makesCalls(loop))
    return `If its calls allow, make ${loopPhrase(loop, false)} the innermost, or ${relayout}.`;
  return opposed
    ? `${code(opposed.reference.text)} wants the other order, so tile the loops, or ${relayout}.`
    : `Make ${loopPhrase(loop, false)} the innermost, or ${relayout}.`;
}
