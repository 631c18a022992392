import type { Reference } from "../program/expression";
import type { Loop } from "../program/program";
import type { Assumed, Region } from "./kernel";
import type { Sum } from "./symbolic";

/** A nest whose sizes are still symbolic: a kernel's nodes, before any default is chosen. */
export type Plan = readonly PlanNode[];

export type PlanNode = PlanLoop | PlanGuard | PlanAccess | Remark;

/** A region in the making. */
export interface Block {
  readonly key: string;
  readonly origin: Region["origin"];
  /** Absent where the source declares no name for it. */
  readonly name?: string;
  /** Its place among the blocks of its origin. */
  readonly position: number;
  bytes?: Sum;
  /** It stands for the separate rows of an array of pointers, so many bytes apart. */
  readonly rowPitch?: Sum;
}

export interface Range {
  readonly first: Sum;
  readonly last: Sum;
  readonly step: Sum;
}

export interface PlanLoop extends Range {
  readonly kind: "loop";
  readonly source: Loop;
  readonly depth: number;
  readonly body: Plan;
}

export interface PlanGuard {
  readonly kind: "guard";
  readonly condition: Sum;
  readonly then: Plan;
  readonly otherwise: Plan;
  /** The outcome to take if the condition cannot be decided, and the sentence that says so. */
  readonly fallback: { readonly holds: boolean; readonly sentence?: string };
}

export interface PlanAccess {
  readonly kind: "access";
  readonly reference: Reference;
  readonly block: Block;
  readonly offset: Sum;
  /** Fastest first. Each `position` counts from 0. */
  readonly subscripts: readonly { readonly position: Sum; readonly stride: Sum; readonly extent?: number }[];
  /** A model of data went into the offset. */
  readonly modelled?: boolean;
}

/** An `assumption` is a sentence; an `obstacle` is a reason to skip the nest, should it be reached. */
export interface Remark {
  readonly kind: "assumption" | "obstacle";
  readonly text: string;
  readonly assumed?: Assumed;
}

export type Assume = (sentence: string, assumed?: Assumed) => void;

export const exitNotTaken = (line: number): string =>
  `The early exit on line ${line} is assumed not to be taken.`;

const TYPICAL_TRIPS = 100;

/** A rough count of accesses, good enough to tell which of two arms does more. */
export function weightOf(plan: Plan): number {
  let weight = 0;
  for (const node of plan) {
    if (node.kind === "loop") {
      const known = [node.first, node.last, node.step].every((sum) => sum.products.length === 0);
      const trips = known ? (node.last.constant - node.first.constant) / (node.step.constant || 1) + 1 : NaN;
      weight += weightOf(node.body) * (known ? Math.max(0, trips) : TYPICAL_TRIPS);
    } else if (node.kind === "guard") weight += Math.max(weightOf(node.then), weightOf(node.otherwise));
    else if (node.kind !== "assumption") weight++;
  }
  return weight;
}

/** Calls `visit` on every node, parents first, with the loops around it. */
export function visitPlan(
  plan: Plan,
  visit: (node: PlanNode, loops: readonly PlanLoop[]) => void,
  loops: readonly PlanLoop[] = [],
): void {
  for (const node of plan) {
    visit(node, loops);
    if (node.kind === "loop") visitPlan(node.body, visit, [...loops, node]);
    if (node.kind === "guard") for (const arm of [node.then, node.otherwise]) visitPlan(arm, visit, loops);
  }
}

/** Rewrites every sum. `assume` adds a sentence beside the node at hand. */
export function mapPlan(plan: Plan, change: (sum: Sum, assume: Assume, isCondition: boolean) => Sum): Plan {
  const mapped: PlanNode[] = [];
  const map = (sum: Sum, isCondition = false): Sum =>
    change(sum, (text, assumed) => mapped.push({ kind: "assumption", text, assumed }), isCondition);
  const rewrite = (node: PlanNode): PlanNode => {
    switch (node.kind) {
      case "loop": {
        const range = { first: map(node.first), last: map(node.last), step: map(node.step) };
        return { ...node, ...range, body: mapPlan(node.body, change) };
      }
      case "guard": {
        const arms = { then: mapPlan(node.then, change), otherwise: mapPlan(node.otherwise, change) };
        return { ...node, ...arms, condition: map(node.condition, true) };
      }
      case "access": {
        const subscripts = node.subscripts.map(({ position, stride, extent }) => ({
          position: map(position),
          stride: map(stride),
          extent,
        }));
        return {
          ...node,
          offset: map(node.offset),
          subscripts,
          modelled: node.modelled || node.offset.modelled,
        };
      }
      default:
        return node;
    }
  };
  for (const node of plan) mapped.push(rewrite(node));
  return mapped;
}
