import type { BinaryOperator, Reference } from "../program/expression";
import type { Loop, Routine, Statement } from "../program/program";

/** A routine with every size known: all that is left to vary is loop indices. */
export interface Kernel {
  readonly routine: Routine;
  /** The memory that its nests touch, in the order of declaration or allocation. */
  readonly regions: readonly Region[];
  /** In source order, which is the order in which they run. */
  readonly nests: readonly Nest[];
}

/** Bytes whose relative positions the source fixes. Where a region starts is up to `trace/placement`. */
export interface Region {
  readonly name: string;
  /** `unknown` is whatever a pointer of unknown origin points to. */
  readonly origin: "static" | "stack" | "heap" | "unknown";
  /** The declared or allocated size, where it is known. */
  readonly bytes?: number;
}

export type Nest = BoundNest | SkippedNest;

export interface BoundNest {
  readonly status: "analyzed";
  /** An outermost loop or whole-array statement. */
  readonly source: Loop;
  /** Usually one loop; nothing when known sizes or conditions keep it from running. */
  readonly body: readonly Node[];
  /** Whole sentences; empty when every size was found or given. */
  readonly assumptions: readonly string[];
  /** Those of the assumptions that give a name a value. */
  readonly assumed?: readonly Assumed[];
}

/** `value` is a size, or how an index array behaves, as an annotation would write it. */
export interface Assumed {
  readonly name: string;
  readonly value: number | string;
}

export interface SkippedNest {
  readonly status: "skipped";
  readonly source: Statement;
  /** Completes "not analysed, because ...". */
  readonly reason: string;
}

export type Node = LoopNode | GuardNode | AccessNode;

/** Runs its index from `first` to `last` inclusive. Formulas name the index by the loop's depth. */
export interface LoopNode {
  readonly kind: "loop";
  readonly source: Loop;
  /** 0 for the outermost loop of a nest. */
  readonly depth: number;
  readonly first: Formula;
  readonly last: Formula;
  /** Never 0. A loop with a varying step or a geometric one arrives counting its trips from 0. */
  readonly step: number;
  readonly body: readonly Node[];
}

export interface GuardNode {
  readonly kind: "guard";
  readonly condition: Formula;
  readonly then: readonly Node[];
  readonly otherwise: readonly Node[];
}

export interface AccessNode {
  readonly kind: "access";
  readonly reference: Reference;
  readonly region: Region;
  /** Bytes from the start of the region. */
  readonly offset: Formula;
  /** A stride in `offset` rests on a size or on data that were made up, so set conflicts here prove nothing. */
  readonly assumedStride: boolean;
}

/** An integer function of loop indices: an affine part, plus multiples of what is not affine. */
export interface Formula {
  readonly constant: number;
  /** By loop depth; missing entries are 0. */
  readonly coefficients: readonly number[];
  readonly terms: readonly Term[];
}

export interface Term {
  readonly scale: number;
  /**
   * `log` is how often `right` can be multiplied into 1 without passing `left`; -1 if `left` < 1.
   * `scramble` is a fixed hash of `left`, spread evenly from 0 to `right` - 1.
   */
  readonly operator: Exclude<BinaryOperator, "+" | "-"> | "log" | "scramble";
  readonly left: Formula;
  readonly right: Formula;
}
