import type { AccessStream } from "../cache/accesses";
import type { Load, Subject } from "../designs/design";
import { InputError } from "../runtime/errors";
import { mixOf } from "../trace/mix";

/** Accesses to try designs on: a function's, a trace file's, or a mix of several. */
export interface Workload extends Load {
  readonly name: string;
  /** A pipe can be opened only once. */
  open(): AccessStream;
  /** The data accesses, where they are known beforehand. */
  readonly accesses?: number;
  /** Whole sentences. */
  readonly assumptions: readonly string[];
  /** For each site, where it is a reference in the source. */
  readonly references?: readonly SourceReference[];
  /** A function with parallel loops, as it runs on one core. */
  readonly serial?: Workload;
  readonly subject?: Pick<Subject, "program" | "kernel" | "plan">;
}

export interface SourceReference {
  readonly text: string;
  readonly array: string;
  readonly line: number;
  /** A UTF-16 offset. */
  readonly start: number;
}

export const MOST_CORES = 16;

/** So far apart that no two programs share a line, and that a line keeps its set in any cache of 2^n sets. */
const ADDRESS_SPACE_BYTES = 2 ** 48;

/** Runs each workload on a core of its own, in an address space of its own. */
export function mixedWorkload(workloads: readonly Workload[]): Workload {
  if (workloads.length === 1) return workloads[0];
  if (workloads.length > MOST_CORES) {
    throw new InputError(`a mix can have at most ${MOST_CORES} inputs, not ${workloads.length}`);
  }
  const parts = workloads.map((workload) => workload.serial ?? workload);
  const sitesBefore = (core: number): number =>
    parts.slice(0, core).reduce((sum, { sites }) => sum + sites, 0);
  const lanes = parts.map((part, core) => ({
    part,
    firstSite: sitesBefore(core),
    base: core * ADDRESS_SPACE_BYTES,
  }));
  const accesses = parts.reduce((sum, part) => sum + (part.accesses ?? NaN), 0);
  return {
    name: parts.map(({ name }) => name).join(" + "),
    cores: parts.length,
    sites: sitesBefore(parts.length),
    accesses: Number.isNaN(accesses) ? undefined : accesses,
    assumptions: [
      ...new Set(parts.flatMap((part) => part.assumptions)),
      "The cores make one access each in turn, and share no data.",
    ],
    references: parts.every((part) => part.references)
      ? parts.flatMap((part) => part.references!)
      : undefined,
    open: () =>
      mixOf(
        lanes.map(({ part, firstSite, base }) => ({
          stream: part.open(),
          addressOf: (address) =>
            base + (address < ADDRESS_SPACE_BYTES ? address : address % ADDRESS_SPACE_BYTES),
          siteOf: (site) => firstSite + site,
        })),
      ),
  };
}
