// Whether a programmer could swap loops by hand. This chooses advice, and proves nothing safe.
import type { LoopNode } from "../bind/kernel";
import type { Loop } from "../program/program";
import { statementsIn } from "../program/walk";
import type { Use } from "./profile";
import { isRecurrent, isSteeredInPlace, refilledArray } from "./recurrence";
import { code, loopPhrase } from "./wording";

export const bytesPerTrip = ({ site }: Use, { depth, step }: LoopNode): number =>
  Math.abs((site.node.offset.coefficients[depth] ?? 0) * step);

/** An outer loop that would walk the use along its lines. */
export function contiguousLoopOf(use: Use, lineBytes: number): LoopNode | undefined {
  return use.site.loops
    .slice(0, -1)
    .findLast((each) => bytesPerTrip(use, each) > 0 && bytesPerTrip(use, each) < lineBytes);
}

export const makesCalls = ({ source }: LoopNode): boolean =>
  statementsIn(source.body).some((statement) => statement.kind === "evaluate");

/** What keeps a loop from going innermost, as the start of a sentence. */
export function obstacleTo(loop: LoopNode, { site }: Use): string | undefined {
  const inner = site.loops[site.loops.length - 1];
  if (endsEarly(inner.source)) return `A jump may end ${loopPhrase(inner, true)} early`;
  const eachTrip = `Each trip of ${loopPhrase(loop, false)}`;
  if (isRecurrent(site, loop) || isSteeredInPlace(site, loop))
    return `${eachTrip} needs the results of the one before`;
  const refilled = refilledArray(site, loop);
  return refilled && `${eachTrip} fills ${code(refilled)} afresh`;
}

function endsEarly({ body }: Loop): boolean {
  const statements = statementsIn(body);
  const isInside = (label?: string): boolean =>
    statements.some((each) => each.kind === "label" && each.name === label);
  return statements.some(
    (each) => each.kind === "jump" && each.to !== "continue" && each.to !== "stop" && !isInside(each.label),
  );
}
