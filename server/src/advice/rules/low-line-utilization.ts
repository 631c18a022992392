import { stallCycles } from "../cost";
import { byArray, sum, type NestProfile, type Use } from "../profile";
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
  const usage = `uses ${count(use.usedBytes ?? 0)} of every ${lineBytes} bytes fetched`;
  return {
    rule: lowLineUtilization,
    severity: usedShare(use, context) <= WARNING_USE ? weight : "hint",
    nest,
    uses,
    problem: `${code(use.reference.text)} ${usage}: ${causeOf(use)}.`,
    remedy: remedyFor(use, lineBytes),
  };
}

function causeOf(use: Use): string {
  const stride = use.movingStride;
  if (!stride) return "its subscripts jump about";
  const loop = loopPhrase(stride.loop, stride.loop === use.site.loops.at(-1));
  if (isContiguous(use)) return `${loop} leaves each line before it is used up`;
  return `${loop} strides ${count(Math.abs(stride.bytes))} B`;
}

function remedyFor({ reference, site }: Use, lineBytes: number): string {
  const field = reference.place.path.at(-1);
  if (field?.kind === "field" && reference.place.path.some((step) => step.kind === "subscript")) {
    return `Keep ${code(field.name)} in an array of its own.`;
  }
  const contiguous = site.loops.slice(0, -1).findLast((loop) => {
    const bytes = Math.abs((site.node.offset.coefficients[loop.depth] ?? 0) * loop.step);
    return bytes > 0 && bytes < lineBytes;
  });
  const relayout = `lay ${code(reference.name)} out in the order in which it is walked`;
  return contiguous
    ? `Make ${loopPhrase(contiguous, false)} the innermost, or ${relayout}.`
    : `If you can, ${relayout}.`;
}
