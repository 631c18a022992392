// Where a nest's data fits.
import type { AnalyzedNestReport, Machine } from "../../analysis";
import { pageSpreadOf } from "../../lab/page-spread";
import { byteSize, percent } from "../figures";

const QUALIFIERS = { exact: "", estimated: "about ", bound: "at most " };

/** Placement matters only to data that comes round again. */
const LEAST_FETCHES_PER_LINE = 2;

export function fitInWords(
  { workingSet: { bytes, method } }: AnalyzedNestReport,
  { levels }: Machine,
): string {
  // A level of victims holds other lines than the one above it.
  const holder = levels.find(
    (level, at) => bytes <= level.bytes + (level.inclusion === "victim" ? levels[at - 1].bytes : 0),
  );
  const outermost = levels[levels.length - 1];
  const beyond = `${method === "bound" ? "may be" : "is"} more than ${outermost.name} holds`;
  return `the nest touches ${QUALIFIERS[method]}${byteSize(bytes)}, which ${holder ? `fits in ${holder.name}` : beyond}.`;
}

export function pageSpreadInWords(
  { workingSet, levels }: AnalyzedNestReport,
  machine: Machine,
): string | undefined {
  const [first] = machine.levels;
  if (levels[first.name].misses * first.lineBytes < LEAST_FETCHES_PER_LINE * workingSet.bytes)
    return undefined;
  const spread = pageSpreadOf(workingSet.bytes, machine);
  if (!spread) return undefined;
  const { level, ordered, random } = spread;
  const share = (value: number): string => percent(Math.round(100 * value), 100);
  return (
    `that much nearly fills ${level.name}, so a repeated sweep misses there on ${share(ordered)} of its lines ` +
    `if the system places pages in order, and on ${share(random)} if at random (a model, not simulated).`
  );
}
