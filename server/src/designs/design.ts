import type { Kernel } from "../bind/kernel";
import type { Program } from "../program/program";
import type { Plan } from "../trace/plan";
import type { Parameters, ValuesOf } from "./parameters";

/** A cache design: a mechanism, the machine of its paper, and what it is measured against. */
export interface Design<P extends Parameters = Parameters> {
  /** As `--design` takes it. */
  readonly name: string;
  /** One line. */
  readonly summary: string;
  /** Author and year. */
  readonly paper: string;
  /** Whether processors are built this way. All others are labelled hypothetical. */
  readonly ships?: boolean;
  /** The level whose misses and bytes are compared. */
  readonly level: string;
  /** Whether each core has caches of its own. If not, the cores of a mix share the one hierarchy. */
  readonly multicore?: boolean;
  /** The defaults are the paper's machine. Those named `L1`, `L2` and `L3` follow `--cache` and `--machine`. */
  readonly parameters: P;
  /** Throws `InputError` for values that do not go together. */
  create(values: ValuesOf<P>, load: Load): Model;
  /** Designs that share this object, and have equal values, share one run of it. */
  readonly baseline: Baseline<NoInfer<P>>;
  /** For a design that comes with a compiler. It is given a function in place of that function's accesses. */
  runFunction?(values: ValuesOf<P>, subject: Subject): Measurements;
}

/** An ordinary cache of the same capacity. */
export interface Baseline<P extends Parameters = Parameters> {
  /** A few words. */
  readonly label: string;
  create(values: ValuesOf<P>, load: Load): Model;
}

/** What is known before the first access. */
export interface Load {
  /** Every access has a core below this. */
  readonly cores: number;
  /** Every access has a site below this. */
  readonly sites: number;
}

/** One run of a design, from cold. */
export interface Model {
  /** A load or a store of 1 to 4,096 bytes, which may straddle lines. Addresses pass 2^32. */
  access(address: number, bytes: number, write: boolean, site: number, core: number): void;
  /** An instruction fetch. A model without it never sees one. */
  fetch?(address: number, bytes: number, core: number): void;
  /** Called once, after the last access. */
  finish(): Measurements;
}

export interface Measurements {
  /** At the design's level. */
  readonly misses: number;
  /** Moved between that level and the next one down, both ways. */
  readonly bytes: number;
  /** A model cost over all levels, with the paper's latencies. */
  readonly stallCycles: number;
  /** By level name, nearest first. */
  readonly levels: Readonly<Record<string, { readonly misses: number }>>;
  /** Finite numbers with camel-case names. */
  readonly counters: Readonly<Record<string, number>>;
  /** Counters for each site. `misses`, at the design's level, should be one of them. */
  readonly bySite?: Readonly<Record<string, ArrayLike<number>>>;
  /** Sentences for the programmer: what was assumed, and what the figures suggest. */
  readonly notes?: readonly string[];
}

/** A function, or some of its nests, run on one core. */
export interface Subject {
  readonly program: Program;
  readonly kernel: Kernel;
  /** Holds only the nests that are wanted. Its sites are the numbers that `bySite` goes by. */
  readonly plan: Plan;
  /** The baseline sees no more than so many of the plan's first accesses, so the design must stop there too. */
  readonly mostAccesses: number;
  /** Call it every few milliseconds. It throws to abandon the run. */
  readonly checkpoint: () => void;
}

/** Only there to infer the types of the parameters. */
export function defineDesign<P extends Parameters>(design: Design<P>): Design<P> {
  return design;
}
