import { bytesOf } from "../trace/files/bytes";
import { readTrace } from "../trace/files/read";
import { MOST_SITES } from "../trace/files/records";
import { dinText, extendedDinText } from "../trace/files/write";
import { takeData } from "./feed";
import type { Workload } from "./workload";

/** A `din` or Lackey trace, plain or gzipped, from a file or from standard input for `-`. */
export function traceWorkload(path: string): Workload {
  const name = path === "-" ? "standard input" : path;
  const assumptions: string[] = [];
  const remark = (sentence: string): unknown => assumptions.includes(sentence) || assumptions.push(sentence);
  return {
    name,
    cores: 1,
    sites: MOST_SITES,
    assumptions,
    open: () => readTrace(bytesOf(path, name), name, remark),
  };
}

export interface DinOptions {
  readonly lineBytes: number;
  /** With the size of each access. */
  readonly extended?: boolean;
  readonly mostAccesses?: number;
}

/** A workload as the text of a `din` trace, piece by piece. */
export async function* dinOf(
  workload: Workload,
  { lineBytes, extended, mostAccesses = Infinity }: DinOptions,
): AsyncGenerator<string> {
  let left = mostAccesses;
  for await (const batch of workload.open()) {
    const { end, accesses } = takeData(batch, left);
    yield extended ? extendedDinText(batch, end) : dinText(batch, end, lineBytes);
    if ((left -= accesses) === 0) return;
  }
}
