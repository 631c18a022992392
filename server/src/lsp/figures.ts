// How figures are worded, alike in hovers and on the command line.
import {
  type AnalyzedNestReport,
  formatCache,
  type LevelReport,
  type Machine,
  type WorkingSet,
} from "../analysis";
import { count, percent } from "../runtime/numbers";

export { count, counted, percent, shortMissCount } from "../runtime/numbers";

function scaled(value: number, base: number, units: readonly string[]): string {
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= base;
  return `${Number(value.toPrecision(3))}${units[unit]}`;
}

/** To three digits, as in `1.25M`. */
export const roundCount = (value: number): string =>
  scaled(Math.round(value), 1000, ["", "k", "M", "G", "T", "P"]);

export const byteSize = (bytes: number): string =>
  scaled(bytes, 1024, [" B", " KiB", " MiB", " GiB", " TiB"]);

const SIZE_MARKS = { exact: "", estimated: "≈", bound: "≤" };

export const workingSetSize = ({ bytes, method }: WorkingSet): string => SIZE_MARKS[method] + byteSize(bytes);

/** Marks a figure that is an estimate. */
export const estimateMark = ({ low, high }: Pick<LevelReport, "low" | "high">): string =>
  low === high ? "" : "≈";

/** The misses, with their interval unless they are exact. */
export function missCount({ misses, low, high }: Pick<LevelReport, "misses" | "low" | "high">): string {
  return low === high ? count(misses) : `${count(misses)} [${count(low)} to ${count(high)}]`;
}

/** From a baseline to a figure, as in `-73%` or `12x`. */
export function change(figure: number, baseline: number): string {
  if (figure === baseline) return "0%";
  if (baseline === 0) return "from 0";
  if (figure >= 3 * baseline) return `${Number((figure / baseline).toFixed(1))}x`;
  return `${figure > baseline ? "+" : "-"}${percent(Math.abs(figure - baseline), baseline)}`;
}

/** A design's counter, which may be a count or a share. */
export const quantity = (value: number): string =>
  Number.isInteger(value) || Math.abs(value) >= 1000 ? count(value) : String(Number(value.toPrecision(4)));

export function methodLabel({ method, detail }: AnalyzedNestReport): string {
  if (method === "estimated") return "estimated, with 90% intervals";
  return detail === "exact" ? "exact" : "exact misses; causes, line use, evictors and write-backs estimated";
}

export function machineLabel(machine: Machine): string {
  return `${machine.name} (${formatCache(machine)})`;
}
