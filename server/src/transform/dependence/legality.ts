import type { Program } from "../../program/program";
import type { Span } from "../../program/span";
import type { Condition } from "../transform";

/** What stands in the way, as a clause that completes "..., because"; or else what must hold. */
export type Legality =
  | { readonly obstacle: string; readonly conditions?: undefined }
  | { readonly obstacle?: undefined; readonly conditions: readonly Condition[] };

export const LEGAL: Legality = { conditions: [] };

/** Runs the checks up to the first obstacle, and gathers their conditions, each once. */
export function allOf(checks: readonly (() => Legality)[]): Legality {
  const conditions = new Map<string, Condition>();
  for (const check of checks) {
    const found = check();
    if (!found.conditions) return found;
    for (const condition of found.conditions) conditions.set(condition.text, condition);
  }
  return { conditions: [...conditions.values()] };
}

export const noOverlap = (names: string): Condition => ({
  kind: "no-overlap",
  text: `${names} do not overlap`,
});

export const reassociation = (name: string): Condition => ({
  kind: "reassociation",
  text: `the floating-point updates of \`${name}\` may be reordered`,
});

export const lineOf = ({ text }: Program, span: Span): number => text.slice(0, span.start).split("\n").length;

export const unless = (obstacle: string | undefined | false): Legality => (obstacle ? { obstacle } : LEGAL);
