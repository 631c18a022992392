import type { Scalar, Variable } from "../program/expression";
import type { Routine, Statement } from "../program/program";
import type { Span } from "../program/span";
import type { Block, Plan, PlanNode, Range, Remark } from "./plan";
import type { Lookup, State, Value } from "./state";
import type { Survey } from "./survey";
import type { Sum } from "./symbolic";

/** What all runs over one program share, so that a name means the same in each. */
export interface World {
  readonly survey: Survey;
  readonly blocks: Map<Variable, Block>;
  /** Stand-ins for what is read before anything is known to set it. */
  readonly standIns: Map<Scalar | string, Value>;
  blocksMade: number;
}

/** One pass of the abstract interpreter, from one routine down through what it calls. */
export interface Run {
  readonly world: World;
  readonly state: State;
  readonly policy: CallPolicy;
  /** It began at the start of the program, so every initial value holds. */
  readonly fromEntry: boolean;
  readonly frames: Frame[];
  /** The loops that are open, through all frames. */
  readonly loops: Range[];
  /** Where accesses go. Absent outside nests. */
  output?: PlanNode[];
  nest?: OpenNest;
  /** The nests of the first frame's routine that were reached. */
  readonly plans: Map<Statement, Plan>;
}

export interface CallPolicy {
  /** Hears of each call to a routine of this file, and says whether to run its body. */
  follows(run: Run, callee: Routine, site: CallSite, resultUsed: boolean): boolean;
}

export interface CallSite {
  readonly span: Span;
  readonly arguments: readonly Value[];
  readonly state: Lookup;
  readonly loops: readonly Range[];
  readonly fromEntry: boolean;
}

export interface OpenNest {
  /** Groups of memory cells that it takes sizes from, and that it writes. */
  readonly trusted: Set<string>;
  readonly written: Set<string>;
  /** An arm was picked for a branch on data, so the values that it leaves are no facts. */
  guessed: boolean;
}

export interface Frame {
  readonly routine: Routine;
  readonly exit: Target;
  /** The state's slot for what it returns. */
  readonly result: string;
  readonly loops: { readonly break: Target; readonly continue: Target }[];
  /** The labels ahead, in the blocks that are open. */
  readonly labels: Map<string, Target>;
}

/** Where a jump lands, and how many loops are open there. */
export interface Target {
  readonly depth: number;
}

/** The jumps that leave some statements, each with the condition under which it is taken. */
export type Exits = ReadonlyMap<Target, { readonly condition: Sum; readonly span: Span }>;

export const NO_EXITS: Exits = new Map();

export const frameOf = (run: Run): Frame => run.frames[run.frames.length - 1];

export const onLine = (run: Run, span: Span): string => `on line ${run.world.survey.lineOf(span)}`;

export function remark(run: Run, kind: Remark["kind"], text: string): void {
  run.output?.push({ kind, text });
}

/** Runs `action` and returns the nodes that it makes, in place of emitting them. */
export function capture(run: Run, action: () => void): PlanNode[] {
  const outer = run.output;
  const nodes: PlanNode[] = [];
  run.output = outer && nodes;
  action();
  run.output = outer;
  return nodes;
}

export function emit(run: Run, plan: Plan): void {
  for (const node of plan) run.output?.push(node);
}
