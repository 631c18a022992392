import type { LoopNode } from "../../bind/kernel";
import type { Loop } from "../../program/program";
import { statementsIn } from "../../program/walk";
import { stallCycles } from "../cost";
import { byArray, sum, type NestProfile, type Use } from "../profile";
import { isRecurrent } from "../recurrence";
import { severityOf, type Context, type Finding, type Rule } from "../rule";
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
  const isIdle = use.site.node.assumedStride && (!(field ?? loop) || context.isDriver);
  const obstacle = loop && !field ? obstacleTo(loop, use) : undefined;
  const isStuck = Boolean(obstacle ?? (loop && !field && opponentOf(use, loop, nest, lineBytes)));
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
    isHintUnlessCured: isStuck && use.site.node.assumedStride,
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

const bytesPerTrip = ({ site }: Use, { depth, step }: LoopNode): number =>
  Math.abs((site.node.offset.coefficients[depth] ?? 0) * step);

/** An outer loop that would walk the use along its lines, and that makes no call to pin the order. */
function contiguousLoopOf(use: Use, lineBytes: number): LoopNode | undefined {
  const makesCalls = ({ source }: LoopNode): boolean =>
    statementsIn(source.body).some((statement) => statement.kind === "evaluate");
  const loop = use.site.loops
    .slice(0, -1)
    .findLast((each) => bytesPerTrip(use, each) > 0 && bytesPerTrip(use, each) < lineBytes);
  return loop && !makesCalls(loop) ? loop : undefined;
}

/** What keeps a loop from going innermost, as the start of a sentence. */
function obstacleTo(loop: LoopNode, { site }: Use): string | undefined {
  const inner = site.loops[site.loops.length - 1];
  if (endsEarly(inner.source)) return `A jump may end ${loopPhrase(inner, true)} early`;
  return isRecurrent(site, loop)
    ? `Each trip of ${loopPhrase(loop, false)} needs the results of the one before`
    : undefined;
}

function endsEarly({ body }: Loop): boolean {
  const statements = statementsIn(body);
  const isInside = (label?: string): boolean =>
    statements.some((each) => each.kind === "label" && each.name === label);
  return statements.some(
    (each) => each.kind === "jump" && each.to !== "continue" && each.to !== "stop" && !isInside(each.label),
  );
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
  return opposed
    ? `${code(opposed.reference.text)} wants the other order, so tile the loops, or ${relayout}.`
    : `Make ${loopPhrase(loop, false)} the innermost, or ${relayout}.`;
}
