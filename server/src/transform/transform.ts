import type { Reference } from "../program/expression";
import type { Loop, Program, Routine } from "../program/program";
import type { Edit, Span } from "../program/span";

export type TransformName =
  "interchange" | "tile" | "fuse" | "distribute" | "pad" | "precollect" | "split-struct";

export const CONDITION_KINDS = ["no-overlap", "reassociation", "private-layout"] as const;
export type ConditionKind = (typeof CONDITION_KINDS)[number];

/** Something that must hold for a rewrite to keep the results, and that we could not prove. */
export interface Condition {
  readonly kind: ConditionKind;
  /** Completes "Safe if ...": "`a` and `b` do not overlap". */
  readonly text: string;
}

/** A way to rewrite the user's text. It is scored by reading and simulating the edited text. */
export interface Rewrite {
  readonly kind: "rewrite";
  readonly transform: TransformName;
  /** An imperative without the gain: "Swap `i` and `j`". */
  readonly title: string;
  /** The same as the subject of a sentence: "Swapping `i` and `j`". */
  readonly gerund: string;
  /** Empty when the rewrite is proved to keep every result bit for bit. */
  readonly conditions: readonly Condition[];
  readonly edits: readonly Edit[];
  /** The code whose behaviour it changes, as it stands before the edits. */
  readonly scope: Span;
}

/** Says why a cure is missing, so that a hover can explain it. */
export interface Refusal {
  readonly kind: "refusal";
  readonly transform: TransformName;
  /** A whole sentence. */
  readonly reason: string;
  readonly scope: Span;
}

export type Verdict = Rewrite | Refusal;

/** One nest, as a transform sees it. */
export interface Subject {
  readonly program: Program;
  readonly routine: Routine;
  /** The outermost loop. */
  readonly nest: Loop;
  /** Absent when nothing was simulated. It may guide which rewrites are tried, never whether one is safe. */
  readonly evidence?: Evidence;
}

/** What the simulation of the routine showed, at the sizes that were found or assumed. */
export interface Evidence {
  /** The user's caches, nearest first. */
  readonly levels: readonly { readonly bytes: number; readonly ways: number; readonly lineBytes: number }[];
  /** How often a loop typically runs; absent if it touches no memory. */
  tripsOf(loop: Loop): number | undefined;
  behaviourOf(reference: Reference): Behaviour | undefined;
}

export interface Behaviour {
  readonly accesses: number;
  /** Of each first-level line that it fetched; 1 if it fetched none. */
  readonly usedShare: number;
  /** By level. */
  readonly misses: readonly { readonly all: number; readonly capacity: number; readonly conflict: number }[];
  /** Bytes that one iteration of a loop round it moves it; absent where that varies. */
  strideIn(loop: Loop): number | undefined;
}

export interface Transform {
  readonly name: TransformName;
  /** Every way to apply it. Whether one pays is for the caller to simulate. */
  consider(subject: Subject): Verdict[];
}
