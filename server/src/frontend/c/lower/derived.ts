import type { Expression, Scalar, ScalarType } from "../../../program/expression";
import type { Loop, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { indirect } from "../syntax/source";
import { LONG, scalarTypeOf } from "./types";

/** A condition, after the statements that evaluating it runs. */
export interface Test {
  readonly result: Expression;
  readonly statements: readonly Statement[];
}

/** Any of C's three loops, without what runs before it. */
export interface LoopParts {
  readonly test: Test;
  readonly body: readonly Statement[];
  readonly updates: readonly Statement[];
  /** False for `do`. */
  readonly testsFirst: boolean;
}

/** The name is for messages, and need not be unique. */
export function hiddenScalar(name: string, type: ScalarType = scalarTypeOf(LONG)): Scalar {
  return { kind: "scalar", name, storage: "hidden", type };
}

/** The place of a loop whose count is not written as a start, a limit and a step, so that no fix may edit it. */
export function derivedSyntax(
  whole: Span,
  header: Span,
  control: Span,
  body: Span,
): Pick<Loop, "span" | "syntax"> {
  const shown = indirect(control);
  return {
    span: indirect(whole),
    syntax: { kind: "written", header, control: shown, first: shown, limit: shown, body },
  };
}
